# Sourced by the scripts that build for other targets. `use_targets TARGET...` installs what the
# targets need, and then `cross TARGET SUBCOMMAND ARGUMENT...` runs cargo for one of them.
#
# It takes rustup's targets if it can add them. Otherwise, or with CROSS_TOOLCHAIN=debian, it takes
# Debian 12's Rust, which builds the standard library from source.

source "$(dirname "${BASH_SOURCE[0]}")/packages.sh"

use_targets() {
  if [[ ${CROSS_TOOLCHAIN:-rustup} == rustup ]] && rustup --quiet target add "$@"; then
    export CROSS_TOOLCHAIN=rustup
  else
    export CROSS_TOOLCHAIN=debian
    install_packages rustc-web cargo-web rust-web-src lld-19
  fi
}

cross() {
  local target=$1 subcommand=$2
  shift 2
  if [[ $CROSS_TOOLCHAIN == rustup ]]; then
    cargo "$subcommand" --target "$target" "$@"
    return
  fi
  local library linker
  case $target in
    thumb*) library=core linker=ld.lld-19 ;;
    wasm32-*) library=std,panic_abort linker=wasm-ld-19 ;;
    powerpc-*) library=std linker=powerpc-linux-gnu-gcc ;;
  esac
  RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 /usr/bin/cargo "$subcommand" --target "$target" \
    -Zbuild-std="$library" --config "target.$target.linker='$linker'" "$@"
}
