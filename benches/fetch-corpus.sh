#!/usr/bin/env bash
# Downloads the benchmarks' tables and documents into corpus/. Needs npm and tar.
# docs/benchmarks.md credits the sources.
set -euo pipefail
cd "$(dirname "$0")/.."

download=$(mktemp -d)
trap 'rm -rf "$download"' EXIT
mkdir -p corpus/logs

# Takes a package and paths inside it. PATH=NAME stores a file under another name.
fetch() {
  local archive file path
  archive=$(cd "$download" && npm pack --silent "$1")
  tar -xzf "$download/$archive" -C "$download"
  for file in "${@:2}"; do
    path=${file%=*}
    cp "$download/package/$path" "corpus/$(basename "${file#*=}")"
  done
  rm -rf "$download/package"
  echo "fetched $1"
}

fetch vega-datasets@3.3.1 \
  data/{birdstrikes,seattle-weather-hourly-normals,sp500-2000,zipcodes}.csv \
  data/{cars,earthquakes,flights-20k,flights-200k,football,jobs,movies,population,us-10m,volcano}.json
fetch @octokit/webhooks-examples@7.6.1 api.github.com/index.json=webhooks.json
fetch emojibase-data@17.0.0 en/data.json=emoji-en.json ja/data.json=emoji-ja.json
fetch world-countries@5.1.0 countries.json data/can.geo.json
fetch spdx-license-list@6.12.0 spdx-full.json

if ! compgen -G 'corpus/logs/*.csv' >/dev/null; then
  cat <<'TEXT'

The logs are in no package. From https://github.com/logpai/loghub, at commit dd61d095, read LICENSE
and copy it into corpus/logs/, with NAME/NAME_2k.log_structured.csv for each of BGL, HPC, HealthApp,
Proxifier, Thunderbird and Windows. The benchmarks also run without them.
TEXT
fi
