-- kdtw_search, dtw_search, dtw_substring and dtw_substring_approx.
\pset tuples_only on
\pset format unaligned
\pset null NULL

-- Figure 1 of Gourdel et al.: the last row is 6 6 3 3 3 3 4 3 3 3 1 1 1 1 2 2 2 3 3 1 1.
SELECT * FROM kdtw_search('AATTAT', 'GGTTTTCTTATTTTGGTGATA', 'Infinity');
SELECT method, array_agg(found)
FROM unnest(enum_range(NULL::kdtw_method)) method,
     kdtw_search('AATTAT', 'GGTTTTCTTATTTTGGTGATA', 1, method => method) found
GROUP BY method ORDER BY method;
-- Runs are not expanded, and k is in the units returned.
SELECT method, array_agg(found)
FROM unnest(enum_range(NULL::kdtw_method)) method,
     kdtw_search('[1,2]', '[1*1000000000,2*1000000000,3*1000000000]', 1, method => method) found
GROUP BY method ORDER BY method;
SELECT * FROM kdtw_search('[0,0]', '[9,3,9]', 4.25);
-- The outer key of a cost table is the pattern's element.
SELECT * FROM kdtw_search('A', 'CG', 9, costs => '{"A": {"C": 2}, "C": {"A": 7}, "*": 3}');
-- Rows are made as they are asked for: this has a billion.
SELECT kdtw_search('[0*1000000000,1]', '[0,1,2*1000000000]', 'Infinity', 'absolute') LIMIT 4;

-- The best match, then the best beside it. A match is as short as it can be.
SELECT * FROM dtw_search('[1,5,1]', '[0,1,1,5,5,1,1,0,1,4,1]');
SELECT * FROM dtw_search('[1,5,1]', '[0,1,1,5,5,1,1,0,1,4,1]', top => 3, metric => 'absolute');
SELECT * FROM dtw_search('[1,5,1]', '[0,1,1,5,5,1,1,0,1,4,1]', cutoff => 1);
SELECT count(*) FROM dtw_search('[1,5,1]', '[0,1,1,5,5,1,1,0,1,4,1]', top => 0);
-- The first match takes the A that the second would have started with.
SELECT * FROM dtw_search('ACA', 'ACACA', top => 2);
SELECT * FROM dtw_search('[idle,run*1000000000,idle]', '[idle*1000000000,run*7,idle*1000000000]');
SELECT dtw_search('A', '[A*1000000000]', cutoff => 0) LIMIT 3;
-- Each distance is that of the slice.
SELECT count(*), bool_and(distance = dtw(pattern, rle_slice(series, start_pos, end_pos - start_pos + 1)))
FROM (SELECT '[0,0.5,1,0.5]'::rleseries, rle_agg(sin(i / 3.0) ORDER BY i) FROM generate_series(1, 500) i)
         t (pattern, series),
     dtw_search(pattern, series, top => 40);

SELECT cutoff, dtw_substring('[1,2,3]', '[9,1.5,2*1000000000,3,7]', cutoff)
FROM unnest('{NULL,0.5,0.49}'::float8[]) cutoff;
-- The pattern and the options may change from row to row.
SELECT dtw_substring(pattern, '[9,3,9]', metric => metric, costs => costs)
FROM (VALUES ('[1]'::rleseries, NULL::dtw_metric, NULL::jsonb), ('[1]', 'squared', NULL),
             ('[0]', 'squared', NULL), ('[0]', NULL, '{"*": 5}'), ('[0]', NULL, '{"*": 6}'),
             ('[0]', NULL, NULL)) t (pattern, metric, costs);

-- Under mismatch a small distance is exact. Otherwise the estimate is above it, unless it is 0.
SELECT dtw_substring_approx('AATTAT', 'GGTTTTCTTATTTTGGTGATA'), dtw_substring_approx('[1,2]', '[0,1*9,2]');
SELECT bool_and(estimate BETWEEN 1.5 AND 100), count(DISTINCT estimate) > 1,
       bool_and(estimate = dtw_substring_approx('[1,2,3]', '[9,1.5,2,4,7]', seed => seed))
FROM generate_series(1, 20) seed,
     dtw_substring_approx('[1,2,3]', '[9,1.5,2,4,7]', 0.5, 'absolute', seed => seed) estimate;

-- NULL and empty series.
SELECT dtw_substring(NULL, 'A'), dtw_substring('A', NULL), dtw_substring('A', '[]'),
       dtw_substring_approx('A', NULL), dtw_substring_approx('A', '[]'),
       dtw_substring_approx('A', 'C', NULL, NULL, NULL, NULL);
SELECT count(*) FROM unnest('{NULL,[]}'::rleseries[]) series, kdtw_search('A', series, 1);
SELECT count(*) FROM unnest('{NULL,[]}'::rleseries[]) series, dtw_search('A', series);
SELECT count(*) FROM kdtw_search('A', 'A', NULL);

SELECT * FROM kdtw_search('[1]', '[1.5]', 1, method => 'blocks');
SELECT * FROM kdtw_search('A', 'C', 1, costs => '{"A": {"C": 0}}', method => 'linear');
SELECT * FROM kdtw_search('A', 'C', 2, method => 'linear');
SELECT * FROM kdtw_search('A', 'C', -1);
SELECT * FROM dtw_search('A', 'C', top => -1);
SELECT dtw_substring('[]', 'A');
SELECT dtw_substring_approx('[1]', '[2]', metric => 'euclidean');
SELECT dtw_substring_approx('AC', 'G', costs => '{"A": {"C": 5}}');
SELECT dtw_substring_approx('A', 'C', epsilon => 1);
\set VERBOSITY sqlstate
SELECT * FROM dtw_search('[]', '[]');
SELECT * FROM dtw_search('A', '[1]');
SELECT * FROM dtw_search('A', 'C', cutoff => 'NaN');
SELECT * FROM dtw_search('[1e308]', '[-1e308]');
SELECT * FROM kdtw_search('[A*1000000000]', 'A', 1, method => 'dense');
