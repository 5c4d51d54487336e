# Sourced by the entry scripts.

repository=$(cd "$(dirname "${BASH_SOURCE[0]}")/../../.." && pwd)
tests=$repository/tests/editors

# Installs a folder's locked packages, unless they already are.
install_packages() {
  cmp -s "$1/package-lock.json" "$1/node_modules/installed-lock.json" && return
  (cd "$1" && npm ci --loglevel=error && cp package-lock.json node_modules/installed-lock.json)
}

# Installs what is named first, from the Debian packages that follow.
install_debian() {
  if ! command -v apt-get > /dev/null || [ "$(id -u)" != 0 ]; then
    echo "These tests need $1. On Debian: sudo apt-get install ${*:2}" >&2
    return 1
  fi
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${@:2}" > /dev/null
}

# Makes sure that a program is on PATH, from the Debian packages that follow its name.
need_program() {
  command -v "$1" > /dev/null || install_debian "$@"
}
