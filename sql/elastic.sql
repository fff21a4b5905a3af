-- The elastic distances other than dtw, on values that can be worked out by hand.

-- Two steps stretch. Under euclidean the penalty is squared, and the sum rooted.
SELECT adtw('[0,5,5,5]', '[0,5]', 3, 'absolute') AS absolute, round(adtw('[0,5,5,5]', '[0,5]', 3) ^ 2) AS euclidean_squared,
       adtw('AAC', 'AG', 0.25) AS labels, adtw('AC', 'AG', 9, costs => '{"C": {"G": 0.5}}') AS costs, adtw('[1]', '[1]', NULL) AS no_penalty;
-- The 9s of a cost 8 and 7, unless they may be left out. Only one series may start late.
SELECT a_start, a_end, dtw_open('[9,1,2,9]', '[1,2]', a_start, a_end, metric => 'absolute')
FROM (VALUES (0, 0), (1, 0), (0, 1), (1, 99)) AS v (a_start, a_end);
SELECT dtw_open('[9,1]', '[7,1]', a_start => 1, b_start => 1, metric => 'absolute') AS one_side;
-- The first cell counts 1, and then a diagonal step twice 2, over 4 elements.
SELECT dtw_normalized('[0,10]', '[1,12]'), dtw_normalized('[[0,0]*3]', '[[3,4]]') AS channels, dtw_normalized('AC', 'AG') AS labels;
-- A split costs 1, and the 4 lies 2 outside its neighbours. Channels are summed.
SELECT msm('[1,2]', '[1,2,2]'), msm('[1,4,2]', '[1,2]', 0.5) AS outside, msm('[[1,0],[2,0]]', '[[1,0],[2,3]]') AS channels;
-- Deleting the 5 costs its change of 3, the stiffness and the penalty.
SELECT twe('[2,5]', '[2]', 0.5, 10), twe('[2,5]', '[2]') AS defaults;
SELECT erp('[1,7,2]', '[1,2]'), erp('[1,7,2]', '[1,2]', gap => 6) AS near_the_gap, erp('[[3,4]*2]', '[]') AS against_nothing;
-- Two of the three pair up, or none on the diagonal alone.
SELECT lcss('[0,10,20]', '[10.5,21,40]') * 3 AS thirds, lcss('[0,10,20]', '[10.5,21,40]', band => 0) AS banded, lcss('ACGT', 'CTTTTA') AS labels;
SELECT frechet('[0,5,0]', '[1,1,8,0]'), frechet('[[0,0],[9,9]]', '[[3,4],[9,9]]') AS channels, frechet('AAC', 'AC') AS labels;
SELECT rle_derivative('[0,2,6*4]'), rle_derivative('[1,2]') AS too_short, rle_derivative('[5*1000000000000]') AS long;

-- Empty series, NULLs and inclusive cutoffs are as in dtw.
SELECT msm('[]', '[]'), twe('[]', '[1]'), lcss('[1]', '[]'), erp(NULL, '[1]'), msm('[1]', '[3]', NULL, NULL, 2) AS at_cutoff, msm('[1]', '[3]', cutoff => 1.9) AS above;

\set VERBOSITY terse
SELECT adtw('[1]', '[1]', -1);
SELECT dtw_open('[1]', '[1]', b_end => -1);
SELECT msm('[1]', '[1]', 'NaN');
SELECT twe('[1]', '[1]', 'Infinity');
SELECT erp('[1]', '[1]', -1);
SELECT lcss('[1]', '[1]', -0.5);
SELECT frechet('[1]', '[1]', -1);
SELECT msm('A', 'C');
SELECT erp('[]', 'C');
SELECT rle_derivative('ACG');
SELECT frechet('[1e308]', '[-1e308]');
SELECT twe('[1*100000000000]', '[1]');
