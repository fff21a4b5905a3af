-- dtw_find: matches with a limit on stretching, at an average error.

-- A glitch of one sample cannot stand for 180. The true pulse is 10 too low for 180 of 182 elements.
SELECT start_pos, end_pos, distance * 182 AS total
FROM dtw_find('[0,2000*180,0]', '[0*50,2000,0*50,1990*180,0*50]', top => 1, cutoff => 200, metric => 'squared');
SELECT start_pos, end_pos FROM dtw_find('[0,2000*180,0]', '[0*50,2000,0*50,1990*180,0*50]', top => 1, cutoff => 200);

-- Cycles that touch share a position, unless overlap is 0.
SELECT overlap, array_agg(start_pos || '-' || end_pos)
FROM unnest('{0.25,0}'::float8[]) AS overlap,
     dtw_find('[0,5,9,5,0]', '[0,5,9,5,0,5,9,5,0,5,9,5,0,5,9,5,0]', cutoff => 1, overlap => overlap)
GROUP BY 1 ORDER BY 1;

-- The 5 must cover four elements: at stretch 3 one is left to a 0, at a mean cost of 5 / 2, over 3.
SELECT stretch, found.* FROM generate_series(3, 4) AS stretch,
    dtw_find('[0,5,0]', '[0,5*4,0]', stretch, metric => 'absolute') AS found;
-- Three elements against one cost their sum, 2 + 1 + 0. Four do not fit one at stretch 3.
SELECT dtw_find_distance('[1,2,3]', '[3]', metric => 'absolute') AS fits,
       dtw_find_distance('[1,2,3,3]', '[3]') AS too_short, dtw_find_distance('[1]', '[]') AS empty;
-- Each metric, for errors of 3 and 4.
SELECT metric, round(dtw_find_distance('[0,0]', '[3,4]', 1, metric => metric)::numeric, 4)
FROM unnest(enum_range(NULL::dtw_metric)) AS metric;
-- Labels: the share that is wrong, or the mean of a table's costs.
SELECT dtw_find_distance('ACGT', 'TTAACCTTT') AS mismatch,
       dtw_find_distance('ACGT', 'TTAACCTTT', costs => '{"G": {"C": 0.5}}') AS costs;
-- A cutoff is inclusive.
SELECT dtw_find_distance('[0]', '[2]', cutoff => 2), dtw_find_distance('[0]', '[2]', cutoff => 1.9);
SELECT * FROM dtw_find('[0,9*4,0]', '[0*100000000000,9*6,0*100000000000]', cutoff => 1);

SELECT round(dtw_shape_distance('[0,1,0]', '[7,7,9,7]')::numeric, 9) AS found,
       dtw_shape_distance('[0,1,0]', '[1,2]') AS too_short,
       dtw_shape_distance('[0,1]', '[1,0]', 0, cutoff => 2) AS above;

-- NULL inputs give nothing, and NULL options their defaults.
SELECT (SELECT count(*) FROM dtw_find(NULL, '[1]')), dtw_find_distance('[1]', NULL), dtw_shape_distance(NULL, '[1]');
SELECT * FROM dtw_find('[1*3]', '[5,1]', NULL, NULL, NULL, NULL, NULL, NULL);

SELECT * FROM dtw_find('[1]', '[1]', stretch => 0);
SELECT dtw_find_distance('[1]', '[1]', stretch => 65);
SELECT * FROM dtw_find('[1]', '[1]', overlap => 1);
SELECT * FROM dtw_find('[1*100000000000]', '[1]');
SELECT * FROM dtw_find('[0]', '[0*100000000000]', cutoff => 1);
