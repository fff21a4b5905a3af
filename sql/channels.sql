-- Series whose elements have several numbers.
SET timezone = 'UTC';
SET datestyle = ISO;

-- Any brackets will do, as Python, NumPy and arrays print them. One channel is plain numbers.
SELECT text::rleseries, rle_channel_count(text::rleseries) AS channels, rle_length(text::rleseries) AS length
FROM unnest(ARRAY['[[0,1]*3, [2,5]]', '[(0, 1), (-0, 1.0)]', E'[[0. 1.]\n [2. 5.]]', '{{1,2,3}}', '[[1],(2,)]', '[]', 'AC']) AS text;
SELECT '[[1,2],[3]]'::rleseries;
SELECT '[[1,2],a]'::rleseries;
SELECT '[[a,b]]'::rleseries;
SELECT '[[1,NULL]]'::rleseries;
SELECT '[[1,nan]]'::rleseries;
SELECT '[[]]'::rleseries;
SELECT rle_channel_count(array_fill(1, '{2,255}')::rleseries), rle_channel_count(array_fill(1, '{2,255}')::text::rleseries);
SELECT array_fill(1, '{2,256}')::rleseries;
SELECT array_fill(1, '{2,256}')::text::rleseries;

-- Arrays and JSON are time first.
CREATE TEMP TABLE t AS SELECT ARRAY[[0, 1], [0, 1], [2.5, -5]]::rleseries AS s;
SELECT s, s::float8[], s::real[], s::jsonb, s::jsonb::rleseries = s AS back, s::jsonb -> 2 -> 1 AS item FROM t;
SELECT '[[1,2],[3]]'::jsonb::rleseries;
SELECT rle_agg(ARRAY[i / 2, 7] ORDER BY i), rle_agg(ARRAY[i, i], i ORDER BY i) FROM generate_series(0, 2) AS i;
SELECT rle_agg(ARRAY[1, NULL]);

SELECT rle_zip('[1*4]', '[5,6*3]'), rle_zip(s, '[7*3]'), rle_zip('[1,2]') AS one, rle_zip('[]', '[]') AS empty,
       rle_zip(s, NULL) AS of_null, rle_channel(s, 2) FROM t;
SELECT rle_zip('[1]', '[1,2]');
SELECT rle_zip('[1]', 'A');
SELECT rle_channel(s, 3) FROM t;
SELECT rle_slice(s, 2, 2), s || s, rle_splice(s, 2, 1, '[[9,9]]'), rle_quantize(s, 2) FROM t;
SELECT rle_znorm('[[1,5],[3,5]]'), rle_derivative('[[0,0],[1,4],[4,4],[4,4]]');

-- The empty series, numbers by channel count and then by elements, labels.
SELECT s FROM unnest('{A,"[[1,2],[0,0]]","[[0,0,0]]",[9],"[[1,2]]","[[0,7]]",[]}'::rleseries[]) AS s ORDER BY s;
SELECT count(DISTINCT s) FROM unnest('{"[[1,2]*2]","[[1,2],[1,2]]","[1,2,1,2]"}'::rleseries[]) AS s;

-- All channels share one alignment: apart, each of these would match at no cost.
SELECT metric, method, dtw('[[0,0],[3,0],[3,4]]', '[[0,0],[0,4],[3,4]]', metric => metric, method => method)
FROM unnest('{squared,absolute,mismatch}'::dtw_metric[]) AS metric, unnest('{dense,runs}'::dtw_method[]) AS method;
SELECT '[[0,0]*100000000000,[3,4]]'::rleseries <-> '[[0,0]*7]' AS long_runs, s <-> '[]' AS to_nothing FROM t;
SELECT * FROM dtw_path('[[0,0],[3,4]]', '[[0,0]*2,[3,3]]');
SELECT * FROM dtw_search('[[1,2],[3,4]]', '[[1,4],[3,2],[1,2]*2,[3,4],[0,0]]');
SELECT * FROM dtw_find('[[1,2],[3,4]]', '[[1,4],[3,2],[1,2],[3,6],[0,0]]', metric => 'absolute');
SELECT method, found.* FROM unnest('{dense,blocks,runs,linear}'::kdtw_method[]) AS method,
    kdtw_search('[[1,2],[3,4]]', '[[1,4],[1,2],[3,5],[0,0]]', 1, method => method) AS found;
SELECT start_pos, round(distance::numeric, 9) FROM dtw_shape_search('[[0,1],[1,0]]', '[[5,5],[6,9],[90,2],[1,1]]');
SELECT * FROM dtw_sliding('[[1,2]]', '[[1,2],[4,6]]');
SELECT regexp_count(dtw_svg(s, s), 'stroke-width="1.5"') AS curves FROM t;

CREATE TEMP TABLE tracks (s rleseries);
INSERT INTO tracks VALUES ('[[0,0]]');
SELECT dtw_track('tracks', 's', 'off', '[[0,0],[3,4]]', metric => 'squared'), dtw_stats_reset();
UPDATE tracks SET s = rle_extend(s, ARRAY[[3, 2]]::rleseries) RETURNING off;
UPDATE tracks SET s = '[1]';

-- A row with a NULL in any channel is skipped.
CREATE TEMP TABLE fixes (at timestamptz PRIMARY KEY, x integer, y float8, note text);
SELECT rle_rollup('trips', 'fixes', 'at', '{x,y}', '1 minute', '1 hour');
INSERT INTO fixes VALUES ('2024-01-01 00:00', 1, 10), ('2024-01-01 00:00:30', 2, 10), ('2024-01-01 00:01', 9, NULL), ('2024-01-01 00:03', 2, 0);
SELECT series, (SELECT rle_resample(at, ARRAY[x, y], '1 minute') FROM fixes), (SELECT value_columns FROM rle_rollups WHERE rollup = 'trips'::regclass) FROM trips;
UPDATE fixes SET y = 20 WHERE x = 9;
SELECT time, channel, value FROM trips, rle_points(series, start, step);
SELECT rle_resample(at, ARRAY[x, NULL], '1 minute') FROM fixes;
SELECT rle_resample(at, array_fill(1, ARRAY[x]), '1 minute') FROM fixes;
\set SHOW_CONTEXT never
SELECT rle_rollup('bad', 'fixes', 'at', '{x,note}', '1 minute', '1 hour');

-- What needs one channel, or the same number on both sides.
SELECT dtw(s, '[1]') FROM t;
SELECT s || '[[1,2,3]]' FROM t;
SELECT dtw(s, s, costs => '{}') FROM t;
SELECT rle_at(s, 1) FROM t;
SELECT rle_append(s, 1) FROM t;
\set VERBOSITY terse
SELECT dtw(s, 'A') FROM t;
SELECT dtw('[]', s, costs => '{}') FROM t;
SELECT rle_runs(s) FROM t;
SELECT rle_sparkline(s) FROM t;
SELECT eddc(s, s) FROM t;
SELECT rle_edit_distance('[]', s) FROM t;
SELECT dtw_substring_approx(s, s, metric => 'mismatch') FROM t;
SELECT s::text[] FROM t;
