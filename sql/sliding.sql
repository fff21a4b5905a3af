-- One row for each window; the width defaults to the pattern's length.
SELECT * FROM dtw_sliding('[1,2,3]', '[1,2,3,3,7]', metric => 'squared');
SELECT * FROM dtw_sliding('[1,2,3]', '[1,2,3,3,7]', width => 4);
SELECT * FROM dtw_sliding('AC', 'AACGC', 3, costs => '{"G": {"C": 0.5}}');

-- No window fits, or there is no series.
SELECT * FROM dtw_sliding('[1,2,3]', '[1,2]');
SELECT * FROM dtw_sliding('[1,2,3]', '[]');
SELECT * FROM dtw_sliding('[1,2,3]', NULL);
SELECT * FROM dtw_sliding('[1,2,3]', '[1,2]', 9223372036854775807);

-- Rows are streamed, and runs are not expanded.
SELECT dtw_sliding('[1*1000000000,2]', '[1*1000000000,2*1000000000]', 1000000000) LIMIT 3;

-- Wide windows go through the difference table. The pattern is the window at 200, which is at
-- exactly 0, and every distance is that of dtw.
CREATE TABLE walk AS
SELECT rle_agg(level ORDER BY i) AS series
FROM (SELECT i, sum(sin(i * i)) OVER (ORDER BY i) AS level FROM generate_series(1, 1200) AS i) AS w;
SELECT count(*) AS windows,
       count(*) FILTER (WHERE abs(distance - plain) > 1e-9 * plain) AS wrong,
       min(start_pos) FILTER (WHERE distance = 0) AS exact_match
FROM walk, rle_slice(series, 200, 600) AS pattern, dtw_sliding(pattern, series),
     dtw(pattern, rle_slice(series, start_pos, 600)) AS plain;
DROP TABLE walk;

\set VERBOSITY sqlstate
SELECT * FROM dtw_sliding('[]', '[1,2]');
SELECT * FROM dtw_sliding('[1]', '[1,2]', 0);
SELECT * FROM dtw_sliding('[1]', 'AC');
SELECT * FROM dtw_sliding('[1e200]', '[-1e200]');
