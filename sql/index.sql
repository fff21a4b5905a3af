-- The timewarp index, and conditions on a distance. Row i is the number i, four times, so its
-- distance to '[x*4]' is 2 |i - x|.
CREATE TABLE levels (id integer, s rleseries) WITH (autovacuum_enabled = off);
INSERT INTO levels SELECT i, array_fill(i, ARRAY[4]) FROM generate_series(1, 3000) AS i;
INSERT INTO levels VALUES (-1, NULL), (-2, '[]');
CREATE INDEX levels_index ON levels USING timewarp (s);
ANALYZE levels;
SET enable_seqscan = off;

EXPLAIN (COSTS OFF) SELECT id FROM levels ORDER BY s <-> '[100.25*4]' LIMIT 3;
SELECT id, s <-> '[100.25*4]' AS distance FROM levels ORDER BY distance LIMIT 3;
SELECT id, dtw('[100.25*4]', s, 1, 'absolute') FROM levels ORDER BY 2 LIMIT 2 OFFSET 1;
SELECT id FROM dtw_nearest(NULL::levels, 's', '[7.25*4]', 2);
SELECT id FROM levels ORDER BY s <-> '[7*4]' NULLS FIRST LIMIT 2;
SELECT id FROM levels ORDER BY s <-> '[]' LIMIT 1;
-- A filter makes it read on, to the empty series and the NULL.
SELECT id, s <-> '[7*4]' AS distance FROM levels WHERE id % 2999 <= 0 ORDER BY distance LIMIT 5;
SELECT ctid, tableoid::regclass, xmin = xmin AS has_xmin FROM levels ORDER BY s <-> '[1]' LIMIT 1;

-- A radius.
EXPLAIN (COSTS OFF) SELECT id FROM levels WHERE s <-> '[50*4]' <= 2;
SELECT id FROM levels WHERE s <-> '[50*4]' <= 2 ORDER BY id;
SELECT id FROM levels WHERE 2 > s <-> '[50*4]';
SELECT radius, (SELECT count(*) FROM levels WHERE s <-> '[50*4]' <= radius)
FROM unnest('{-1, 0, 4, Infinity, NaN, NULL}'::float8[]) AS radius;
EXPLAIN (COSTS OFF) SELECT id FROM levels
WHERE s <-> '[50*4]' BETWEEN 1 AND 3 ORDER BY s <-> '[50*4]', id LIMIT 5;
SELECT id FROM levels WHERE s <-> '[50*4]' BETWEEN 1 AND 3 ORDER BY s <-> '[50*4]', id LIMIT 5;
SELECT q.s, array_agg(id ORDER BY id) FROM unnest('{[9*4], [2000*4]}'::rleseries[]) AS q (s)
JOIN levels ON levels.s <-> q.s <= 2 GROUP BY 1 ORDER BY 1;
UPDATE levels SET s = '[0.5*4]' WHERE s <-> '[3000*4]' < 1 RETURNING id;
SELECT id FROM levels ORDER BY s <-> '[0*4]' LIMIT 2;

-- What it does not serve, and errors that it must not hide.
RESET enable_seqscan;
EXPLAIN (COSTS OFF) SELECT id FROM levels ORDER BY dtw(s, '[1]', metric => 'mismatch') LIMIT 3;
SET enable_indexscan = off;
EXPLAIN (COSTS OFF) SELECT id FROM levels WHERE s <-> '[1]' < 1 OR s <-> '[9]' > 5;
RESET enable_indexscan;
SET enable_seqscan = off;
SELECT id FROM levels ORDER BY dtw(s, '[1]', band => -1) LIMIT 1;
INSERT INTO levels VALUES (0, 'ACGT');
SELECT id FROM levels ORDER BY s <-> '[1]' LIMIT 1;
CREATE INDEX ON levels USING timewarp (s) WITH (band = 3);
CREATE INDEX ON levels USING timewarp (s, s);
CREATE UNIQUE INDEX ON levels USING timewarp (s);
\set VERBOSITY terse
CREATE INDEX ON levels USING timewarp (id);
DROP TABLE levels;
