#!/usr/bin/env bash
# Searches a table that is spread over two servers. The coordinator and the shards are throwaway
# clusters on Unix sockets, removed when the script ends.
#
#   examples/shards.sh [ROWS]    ROWS random walks of 240 elements; 4000 unless given
set -euo pipefail
# shellcheck source=scripts/lib/sandbox.sh
source "$(dirname "$(readlink -f "$0")")/../scripts/lib/sandbox.sh"

rows=${1:-4000}
[[ $rows =~ ^[1-9][0-9]*$ ]] || {
  echo "ROWS must be a whole number above 0, not '$rows'." >&2
  exit 2
}

# shellcheck disable=SC2119  # it needs no further packages
require_toolchain
make_sandbox
start_cluster coordinator 5432
start_cluster east 5433
start_cluster west 5434

sql() {
  psql -Xq -v ON_ERROR_STOP=1 "$@"
}

# A shard is a plain table on a server that has the extension.
for port in 5433 5434; do
  sql -p "$port" -c 'CREATE TABLE walks (id integer, signal rleseries)'
done

sql -v host="$PGHOST" -v rows="$rows" <<'SQL'
CREATE EXTENSION postgres_fdw;

-- extensions lets a shard run dtw, and async_capable lets all shards run it at once.
CREATE SERVER east FOREIGN DATA WRAPPER postgres_fdw
    OPTIONS (host :'host', port '5433', extensions 'pg_timewarp', async_capable 'true',
             batch_size '100');
CREATE SERVER west FOREIGN DATA WRAPPER postgres_fdw
    OPTIONS (host :'host', port '5434', extensions 'pg_timewarp', async_capable 'true',
             batch_size '100');
CREATE USER MAPPING FOR CURRENT_USER SERVER east;
CREATE USER MAPPING FOR CURRENT_USER SERVER west;

CREATE TABLE walks (id integer, signal rleseries) PARTITION BY HASH (id);
CREATE FOREIGN TABLE walks_east PARTITION OF walks FOR VALUES WITH (MODULUS 2, REMAINDER 0)
    SERVER east OPTIONS (table_name 'walks');
CREATE FOREIGN TABLE walks_west PARTITION OF walks FOR VALUES WITH (MODULUS 2, REMAINDER 1)
    SERVER west OPTIONS (table_name 'walks');

-- The coordinator routes each row to its shard. The local copy is only for comparing answers.
SET seed = 0.25;
CREATE TABLE local_copy AS
SELECT id, (SELECT rle_znorm(rle_agg(level ORDER BY step))
              FROM (SELECT step, sum(random() - 0.5) OVER (ORDER BY step) AS level
                      FROM generate_series(id, id + 239) step) walk) AS signal
  FROM generate_series(1, :rows) id;
INSERT INTO walks SELECT * FROM local_copy;
SELECT signal AS query FROM local_copy WHERE id = 1 \gset

\echo 'The five walks nearest to walk 1:'
SELECT id, tableoid::regclass AS shard, round(dtw(signal, :'query')::numeric, 3) AS distance,
       rle_sparkline(signal) AS shape
  FROM walks ORDER BY dtw(signal, :'query') LIMIT 5;

\echo 'Both shards search at once, and each sends five rows:'
EXPLAIN (ANALYZE, COSTS OFF, TIMING OFF)
SELECT id FROM walks ORDER BY signal <-> (SELECT signal FROM local_copy WHERE id = 1) LIMIT 5;

SELECT ARRAY(SELECT id FROM dtw_nearest(NULL::walks, 'signal', :'query', k => 5))
     = ARRAY(SELECT id FROM dtw_nearest(NULL::local_copy, 'signal', :'query', k => 5))
       AS same_as_one_server;
SQL

echo 'With a shard down, the search fails rather than give a short answer:'
as_server_user pg_ctl -s -D "$sandbox/west" -m fast stop
if sql -v VERBOSITY=terse -c "SELECT id FROM dtw_nearest(NULL::walks, 'signal', '[0, 1]')" 2>&1; then
  exit 1
fi
