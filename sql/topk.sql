-- ORDER BY a distance with a LIMIT prunes by itself.
CREATE TABLE pulses (id integer, kind text, s rleseries);
INSERT INTO pulses VALUES
    (1, 'late',   '[0*5, 5, 0*4, 4, 0*3]'),
    (2, 'early',  '[0*3, 4, 0*4, 5, 0*5]'),
    (3, 'start',  '[3, 0*13]'),
    (4, 'middle', '[0*7, 3, 0*6]'),
    (5, 'flat',   '[0*14]'),
    (6, 'split',  '[0*3, 5, 2, 5, 0*3, 5, 0*4]'),
    (7, 'lost',   NULL),
    (8, 'same',   '[0*4, 5, 0*4, 5, 0*4]');
\set query '''[0*4, 5, 0*4, 5, 0*4]'''

SELECT id, kind, dtw(s, :query, band => 1, metric => 'squared') FROM pulses ORDER BY 3, id;

-- Rows 1 and 2 set the cutoff to 1, and each stage then drops one row.
CREATE FUNCTION removed_rows(query text) RETURNS TABLE (stage text, rows integer)
LANGUAGE plpgsql AS $$
DECLARE
    plan jsonb;
BEGIN
    EXECUTE 'EXPLAIN (ANALYZE, FORMAT JSON) ' || query INTO plan;
    RETURN QUERY
    SELECT key, value::integer
      FROM jsonb_each(jsonb_path_query_first(plan, '$.** ? (@."Custom Plan Provider" == "DtwTopK")'))
     WHERE key LIKE 'Rows Removed%' ORDER BY key;
END $$;
SELECT * FROM removed_rows(format('SELECT id FROM pulses ORDER BY dtw(s, %L, 1) LIMIT 2', :query));

-- Ties with the k-th row reach the sort.
SELECT id FROM pulses ORDER BY dtw(s, :query, band => 1), id DESC LIMIT 2;
SELECT array_agg(id ORDER BY id)
  FROM (SELECT id FROM pulses ORDER BY dtw(s, :query, band => 1) FETCH FIRST 2 ROWS WITH TIES) tied;
SELECT id FROM pulses ORDER BY dtw(s, :query, band => 1), id LIMIT 2 OFFSET 2;
SELECT id FROM pulses ORDER BY dtw(s, :query, band => 1) NULLS FIRST LIMIT 2;

-- The node is above the filters, so rows that they hide do not count towards k.
EXPLAIN (COSTS OFF) SELECT id FROM pulses WHERE id > 2 ORDER BY s <-> '[0]' LIMIT 2;
SELECT id FROM pulses WHERE id > 2 ORDER BY dtw(:query, s, band => 1) LIMIT 2;

EXPLAIN (COSTS OFF) SELECT id FROM pulses ORDER BY dtw_substring('[5, 2, 5]', s) LIMIT 1;
SELECT id FROM pulses ORDER BY dtw_substring('[5, 2, 5]', s) LIMIT 1;

-- The farthest rows cannot be pruned, and the node can be turned off.
EXPLAIN (COSTS OFF) SELECT id FROM pulses ORDER BY s <-> '[0]' DESC LIMIT 2;
SET timewarp.enable_topk = off;
EXPLAIN (COSTS OFF) SELECT id FROM pulses ORDER BY s <-> '[0]' LIMIT 2;
RESET timewarp.enable_topk;

-- An index on the distance needs no help.
CREATE INDEX pulses_from_zero ON pulses ((s <-> '[0]'));
SET enable_sort = off;
EXPLAIN (COSTS OFF) SELECT id FROM pulses ORDER BY s <-> '[0]' LIMIT 2;
RESET enable_sort;
DROP INDEX pulses_from_zero;

-- A radius query. The cheap condition is checked first, wherever it is written.
SELECT id FROM pulses WHERE dtw(s, :query, band => 1, cutoff => 1) <= 1 ORDER BY id;
EXPLAIN (COSTS OFF) SELECT id FROM pulses WHERE s <-> '[0]' < 1 AND kind <> 'flat';

-- The bounds do not expand runs.
SELECT dtw('[0*1000000000, 1*1000000000, 0*1000000000]',
           '[0*1000000000, 3*1000000000, 0*1000000000]', cutoff => 1000);

-- Bad arguments are refused as without the node, also in rows that would have been dropped.
\set VERBOSITY sqlstate
SELECT id FROM pulses ORDER BY dtw(s, :query, cutoff => 'NaN') LIMIT 1;
SELECT id FROM pulses ORDER BY dtw(s, :query, band => 5 - id) LIMIT 1;
SELECT id FROM pulses ORDER BY s <-> :query LIMIT -1;
INSERT INTO pulses VALUES (9, 'labels', 'ACGT');
SELECT id FROM pulses ORDER BY s <-> :query LIMIT 1;
UPDATE pulses SET s = '[9*1000000000]' WHERE id = 9;
SELECT id FROM pulses ORDER BY dtw(s, :query, method => 'dense') LIMIT 1;

DROP TABLE pulses;
DROP FUNCTION removed_rows;
