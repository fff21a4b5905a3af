-- dtw_shape_search.
\pset tuples_only on
\pset format unaligned

-- Offset and scale do not matter: both peaks have the pattern's shape.
SELECT start_pos, end_pos, round(distance::numeric, 6)
FROM dtw_shape_search('[0,1,0]', '[5,5,7,5,5,1000000000,1000000008,1000000000]', top => 2)
ORDER BY start_pos;
-- A flat window is normalised to zeros, so it is sqrt(length) away from any other shape.
SELECT * FROM dtw_shape_search('[0,0,2,2]', '[7*1000000000]', top => 2);
SELECT * FROM dtw_shape_search('[3*4]', '[1,2,7*9]', cutoff => 0);
-- The peak is one place later, which only a band of 0 has to pay for: sqrt(2 * 2.5^2).
SELECT band, round(distance::numeric, 6)
FROM unnest('{0,1,NULL}'::bigint[]) band, dtw_shape_search('[0,1,0,0,0]', '[0,0,1,0,0]', band);
-- Each distance is that of the normalised slice.
SELECT count(*),
       bool_and(abs(distance - dtw(rle_znorm(pattern), rle_znorm(rle_slice(series, start_pos, 6)), 1)) < 1e-9)
FROM (SELECT '[0,1,4,9,4,0]'::rleseries, rle_agg(1e9 + sin(i) * i ORDER BY i) FROM generate_series(1, 500) i)
         t (pattern, series),
     dtw_shape_search(pattern, series, band => 1, top => 30);
SELECT count(*) FROM unnest('{NULL,[],[1]}'::rleseries[]) series, dtw_shape_search('[1,2]', series);

SELECT * FROM dtw_shape_search('AC', 'ACGT');
\set VERBOSITY sqlstate
SELECT * FROM dtw_shape_search('[]', '[1]');
SELECT * FROM dtw_shape_search('[1]', 'A');
SELECT * FROM dtw_shape_search('[1]', '[1]', band => -1);
SELECT * FROM dtw_shape_search('[1]', '[1]', cutoff => -1);
SELECT * FROM dtw_shape_search('[1*1000000000]', '[1*1000000000]');
