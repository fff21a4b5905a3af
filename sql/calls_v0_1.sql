-- Every way to call 0.1.0, above all with untyped literals and parameters. A later overload, operator
-- or cast must not change what any of them means. Add to this file, but do not edit it.
\pset format unaligned
\pset tuples_only on
CREATE TEMP TABLE t (s rleseries, l rleseries);
INSERT INTO t VALUES ('[1,2*2,4]', 'AACG');

-- Making, reading and editing.
SELECT rle_length('[1,2]'), rle_run_count('AAC'), rle_at('[1,2]', '2'), rle_label_at('AC', '2');
SELECT rle_from_text('12'), rle_to_text('AAC'), rle_sparkline('[0,7]', '2');
SELECT * FROM rle_runs('[7*2]');
SELECT rle_append(s, '5'), rle_append(s, 5), rle_append(s, 5.5, '2'), rle_append('[]', '1', NULL) FROM t;
SELECT rle_slice('[1,2,3]', '2', '1'), rle_splice('[1,2]', '1', '1', '[9]'), rle_concat('A', 'C');
SELECT rle_znorm('[1,3]'), rle_quantize('[0.9]', '0.5'), rle_quantize(s, 2) FROM t;
SELECT rle_agg('5'), rle_agg(5), rle_agg(5.5, '2'), rle_agg('a', 2), rle_agg(NULL), rle_agg('a'::varchar);
SELECT rle_from_array(ARRAY[1]), rle_from_array(ARRAY[1.5]), rle_from_array(ARRAY['a']);

-- Operators. With a text on one side, || is the server's own.
SELECT s || '[5]', '[0]' || s, s || s, l || 'T', pg_typeof(l || 'T'::text), l || 'T'::varchar FROM t;
SELECT s = '[1,2,2,4]', s <> '[]', s < '[2]', s <= '[2]', '[2]' > s, '[2]' >= s, s IN ('[]', 'A') FROM t;
SELECT s <-> '[1,2,7]', '[1,2,7]' <-> s, dtw_operator('[1]', '[3]') FROM t;
SELECT coalesce(s, '[]'), greatest(s, '[2]'), CASE WHEN false THEN s ELSE '[3]' END FROM t;

-- Casts, and what the server does with a type that has none to JSON.
SELECT s::text, s::varchar, s::float8[], l::text[], '[1]'::text::rleseries, 'AC'::varchar::rleseries FROM t;
SELECT to_json(s), to_jsonb(s), to_jsonb(t), json_build_array(l), jsonb_build_object('k', s) FROM t;
SELECT format('%s', s), concat(s, l), array_agg(s) FROM t GROUP BY s, l;
SELECT '{1,2}'::rleseries, '{1,2}'::int[]::rleseries, '{1,2}'::text[]::rleseries, ARRAY[0.5::real]::rleseries;

-- Distances, by position and by name.
SELECT dtw('[1,2]', '[1,4]'), dtw('[1,2]', '[1,4]', '0', 'squared', '9', NULL, 'dense');
SELECT dtw(b => 'AC', a => 'AG', costs => '{"G": {"C": 3}}', band => 1, cutoff => 5, method => 'runs');
SELECT dtw(NULL, '[1]'), dtw('[1]', '[4]', NULL, NULL, NULL, NULL, NULL), dtw('[1]', '[4]', metric => 'absolute');
SELECT * FROM dtw_path('[1,2]', '[1,4]', '1', 'absolute', NULL);
SELECT left(dtw_svg(a => '[1]', b => '[2]', band => '1', metric => 'squared', costs => NULL), 4);
SELECT dtw_substring('AC', 'GGATT'), dtw_substring('[1]', '[5,3]', '9', 'squared', NULL),
       dtw_substring(pattern => '[1]', series => '[5,3]', cutoff => 1);
SELECT dtw_substring_approx('AC', 'GACT', '0.5', NULL, NULL, '1'),
       dtw_substring_approx(pattern => 'A', series => 'CA', epsilon => 0.5, seed => 2);
SELECT * FROM kdtw_search('AC', 'GACT', '0', NULL, NULL, 'dense');
SELECT * FROM dtw_search('AC', 'GACT', '1', '0', 'mismatch', NULL);
SELECT * FROM dtw_search(pattern => 'AC', series => 'GACT', top => 1, cutoff => 0);
SELECT * FROM dtw_shape_search('[0,2]', '[9,1,5]', '0', '1', '0.5');
SELECT * FROM dtw_sliding(pattern => '[1]', series => '[1,3]', width => '1', metric => 'squared');
SELECT eddc('ab', 'abbb'), eddc(source => 'ab', target => 'abbb', costs => '{"ins": 5, "dup": 2}', method => 'basic');
SELECT * FROM eddc_script('ab', 'abb', '{"ins": 5}');
SELECT rle_edit_distance('ab', 'cb'), rle_edit_distance(source => 'ab', target => 'cb', costs => '{"mut": 2}');
SELECT * FROM dtw_nearest(NULL::t, 's', '[1]', '1', '9', 'absolute', NULL);

-- Trackers.
SELECT dtw_track('t', 's', 'd', '[1,2,7]', NULL, 'dtw', 'absolute', NULL);
SELECT dtw_track(tbl => 't', series => 'l', distance => 'e', reference_column => 'l', measure => 'edit');
SELECT d, e FROM t;
SELECT * FROM dtw_trackers WHERE tbl = 't'::regclass ORDER BY distance;
SELECT dtw_stats_reset();
SELECT appends, edits, recomputes, cells, cache_entries >= 0, cache_bytes >= 0 FROM dtw_stats();
SELECT dtw_untrack('t', 'd'), dtw_untrack(tbl => 't', distance => 'e');

-- The types that the server infers for parameters, as drivers leave them.
PREPARE p01 AS SELECT rle_append($1, $2, $3), rle_append(s, $4) FROM t;
PREPARE p02 AS SELECT s || $1, $2 || s, s <-> $3, $4 <-> s, s = $5, s < $6 FROM t;
PREPARE p03 AS SELECT rle_agg($1), rle_agg($2, $3);
PREPARE p04 AS SELECT rle_slice($1, $2, $3), rle_splice($4, $5, $6, $7), rle_at($8, $9), rle_label_at($10, $11);
PREPARE p05 AS SELECT rle_znorm($1), rle_quantize($2, $3), rle_sparkline($4, $5), rle_length($6), rle_run_count($7);
PREPARE p06 AS SELECT rle_from_text($1), rle_to_text($2), rle_runs($3), rle_concat($4, $5), $6::rleseries;
PREPARE p07 AS SELECT dtw($1, $2), dtw($3, $4, $5, $6, $7, $8, $9);
PREPARE p08 AS SELECT dtw_path($1, $2, $3, $4, $5), dtw_svg($6, $7, $8, $9, $10);
PREPARE p09 AS SELECT dtw_substring($1, $2, $3, $4, $5), dtw_substring_approx($6, $7, $8, $9, $10, $11);
PREPARE p10 AS SELECT kdtw_search($1, $2, $3, $4, $5, $6), dtw_search($7, $8, $9, $10, $11, $12);
PREPARE p11 AS SELECT dtw_shape_search($1, $2, $3, $4, $5), dtw_sliding($6, $7, $8, $9, $10);
PREPARE p12 AS SELECT eddc($1, $2, $3, $4), eddc_script($5, $6, $7), rle_edit_distance($8, $9, $10);
PREPARE p13 AS SELECT dtw_nearest(NULL::t, $1, $2, $3, $4, $5, $6);
PREPARE p14 AS SELECT dtw_track($1, $2, $3, $4, $5, $6, $7, $8), dtw_untrack($9, $10);
PREPARE p15 AS INSERT INTO t VALUES ($1, $2);
SELECT name, parameter_types FROM pg_prepared_statements ORDER BY name;

-- Settings.
SET timewarp.max_memory = '64MB';
SET timewarp.cache_size = 0;
SET timewarp.enable_topk = off;
SELECT name, setting FROM pg_settings
WHERE name IN ('timewarp.max_memory', 'timewarp.cache_size', 'timewarp.enable_topk') ORDER BY name;
