#!/usr/bin/env bash
# Downloads the benchmark corpus, the npm package vega-datasets, into corpus/. Needs npm and tar.
set -euo pipefail
cd "$(dirname "$0")/.."

files=(
  birdstrikes.csv cars.json earthquakes.json flights-20k.json flights-200k.json football.json
  jobs.json movies.json population.json seattle-weather-hourly-normals.csv sp500-2000.csv
  us-10m.json volcano.json zipcodes.csv
)

download=$(mktemp -d)
trap 'rm -rf "$download"' EXIT
archive=$(cd "$download" && npm pack --silent vega-datasets@3.3.1)
mkdir -p corpus
tar -xzf "$download/$archive" -C corpus --strip-components=2 "${files[@]/#/package/data/}"
echo "corpus/ now holds ${#files[@]} files"
