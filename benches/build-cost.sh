#!/usr/bin/env bash
# Measures what a format adds to its user's release build, as a Markdown table.
#
#   benches/build-cost.sh [FORMAT]...     packed, adaptive and serde_json unless told; a few minutes
#
# A program encodes and decodes distinct structs of eight mixed fields. The size of a struct is the
# slope of the stripped binary between FEW structs (4) and MANY (60). The time is that of the
# program with MANY alone, once its dependencies are built. Needs bash 5 and awk.
set -euo pipefail
export LC_ALL=C
cd "$(dirname "$0")/.."

few=${FEW:-4} many=${MANY:-60}
((0 < few && few < many)) || { echo "FEW must be above 0 and below MANY" >&2; exit 2; }
(($#)) || set -- packed adaptive serde_json

declare -A encode=(
  [packed]=serde_elias::to_bytes [adaptive]=serde_elias::adaptive::to_bytes [serde_json]=serde_json::to_vec
)
declare -A decode=(
  [packed]=serde_elias::from_bytes [adaptive]=serde_elias::adaptive::from_bytes [serde_json]=serde_json::from_slice
)
for format; do
  [[ ${encode[$format]-} ]] || { echo "no format $format; there are ${!encode[*]}" >&2; exit 2; }
done

crate=target/build-cost
mkdir -p $crate/src
cp Cargo.lock $crate
cat >$crate/Cargo.toml <<'END'
[package]
name = "build-cost"
edition = "2024"

[dependencies]
serde = { version = "1", features = ["derive"] }
serde-elias = { path = "../.." }
serde_json = "1"

[profile.release]
strip = true

[workspace]
END

# The format and the count of structs. Each struct has its own names and order of types, so that
# the compiler cannot merge their code.
program() {
  local count=$2 types=(u32 String f64 bool i64 'Option<String>' 'Vec<u32>' u8) n field other type
  for ((n = 0; n < count; n++)); do
    echo "#[derive(Default, PartialEq, serde::Serialize, serde::Deserialize)]"
    echo "struct Struct$n {"
    for field in {0..7}; do
      other=$(((n / (field + 1) + n) % (8 - field) + field))
      type=${types[other]} types[other]=${types[field]} types[field]=$type
      echo "    field_${n}_$field: $type,"
    done
    echo "}"
  done
  cat <<END
#[inline(never)]
fn round_trip<T: Default + PartialEq + serde::Serialize + serde::de::DeserializeOwned>() {
    let value = std::hint::black_box(T::default());
    let bytes = std::hint::black_box(${encode[$1]}(&value).unwrap());
    assert!(value == ${decode[$1]}::<T>(&bytes).unwrap());
}
fn main() {
END
  for ((n = 0; n < count; n++)); do
    echo "    round_trip::<Struct$n>();"
  done
  echo "}"
}

# Builds and runs that program, and sets `bytes` and `microseconds`.
measure() {
  program "$@" >$crate/src/main.rs
  local start=${EPOCHREALTIME/./}
  cargo build --quiet --release --manifest-path $crate/Cargo.toml --target-dir $crate/target
  microseconds=$((${EPOCHREALTIME/./} - start))
  $crate/target/release/build-cost
  bytes=$(wc -c <$crate/target/release/build-cost)
}

echo "| format | each further struct | binary with $few structs | time to compile $many |"
echo "|---|---|---|---|"
for format; do
  # This also builds the dependencies, which are not to be timed.
  measure "$format" "$few"
  base=$bytes
  measure "$format" "$many"
  echo "$format $(((bytes - base) / (many - few))) $base $microseconds" |
    awk '{ printf "| %s | %.1f KB | %.0f KB | %.1f s |\n", $1, $2 / 1e3, $3 / 1e3, $4 / 1e6 }'
done
