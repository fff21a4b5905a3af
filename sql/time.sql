-- From timestamped rows to series, and from positions back to times.
SET timezone = 'UTC';
SET datestyle = ISO;
CREATE TEMP TABLE log (at timestamptz, watts float8, state text);
INSERT INTO log VALUES
    ('2024-01-01 00:05:00', 40, 'off'), ('2024-01-01 00:01:10', 1, 'on'), ('2024-01-01 00:01:50', 7, 'idle'),
    ('2024-01-01 00:01:50', 13, 'hot'), (NULL, 99, 'lost'), ('2024-01-01 00:03:00', NULL, NULL);

-- From the first reading on. Its minute has the mean 7, and what is held is the mean of the last instant, 10.
SELECT rle_resample(at, watts, '1 minute'), rle_resample(at, state, '1 minute') AS labels FROM log;
-- Seven slots cover six and a half minutes. From 1:50 to 5:00 the line rises by 30 in 190 seconds.
SELECT fill, rle_quantize(rle_resample(at, watts, '1 minute', '[2024-01-01, 2024-01-01 00:06:30)', fill), 0.01)
FROM log, unnest(enum_range(NULL::rle_fill)) AS fill GROUP BY fill ORDER BY fill;
-- Readings outside are neighbours, and the last slot is a whole one.
SELECT during, rle_resample(at, watts, '1 minute', during)
FROM log, unnest('{"[2024-01-01 00:02, 2024-01-01 00:04)", "[2024-01-01 00:01, 2024-01-01 00:01:01)", "[2020-01-01, 2020-01-02)", empty}'::tstzrange[]) AS during
GROUP BY during ORDER BY during;
SELECT rle_resample(at, watts, '1 microsecond') AS held, rle_resample(at, watts, '1 s') FILTER (WHERE false) AS nothing FROM log;
SELECT rle_resample(at, watts, '2 minutes') OVER (ORDER BY at DESC) FROM log WHERE (at, watts) IS NOT NULL;
-- Integers and numerics need no cast, and the order of a sum does not matter.
SELECT rle_resample(at, v, '1 s') AS numeric, rle_resample(at, 2, '1 s') AS integer
FROM unnest('{1e30, 3, -1e30}'::numeric[]) AS v, now() AS at;

SELECT rle_resample(at, watts, '0') FROM log;
SELECT rle_resample(at, watts, '1 month') FROM log;
SELECT rle_resample(at, watts, NULL) FROM log;
SELECT rle_resample(at, watts, watts * interval '1 s') FROM log;
SELECT rle_resample(at, watts, '1 s', '[2024-01-01,)') FROM log;
SELECT rle_resample(at, state, '1 s', NULL, 'zero') FROM log;
SELECT rle_resample('infinity', 1, '1 s');
SELECT rle_resample(now(), 'NaN'::float8, '1 s');

-- A day in a step is 24 hours, also where the clocks change.
SET timezone = 'Europe/Berlin';
SELECT rle_period('2024-03-30', '1 day', 2, 2), rle_period('2024-03-30', '1 day', 2, 1) AS of_nothing;
SET timezone = 'UTC';
SELECT rle_period('2024-01-01', '1 hour', 3, 1);
SELECT rle_period('2024-01-01', '1 hour', 1, 9223372036854775807);
SELECT rle_period('infinity', '1 hour', 1, 1);

SELECT during, rle_during('[1,2,3,4]', '2024-01-01', '1 day', during)
FROM unnest('{"[2024-01-02, 2024-01-04)", "[2024-01-02 23:59, 2024-01-04]", "(, 2024-01-01 00:01)", "[2024-01-04, infinity]", "[2025-01-01,)", empty}'::tstzrange[]) AS during;

SELECT * FROM rle_points('[0*10, 5*2, 0*48]', '2024-01-01', '1 minute');
SELECT * FROM rle_points('[on*2, off]', '2024-01-01', '1 minute');
-- Six points: the two ends, and the least and greatest of each half.
SELECT time, value FROM rle_points('[3,4,9,4,1,4,5,2,5,8,5,4]', '2024-01-01', '1 minute', 6);
SELECT count(*) FROM rle_points('[]', now(), '1 s');
SELECT * FROM rle_points('[1,2]', now(), '1 s', 1);

-- The 5 pays 1 for each of its three elements.
SELECT * FROM dtw_segments('[0*4, 5*3, 0]', '[0*2, 6, 0*2]', metric => 'absolute');
SELECT * FROM dtw_segments('[0*100000000000, 5*3]', '[0*7, 7*100000000000]');
SELECT count(*) FROM dtw_segments(NULL, '[1]');
