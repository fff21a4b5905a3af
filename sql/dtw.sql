-- dtw, <-> and dtw_path.
\pset tuples_only on
\pset format unaligned
\pset null NULL

SELECT metric, dtw('[0,0]', '[3,4]', metric => metric) FROM unnest(enum_range(NULL::dtw_metric)) metric;
-- Stretching is free; the defaults are euclidean for numbers and mismatch for labels.
SELECT dtw('[1,2,3]', '[1*5,2,3*2]'), '[0,0]'::rleseries <-> '[3,4]', dtw('ACGT', 'AAGGT');
SELECT dtw('[]', '[]'), dtw('[1]', '[]'), dtw('[]', 'A'), dtw(NULL, '[1]'),
       dtw('[0]', '[2]', NULL, NULL, NULL, NULL, NULL);

-- The peak is two places later, so a band below 2 pays for it twice.
SELECT band, dtw('[0,5,0,0,0]', '[0,0,0,5,0]', band, 'absolute') FROM generate_series(0, 2) band;
-- A band widens with the difference in length, so a path always exists.
SELECT dtw('[1,2]', '[1*4,2]', band => 0), dtw('[1]', '[3]', band => 9223372036854775807);

-- A cutoff is inclusive, and in the units returned.
SELECT cutoff, dtw('[0,0]', '[3,4]', cutoff => cutoff) FROM unnest('{0,4.99,5,Infinity}'::float8[]) cutoff;
SELECT dtw('[1,2]', '[1,2*2]', cutoff => 0);
SELECT bool_and(dtw(a, b, cutoff => a <-> b) = a <-> b)
FROM generate_series(1, 200) i, LATERAL (SELECT ARRAY[0, i / 7.0]::rleseries, '[0.1,0.3]'::rleseries) t (a, b);

-- A pair given one way holds both ways, and "*" covers the rest.
SELECT a, b, dtw(a, b, costs => '{"A": {"G": 1, "C": 2}, "C": {"A": 7}, "*": 3}')
FROM (VALUES ('A'::rleseries, 'G'::rleseries), ('G', 'A'), ('A', 'C'), ('C', 'A'), ('G', 'T'),
             ('T', 'T')) t (a, b);
SELECT dtw('[1.5, 9]', '[2, 8]', costs => '{"1.5": {"2": 0.25}}');
-- Options may change from row to row.
SELECT dtw('[1]', '[3]', metric => metric, costs => costs)
FROM (VALUES (NULL::dtw_metric, '{"*": 5}'::jsonb), (NULL, '{"*": 6}'), ('squared', NULL), (NULL, NULL)) t (metric, costs);

SELECT * FROM dtw_path('[1,2,3]', '[1,1,2,5]');
SELECT * FROM dtw_path('[1,2,3]', '[1,1,2,5]', band => 0, metric => 'absolute');
SELECT * FROM dtw_path('AC', 'AG', costs => '{"C": {"G": 0.5}}');
SELECT count(*), bool_and(i = j) FROM dtw_path('[1*500, 2*500]', '[1*500, 2*500]');
SELECT (SELECT count(*) FROM dtw_path('[]', '[1]')), (SELECT count(*) FROM dtw_path(NULL, '[1]'));

-- Errors name the key.
\set VERBOSITY terse
SELECT dtw('A', 'C', costs => '[1]');
SELECT dtw('A', 'C', costs => '{"A": 1}');
SELECT dtw('A', 'C', costs => '{"A": {"C": -1}}');
SELECT dtw('A', 'C', costs => '{"A": {"C": "1"}}');
SELECT dtw('A', 'C', costs => '{"A": {"*": 1}}');
SELECT dtw('A', 'C', costs => '{"A": {"A": 1}}');
SELECT dtw('A', 'C', costs => '{"*": 1e999}');
SELECT dtw('[1]', '[2]', costs => '{"1": {"2": 3, "2.0": 4}}');

\set VERBOSITY sqlstate
SELECT dtw('A', 'C', costs => '{"A": 1}');
SELECT dtw('A', 'C', metric => 'mismatch', costs => '{}');
SELECT dtw('A', 'C', metric => 'absolute');
SELECT dtw('A', '[1]');
SELECT dtw('[1]', '[2]', band => -1);
SELECT dtw('[1]', '[2]', cutoff => -1);
SELECT dtw('[1]', '[2]', cutoff => 'NaN');
SELECT dtw('[1e308]', '[-1e308]');
SELECT * FROM dtw_path('[1e308]', '[-1e308]');
-- A sum that overflows is above any cutoff that does not.
SELECT dtw('[1e308]', '[-1e308]', cutoff => 1);

-- Memory is refused before it is taken, and the limit is the superuser's.
SELECT dtw('[1*1000000000]', '[2]', method => 'dense');
SET timewarp.max_memory = '100kB';
SELECT dtw('[1*10000]', '[2]', method => 'dense');
RESET timewarp.max_memory;
SELECT dtw('[1*10000]', '[2]', method => 'dense');
SELECT context, setting, unit FROM pg_settings WHERE name = 'timewarp.max_memory';

SET statement_timeout = '50ms';
SELECT dtw('[1*2000000]', '[2*2000000]', method => 'dense');
RESET statement_timeout;
