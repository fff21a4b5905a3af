-- Averages and clusters. Between constant series of 4, dtw is twice the gap.
CREATE TABLE days (id integer, s rleseries);
INSERT INTO days VALUES (1, '[0*4]'), (2, '[1*4]'), (3, '[1*4]'), (4, '[3*4]'),
                        (5, '[20*4]'), (6, '[21*4]'), (7, '[23*4]'), (8, NULL);

SELECT id, (dtw_cluster(s, 2) OVER ()).* FROM days ORDER BY id;
-- Equal sizes go in the order of their medoids, and there are no more clusters than series.
SELECT id, dtw_cluster(s, k => 9, metric => 'absolute') OVER (PARTITION BY id > 4) FROM days ORDER BY id;
SELECT word, dtw_cluster(word::rleseries, 2, measure => 'eddc', costs => '{"ins": 9, "del": 9, "mut": 5}') OVER ()
FROM unnest('{ab, aab, aaab, cd, cdd, cddd, cdd}'::text[]) AS word;
-- The empty series is infinitely far from the others, so it stands alone if it can.
SELECT s, dtw_cluster(s, 1) OVER () AS one, dtw_cluster(s, 2) OVER () AS two
FROM unnest('{[], [1], [2], [4]}'::rleseries[]) AS s;

SELECT dtw_medoid(s), dtw_average(s) FROM days GROUP BY id > 4 ORDER BY 1;
SELECT dtw_medoid(s), dtw_average(s) FROM days WHERE id = 8;
SELECT dtw_medoid(s) FROM unnest('{[2], [1]}'::rleseries[]) AS s;
SELECT dtw_medoid(s) FROM unnest('{ACGT, ACT, AGT}'::rleseries[]) AS s;
-- A peak stays a peak, unless the band forbids moving it.
SELECT dtw_average(s), dtw_average(s, 0) FROM unnest('{"[0,4,0,0]", "[0,0,6,0]"}'::rleseries[]) AS s;
SELECT dtw_average(s) FROM unnest('{"[[0,1],[4,1]]", "[[0,3]*2,[6,3]]", []}'::rleseries[]) AS s;
SELECT dtw_average(s) FROM unnest('{"[0*1000000000,4*5]", "[0*3000000000,6*5]"}'::rleseries[]) AS s;

SELECT dtw_warp('[0,0,5,7,0]', '[0,6,0]'), dtw_warp('[1,9]', '[0*1000000000,8*3]'),
       dtw_warp('[0.1*3,5]', '[0,5]'), dtw_warp('[]', '[1]'), dtw_warp(NULL, '[1]');

SELECT dtw_cluster(s, 0) OVER () FROM days;
SELECT dtw_cluster(s, id) OVER () FROM days;
SELECT dtw_cluster(s, 2, band => 1, measure => 'edit') OVER () FROM days;
SELECT dtw_cluster('ACGT', 1, measure => 'msm') OVER ();
SELECT dtw_average('ACGT');
SELECT dtw_average(s, id) FROM days;
SELECT dtw_medoid(s, -1) FROM days;
SELECT dtw_warp('AC', 'AG');
SET timewarp.max_memory = '1MB';
SELECT dtw_cluster(ARRAY[i]::rleseries, 2) OVER () FROM generate_series(1, 1024) AS i;
DROP TABLE days;
