#!/usr/bin/env bash
# Runs a command beside a throw-away PostgreSQL server, whose URL it finds in ENHANCE_TEST_POSTGRES.
#   scripts/with-postgres.sh npm test
# POSTGRES_BIN names the folder of initdb and pg_ctl; the default is Debian's newest, or else the one on PATH.
set -euo pipefail

if [ $# -eq 0 ]; then
  echo "Usage: $0 COMMAND [ARGUMENT...]" >&2
  exit 2
fi

bin=${POSTGRES_BIN:-$(printf '%s\n' /usr/lib/postgresql/*/bin | sort -V | tail -n 1)}
if [ -z "${POSTGRES_BIN:-}" ] && [ ! -x "$bin/initdb" ]; then bin=$(dirname "$(command -v initdb || true)"); fi
if [ ! -x "$bin/initdb" ]; then
  echo "PostgreSQL's initdb was not found. Run \"apt-get install postgresql\", or set POSTGRES_BIN." >&2
  exit 1
fi

folder=$(mktemp -d -t enhance-postgres-XXXXXX)

# PostgreSQL refuses to run as root.
server() {
  if [ "$(id -u)" -eq 0 ]; then (cd "$folder" && runuser -u postgres -- "$bin/$1" "${@:2}"); else "$bin/$1" "${@:2}"; fi
}

stop() {
  if [ -f "$folder/data/postmaster.pid" ]; then server pg_ctl stop -D "$folder/data" -m immediate >/dev/null || true; fi
  rm -rf "$folder"
}
trap stop EXIT
trap 'exit 130' INT
trap 'exit 143' TERM

password=$(node -p 'require("node:crypto").randomBytes(16).toString("hex")')
echo "$password" >"$folder/password"
if [ "$(id -u)" -eq 0 ]; then chown -R postgres "$folder"; fi

# The C locale and a zone far from UTC show what depends on the server's settings.
server initdb -D "$folder/data" -U postgres -A md5 --pwfile "$folder/password" -E UTF8 --locale C --no-sync >/dev/null
settings="-c listen_addresses=127.0.0.1 -c unix_socket_directories= -c fsync=off -c timezone=Asia/Kathmandu"

# Another process may take the port between the look and the start.
for attempt in 1 2 3; do
  port=$(node -e 'const s = require("node:net").createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })')
  if server pg_ctl start -D "$folder/data" -l "$folder/log" -o "$settings -p $port" --wait >/dev/null; then break; fi
  if [ "$attempt" -eq 3 ]; then
    cat "$folder/log" >&2
    exit 1
  fi
done

ENHANCE_TEST_POSTGRES="postgres://postgres:$password@127.0.0.1:$port/postgres" "$@"
