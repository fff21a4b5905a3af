-- From timestamped readings to a dashboard that plain INSERTs keep current.
--
--   scripts/demo --example sensor_dashboard [-v file=readings.csv] [-v step=10] [-v dates=DMY]
--
-- The file has a time column, and a value that is near 0 while the device is off; -v column=NAME
-- chooses among several. Without a file, the readings are two made-up weeks of a kettle. `step` is the
-- smallest change that matters. Each run replaces the schema sensor_dashboard.
\ir begin.psql
\ir sensor_readings.psql
\ir sensor_events.psql

CREATE VIEW chart AS
SELECT greatest(time, lower(times)) AS time, value FROM known, days, rle_points(series, start, step, 1000);
CREATE VIEW alerts AS
SELECT start AS time, deviation AS value FROM days
WHERE deviation > 2 * (SELECT percentile_disc(0.75) WITHIN GROUP (ORDER BY deviation) FROM days);

DO $$ BEGIN CREATE ROLE dashboard; EXCEPTION WHEN duplicate_object THEN NULL; END $$;
GRANT USAGE ON SCHEMA sensor_dashboard TO dashboard;
GRANT SELECT ON chart, alerts, pulses, lookalikes TO dashboard;

\echo 'Each day, and how far it is from the average day:'
SELECT start::date AS day, round(deviation) AS deviation, "midnight to midnight"
FROM days JOIN pictures USING (start) ORDER BY start;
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
