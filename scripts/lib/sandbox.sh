# shellcheck shell=bash
# A private PostgreSQL with the extension in it, removed when the script exits. Nothing is installed
# on the system, and the clusters listen only on a socket in their own folder.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
export TIMEWARP_DATA=${TIMEWARP_DATA:-$root/../shared/data}

# shellcheck source=scripts/lib/packages.sh
source "$root/scripts/lib/packages.sh"

build() {
  make -C "$root" --no-print-directory -s -j "${JOBS:-$(nproc)}" "$@"
}

# The server refuses to run as root.
as_server_user() {
  if [[ $EUID -eq 0 ]]; then
    (cd "$sandbox" && setpriv --reuid nobody --regid "$(id -g nobody)" --clear-groups "$@")
  else
    (cd "$sandbox" && "$@")
  fi
}

give_to_server_user() {
  [[ $EUID -ne 0 ]] || chown -hR nobody "$@"
}

remove_sandbox() {
  local pid_file
  while IFS= read -r pid_file; do
    as_server_user pg_ctl -s -D "${pid_file%/*}" -m immediate stop || true
  done < <(find "$sandbox" -name postmaster.pid)
  rm -rf "$sandbox"
}

# Puts a copy of PostgreSQL, rooted at $sandbox/install, first on PATH. PostgreSQL finds its files
# relative to its programs, so only those are copied and the rest is linked. Sets $sandbox.
make_empty_sandbox() {
  # Not $TMPDIR: a socket's path must be short, and the server's user must be able to reach it.
  sandbox=$(mktemp -d /tmp/pg_timewarp.XXXXXX)
  trap remove_sandbox EXIT
  trap 'exit 130' INT
  trap 'exit 143' TERM HUP

  local bindir folder
  bindir=$("$PG_CONFIG" --bindir)
  for folder in "$("$PG_CONFIG" --pkglibdir)" "$("$PG_CONFIG" --sharedir)"; do
    mkdir -p "$sandbox/install$folder"
    cp -Rsn "$folder/." "$sandbox/install$folder/"
  done
  find "$sandbox/install" -type l -name 'pg_timewarp*' -delete
  mkdir -p "$sandbox/install$bindir"
  cp -R --remove-destination "$bindir/." "$sandbox/install$bindir/"
  give_to_server_user "$sandbox"

  # The caller's settings could point at a real server.
  local name
  for name in $(compgen -e); do
    [[ $name != PG[A-Z]* ]] || unset "$name"
  done
  export PATH=$sandbox/install$bindir:$PATH
  export PGHOST=$sandbox PGPORT=5432 PGUSER=postgres PGDATABASE=postgres
}

# The same, with the extension built and installed in it.
make_sandbox() {
  echo "Building the extension..." >&2
  build
  make_empty_sandbox
  build install DESTDIR="$sandbox/install"
  give_to_server_user "$sandbox"
}

# start_cluster NAME PORT [SETTING=VALUE...]. The port only names the socket file.
start_cluster() {
  local data=$sandbox/$1 port=$2
  shift 2
  as_server_user initdb -D "$data" -U postgres -A trust -E UTF8 --no-locale --no-sync >/dev/null
  printf '%s\n' "listen_addresses = ''" "unix_socket_directories = '$sandbox'" "port = $port" \
    "fsync = off" "$@" >>"$data/postgresql.conf"
  # In a session of its own, the server does not get the terminal's Ctrl-C.
  as_server_user setsid -w pg_ctl -s -w -D "$data" -l "$data.log" start || {
    cat "$data.log" >&2
    return 1
  }
  psql -Xq -p "$port" -c 'CREATE EXTENSION pg_timewarp'
}
