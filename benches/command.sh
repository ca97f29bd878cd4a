#!/usr/bin/env bash
# Sets the `elias` command beside gzip and zstd, on seeded flat records, as a Markdown table.
#
#   benches/command.sh [MEGABYTES]             100 MB unless told; about a minute
#   benches/command.sh --records MEGABYTES     only prints the records
#   benches/command.sh --exact [MEGABYTES]     what `pack --exact` costs, by the spelling of a float
#
# Needs bash 5, awk, gzip, zstd and GNU time. ELIAS names a binary to use in place of a release build.
set -euo pipefail
export LC_ALL=C

# A web service's log. It draws from Park and Miller's generator, since each awk has its own `rand`.
records() {
  awk -v bytes="$(($1 * 1000000))" '
    function uniform() { seed = seed * 48271 % 2147483647; return seed / 2147483647 }
    function below(n) { return int(uniform() * n) }
    function skewed(n) { return int(uniform() ^ 3 * n) }
    BEGIN {
      seed = 1; time = 1760000000000
      split("info debug warn error", levels); split("GET POST PUT DELETE", methods)
      split("200 204 304 404 500", statuses); split("items orders users search cart login", routes)
      while (bytes > 0) {
        time += below(40)
        line = sprintf("{\"ts\":%.0f,\"level\":\"%s\",\"host\":\"web-%02d\",\"method\":\"%s\"," \
          "\"path\":\"/api/%s/%d\",\"status\":%d,\"bytes\":%d,\"ms\":%d.%d,\"user\":%d,\"cached\":%s}",
          time, levels[1 + skewed(4)], below(16), methods[1 + skewed(4)], routes[1 + skewed(6)],
          skewed(2000), statuses[1 + skewed(5)], skewed(60000), skewed(900), below(10),
          skewed(50000), below(4) ? "false" : "true")
        print line
        bytes -= length(line) + 1
      }
    }'
}

if [[ ${1-} == --records ]]; then
  records "$2"
  exit
fi
if [[ -z ${ELIAS-} ]]; then
  cd "$(dirname "$0")/.."
  cargo build --quiet --release --features cli --bin elias
  ELIAS=${CARGO_TARGET_DIR:-target}/release/elias
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
table=peers
if [[ ${1-} == --exact ]]; then
  table=exact
  shift
fi
records "${1:-100}" >"$work/json"

# Prints the best time of five runs and the highest peak of memory. The output is discarded.
measure() {
  for _ in 1 2 3 4 5; do
    local start=$EPOCHREALTIME
    command time -f %M -o "$work/peak" "$@" >/dev/null
    echo "$start $EPOCHREALTIME $(<"$work/peak")"
  done | awk 'NR == 1 || $2 - $1 < best { best = $2 - $1 } $3 > peak { peak = $3 }
    END { printf "%.3f s | %.0f MB", best, peak * 1024 / 1e6 }'
}

# The label, the program, and its arguments to pack and to unpack.
row() {
  local label=$1 program=$2 pack unpack
  read -ra pack <<<"$3"
  read -ra unpack <<<"$4"
  "$program" "${pack[@]}" "$work/json" >"$work/packed"
  "$program" "${unpack[@]}" <"$work/packed" | cmp - "$work/json"
  echo "| $label | $(megabytes "$work/packed") | $(measure "$program" "${pack[@]}" "$work/json")" \
    "| $(measure "$program" "${unpack[@]}" "$work/packed") |"
}

megabytes() {
  wc -c <"$1" | awk '{ printf "%.2f MB", $1 / 1e6 }'
}

# The label, then a `printf` format and an awk expression for the records' one float, `ms`.
exact_row() {
  awk -F '"ms":|,"user":' -v format="$2" \
    '{ printf "%s\"ms\":" format ",\"user\":%s\n", $1, '"$3"', $3 }' "$work/json" >"$work/spelled"
  local cells="| $1 |" flag
  for flag in "" --exact; do
    "$ELIAS" pack $flag "$work/spelled" >"$work/packed" 2>/dev/null
    cells+=" $(megabytes "$work/packed") |"
    cells+=" $(measure "$ELIAS" pack $flag "$work/spelled" 2>/dev/null | cut -d'|' -f1)|"
  done
  "$ELIAS" unpack "$work/packed" | cmp - "$work/spelled"
  echo "$cells"
}

echo "$(megabytes "$work/json") of JSON Lines, in $(($(wc -l <"$work/json"))) records"
echo
if [[ $table == exact ]]; then
  echo '| the float | size | time to pack | size with `--exact` | time with `--exact` |'
  echo "|---|---|---|---|---|"
  price='(int($2 * 10) * 10 + NR % 10) / 100'
  exact_row 'a price in its shortest form' %g "$price"
  exact_row 'a price as `%.2f`' %.2f "$price"
  exact_row 'a price as `%.17g`' %.17g "$price"
  exact_row 'a Unix time as `%.7f`' %.7f '1760000000 + NR / 50 + $2 / 49999'
  exit
fi
echo "| command | size | time to pack | memory | time to unpack | memory |"
echo "|---|---|---|---|---|---|"
row '`elias`' "$ELIAS" pack unpack
row '`gzip -6`' gzip "-6 -c" -dc
row '`zstd -3`, one thread' zstd "-3 --single-thread -c" -dc
