-- From timestamped readings to a dashboard that plain INSERTs keep current.
--
--   scripts/demo --example sensor_dashboard [-v file=readings.csv] [-v step=10] [-v dates=DMY]
--
-- The file is CSV with a header line and two columns: a timestamp, and a value that is near 0 while
-- the device is off. Without one, the readings are a made-up week of a kettle. `step` is the smallest
-- change that matters. Each run replaces the schema sensor_dashboard.
\set ON_ERROR_STOP on
\ir sensor_readings.psql

-- A series for each day, with an element for each second, and its distance from the first day.
SELECT rle_rollup('days', 'readings', 'taken', '{value}', '1 second', '1 day', quantize => :step) \gset
SELECT series AS usual FROM days ORDER BY start LIMIT 1 \gset
SELECT dtw_track('days', 'series', 'deviation', reference => :'usual', metric => 'absolute') \gset

-- The first reading also fills its day before it, where nothing is known.
CREATE VIEW known AS SELECT tstzrange(min(taken), NULL) AS times  FROM readings;
CREATE VIEW chart AS
SELECT greatest(time, lower(times)) AS time, value FROM known, days, rle_points(series, start, step, 1000);
CREATE VIEW alerts AS
SELECT start AS time, deviation AS value FROM days
WHERE deviation > 2 * (SELECT percentile_disc(0.75) WITHIN GROUP (ORDER BY deviation) FROM days);
CREATE VIEW pulses AS
SELECT unnest(range_agg(times * rle_period(start, step, start_pos, start_pos + length - 1))) AS during
FROM known, days, rle_runs(series) WHERE abs(value) > :level / 2.0;

-- Events like a typical pulse with some quiet around it, at up to 4 times its speed, in about 100 slots.
SELECT coalesce(min(tstzrange(lower(during) - length / 5, upper(during) + length / 5)::text), 'empty') AS around,
       greatest(date_trunc('second', min(length) / 100), '1 second') AS grain
FROM (SELECT during, upper(during) - lower(during) AS length FROM pulses ORDER BY 2, 1
      LIMIT 1 OFFSET (SELECT count(*) * 2 / 3 FROM pulses)) AS typical \gset
SELECT rle_resample(taken, value, :'grain', :'around') AS pulse FROM readings \gset
CREATE VIEW lookalikes AS
SELECT rle_period(lower(whole), :'grain', start_pos, end_pos) AS during, distance AS mean_error
FROM (SELECT tstzrange(min(taken), max(taken) + 20 * :'grain'::interval) FROM readings) AS times (whole),
     dtw_find(nullif(:'pulse'::rleseries, '[]'), (SELECT rle_resample(taken, value, :'grain', whole) FROM readings),
              stretch => 4, cutoff => :level / 10.0, metric => 'absolute');

DO $$ BEGIN CREATE ROLE dashboard; EXCEPTION WHEN duplicate_object THEN NULL; END $$;
GRANT USAGE ON SCHEMA sensor_dashboard TO dashboard;
GRANT SELECT ON chart, alerts, pulses, lookalikes TO dashboard;

\echo 'Each day, and how far it is from the first:'
SELECT start::date AS day, round(deviation) AS deviation, rle_sparkline(series, 48) FROM days ORDER BY start;
\echo 'Days that stand out:'
TABLE alerts ORDER BY time;
\echo 'The first times that the device was on:'
SELECT during, count(*) OVER () AS "of" FROM pulses ORDER BY during LIMIT 4;
\echo 'The events most like its usual pulse:'
SELECT during, round(mean_error) AS error, count(*) OVER () AS "of" FROM lookalikes ORDER BY mean_error, 1 LIMIT 4;
\echo 'The first day again, after a late reading that is far too high:'
BEGIN;
INSERT INTO readings SELECT min(taken) + '1 second', 3 * :level FROM readings;
SELECT start::date AS day, round(deviation) AS deviation FROM days ORDER BY start LIMIT 1;
ROLLBACK;
