-- Answers about database.sql, to the last bit. It changes nothing.
\pset format unaligned
SET jit = off;

\echo Stored values
SELECT id, md5(rleseries_send(s)), rleseries_hash(s), from_ramp, md5(normal::text), drift, md5(drift_state), best
FROM numbers ORDER BY id;
SELECT id, s, gap, edits, copies FROM labels ORDER BY id;
SELECT tableoid::regclass, s FROM by_hash ORDER BY s;

\echo Views, generated columns and indexes
TABLE nearest;
SELECT * FROM matches ORDER BY id, start_pos;
SELECT * FROM trackers ORDER BY distance;
TABLE joined;
SELECT id, from_zero(s), from_ramp = dtw(s, '[0,1.5,3,4.5]'), normal = rle_znorm(s) FROM numbers ORDER BY id;
-- This computes every expression again, and looks it up.
SELECT c.relname, bt_index_check(c.oid, heapallindexed => true)
FROM pg_class AS c JOIN pg_am AS am ON am.oid = c.relam
WHERE am.amname = 'btree' AND c.relkind = 'i' AND c.relnamespace = 'public'::regnamespace ORDER BY 1;
SET enable_seqscan = off;
SELECT count(*) FROM numbers AS a, LATERAL (SELECT FROM numbers AS b WHERE b.s = a.s OFFSET 0) AS b;
SELECT count(*) FROM labels AS a, LATERAL (SELECT FROM by_hash AS b WHERE b.s = a.s OFFSET 0) AS b;
RESET enable_seqscan;

\echo Distances of numbers
SELECT a.id, b.id, a.s <-> b.s, dtw(a.s, b.s, 20, 'absolute'), dtw(a.s, b.s, cutoff => 500),
       dtw(a.s, b.s, method => 'runs'), dtw(a.s, b.s, costs => '{"1": {"2": 0.25}, "*": 3}'),
       dtw_substring(rle_slice(a.s, 5, 200), b.s)
FROM numbers AS a JOIN numbers AS b ON b.id - a.id IN (1, 2, 5) AND b.id <= 25 ORDER BY 1, 2;
-- Releases draw different pictures; tests/clients/test_svg.py checks what is in one.
SELECT id, dtw_svg('[0*50,2.5*700,-1*90]', s) LIKE '<svg %</svg>',
       (SELECT array_agg(p) FROM dtw_search('[0.5,2*9,1]', s, top => 3) AS p),
       (SELECT md5(array_agg(p)::text) FROM dtw_path('[0,2*900,1]', rle_slice(s, 1, 5000)) AS p),
       (SELECT md5(array_agg(p)::text) FROM dtw_sliding('[0,2*9,1]', rle_slice(s, 1, 500)) AS p)
FROM numbers ORDER BY id;
SELECT id, found.start_pos, round(found.distance::numeric, 9)
FROM numbers, dtw_shape_search('[0,1,3,7,2,1,0.5,0]', s, band => 2) AS found WHERE id % 10 = 5 ORDER BY id;
SELECT a.id, array_agg(b.id) FROM numbers AS a,
LATERAL (SELECT id FROM numbers ORDER BY dtw(s, a.s, band => 5), id LIMIT 3) AS b
WHERE a.id <= 8 GROUP BY 1 ORDER BY 1;

\echo Distances of labels
SELECT a.id, b.id, dtw(a.s, b.s), dtw(a.s, b.s, costs => '{"A": {"G": 0.3}, "G": {"A": 2}, "*": 1.1}'),
       dtw(a.s, b.s, 4, cutoff => 30, costs => '{"A": {"G": 2}}'), rle_edit_distance(a.s, b.s),
       eddc(a.s, b.s, '{"ins": 5, "del": 5, "mut": 2}')
FROM labels AS a JOIN labels AS b ON b.id - a.id IN (1, 3) ORDER BY 1, 2;
SELECT id, dtw_substring_approx('ACG', s), (SELECT md5(array_agg(p)::text) FROM kdtw_search('ACG', s, 1) AS p),
       (SELECT md5(array_agg(p)::text) FROM eddc_script('ACG', s, '{"ins": 3}') AS p)
FROM labels ORDER BY id;

\echo Trackers go on from their stored state
BEGIN;
UPDATE numbers SET s = rle_append(s, 2.5, 3);
UPDATE labels SET s = s || 'CC';
SELECT appends, edits, recomputes FROM dtw_stats();
SELECT id, drift, best, md5(drift_state) FROM numbers ORDER BY id;
UPDATE numbers SET s = rle_splice(s, 4, 2, '[9]');
UPDATE labels SET s = rle_splice(s, 1, 1, 'G');
INSERT INTO labels VALUES (21, 'GATTACA');
SELECT id, drift::numeric(30, 4), best::numeric(30, 4) FROM numbers ORDER BY id;
SELECT id, gap, edits, copies FROM labels ORDER BY id;
SELECT dtw_track('numbers', 's', 'drift', '[1]'), dtw_untrack('labels', 'gap');
SELECT id, drift::numeric(30, 4) FROM numbers ORDER BY id;
ROLLBACK;
