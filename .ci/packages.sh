# Sourced by the scripts that install Debian's packages.

# Installs those of the Debian packages that are missing.
install_packages() {
  local package missing=()
  for package; do
    [[ $(dpkg-query -W -f '${Status}' "$package" 2>/dev/null) == *' installed' ]] || missing+=("$package")
  done
  if ((${#missing[@]} > 0)); then
    apt-get update >&2
    apt-get install -y --no-install-recommends "${missing[@]}" >&2
  fi
}

# Installs the packages that follow `command`, unless it is on the path already.
need_command() {
  command -v "$1" >/dev/null || install_packages "${@:2}"
}
