# shellcheck shell=bash
# Installs missing Debian or Ubuntu packages, and finds the PostgreSQL to build for.

as_root() {
  if [[ $EUID -eq 0 ]]; then "$@"; else sudo "$@"; fi
}

is_installed() {
  [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]
}

apt_get() {
  # Otherwise apt would upgrade a server along with any package from its source, and needrestart
  # would restart servers that are running.
  as_root env DEBIAN_FRONTEND=noninteractive NEEDRESTART_SUSPEND=1 \
    apt-get -qq -o DPkg::Lock::Timeout=300 -o APT::Get::Upgrade-By-Source-Package=false \
    "$@" >/dev/null
}

refresh_package_lists() {
  [[ -z ${package_lists_are_fresh-} ]] || return 0
  apt_get update
  package_lists_are_fresh=yes
}

require_packages() {
  if ! command -v dpkg-query >/dev/null; then
    echo "Not Debian or Ubuntu: assuming that the equivalents of these are installed: $*" >&2
    return
  fi
  local package missing=()
  for package in "$@"; do
    is_installed "$package" || missing+=("$package")
  done
  [[ ${#missing[@]} -gt 0 ]] || return 0
  echo "Installing missing packages: ${missing[*]}" >&2
  refresh_package_lists
  apt_get install -y --no-install-recommends --no-upgrade "${missing[@]}"
}

# The newest supported major version that is installed, or else the distribution's own.
postgres_major() {
  local major
  for major in 18 17 16 15; do
    if is_installed "postgresql-$major"; then
      echo "$major"
      return
    fi
  done
  refresh_package_lists
  apt-cache depends postgresql | sed -n 's/.*Depends: postgresql-\([0-9][0-9]*\)$/\1/p'
}

# The server package would create and start a cluster that nobody asked for.
install_server_without_cluster() {
  local setting=/etc/postgresql-common/createcluster.d/pg_timewarp.conf status=0
  require_packages postgresql-common
  as_root mkdir -p "${setting%/*}"
  echo 'create_main_cluster = false' | as_root tee "$setting" >/dev/null
  require_packages "postgresql-$1" || status=$?
  as_root rm -f "$setting"
  return "$status"
}

# The newest headers would bring an upgrade of the server, and a restart, with them.
install_server_headers() {
  local headers=postgresql-server-dev-$1 version
  version=$(dpkg-query -W -f '${Version}' "postgresql-$1")
  refresh_package_lists
  if [[ $(apt-cache madison "$headers") == *" $version |"* ]]; then
    headers+="=$version"
  elif [[ $(pg_lsclusters -h "$1") == *online* ]]; then
    echo "Installing $headers would upgrade and restart your running server." \
      "Install it when that suits you, and try again." >&2
    return 1
  fi
  require_packages "$headers"
}

# Installs what building and running the extension needs, and the packages named. Sets PG_CONFIG,
# unless the caller has chosen a server with it.
require_toolchain() {
  local major
  if [[ -z ${PG_CONFIG-} ]] && command -v dpkg-query >/dev/null; then
    major=$(postgres_major)
    if [[ ${major:-0} -lt 15 ]]; then
      echo "pg_timewarp needs PostgreSQL 15 or later. Install one, or set PG_CONFIG." >&2
      return 1
    fi
    is_installed "postgresql-$major" || install_server_without_cluster "$major"
    is_installed "postgresql-server-dev-$major" || install_server_headers "$major"
    PG_CONFIG=/usr/lib/postgresql/$major/bin/pg_config
  fi
  require_packages g++ make libhwy-dev libboost-dev libxxhash-dev "$@"
  export PG_CONFIG=${PG_CONFIG:-pg_config}
}

# require_venv FOLDER REQUIREMENTS [VENV OPTION...] makes or updates a virtual environment.
require_venv() {
  local folder=$1 requirements=$2
  cmp -s "$requirements" "$folder/requirements.txt" && return
  require_packages python3 python3-venv
  echo "Installing Python packages into $folder: $(xargs <"$requirements")" >&2
  /usr/bin/python3 -m venv "${@:3}" "$folder"
  "$folder/bin/pip" install -q -r "$requirements"
  cp "$requirements" "$folder/requirements.txt"
}

# require_python_package FOLDER SOURCE installs python/ of a checkout into a virtual environment, and
# puts its command on PATH. It is built from a copy, so that the checkout stays clean.
require_python_package() {
  local folder=$1 source=$2
  if ! diff -rq -x __pycache__ "$source" "$folder/source" &>/dev/null; then
    require_packages python3 python3-venv
    echo "Installing pg-timewarp into $folder" >&2
    [[ -d $folder ]] || /usr/bin/python3 -m venv "$folder"
    rm -rf "$folder/source" "$folder/building"
    cp -R "$source" "$folder/building"
    "$folder/bin/pip" install -q "${folder}/building[psycopg]"
    rm -rf "$folder/building"
    cp -R "$source" "$folder/source"
  fi
  mkdir -p "$folder/commands"
  ln -sf ../bin/timewarp-load "$folder/commands/"
  export PATH=$folder/commands:$PATH
}
