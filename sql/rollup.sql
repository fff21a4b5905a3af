-- A table of series that follows a table of readings.
SET timezone = 'UTC';
SET datestyle = ISO;
SET intervalstyle = postgres;
CREATE TABLE readings (device text, at timestamptz, watts numeric, working boolean, note text);
INSERT INTO readings VALUES ('kettle', '2024-01-01 02:00', 5, true), ('kettle', '2024-01-01 20:30', 8, false);
SELECT rle_rollup('days', 'readings', 'at', '{watts}', '1 hour', '1 day', '{device}');
CREATE INDEX ON readings (device, at);
SELECT rle_rollup('"Last six"', 'readings', 'at', '{working}', '1 hour', '6 hours', '{device}', latest => true);
SELECT * FROM rle_rollups ORDER BY span;
-- Against [0] the distance is the sum of the series.
SELECT dtw_track('days', 'series', 'energy', '[0]', metric => 'absolute');
CREATE VIEW shown AS SELECT device, start, series, energy FROM days ORDER BY 1, 2;
TABLE shown;
TABLE "Last six";

-- Monday is filled to its end, Tuesday has no row, and Wednesday starts with Monday's last reading.
INSERT INTO readings VALUES ('kettle', '2024-01-03 03:00', 1, true), ('lamp', '2024-01-03 00:10', NULL, true);
TABLE shown;
TABLE "Last six" ORDER BY 1;
-- A late reading reaches into the next row. A repeated one is averaged.
INSERT INTO readings VALUES ('kettle', '2024-01-01 23:00', 2), ('kettle', '2024-01-01 02:00', 6);
TABLE shown;
UPDATE readings SET device = 'lamp' WHERE watts = 1;
TABLE shown;
DELETE FROM readings WHERE device = 'kettle' AND watts > 5;
TABLE shown;

-- A bad reading fails its statement, and nothing else.
INSERT INTO readings VALUES ('lamp', '2024-01-03 05:00', 1), ('lamp', '2020-01-01', 'NaN');
INSERT INTO readings VALUES ('lamp', 'infinity', 1);
INSERT INTO readings VALUES ('lamp', '200000-01-01', 1);
UPDATE readings SET watts = 1e400;
-- One that came in while the triggers were off can be deleted.
ALTER TABLE readings DISABLE TRIGGER rle_rollup_days_insert;
INSERT INTO readings VALUES ('lamp', 'infinity', 1), ('lamp', '2024-01-03 04:00', 3);
SELECT rollup, enabled FROM rle_rollups ORDER BY span;
ALTER TABLE readings ENABLE TRIGGER rle_rollup_days_insert;
SELECT rle_rollup_refresh('days');
DELETE FROM readings WHERE at = 'infinity';
SELECT rle_rollup_refresh('days');
TABLE shown;

-- Any name can change.
CREATE SCHEMA moved;
ALTER TABLE readings RENAME at TO "When";
ALTER TABLE readings RENAME device TO plug;
ALTER TABLE readings RENAME TO log;
ALTER TABLE days RENAME series TO signal;
ALTER TABLE days SET SCHEMA moved;
INSERT INTO log VALUES ('lamp', '2024-01-03 05:00', 4);
SELECT * FROM shown WHERE device = 'lamp';
SELECT rollup, source, time_column, key_columns FROM rle_rollups ORDER BY span;
TRUNCATE log;
SELECT count(*) FROM shown;

-- What is in use is not dropped by accident, and CASCADE leaves no trigger behind.
CREATE VIEW triggers AS SELECT tgrelid::regclass AS on_table, count(*) FROM pg_trigger
WHERE tgfoid = 'rle_rollup_trigger'::regproc GROUP BY 1 ORDER BY 1;
\set VERBOSITY sqlstate
SET client_min_messages = error;
ALTER TABLE log DROP note;
ALTER TABLE log DROP watts;
ALTER TABLE log ALTER watts TYPE float8;
DROP TABLE "Last six";
SELECT rle_rollup_drop('moved.days');
TABLE triggers;
DROP TABLE "Last six" CASCADE;
ALTER TABLE log DROP watts CASCADE;
TABLE triggers;
SELECT rle_rollup('a', 'log', 'When', '{working}', '1 s', '1 minute'), rle_rollup('b', 'log', 'When', '{plug}', '1 s', '1 s');
ALTER TABLE a DROP step CASCADE;
SELECT rle_rollup_drop('b');
TABLE triggers;
-- A rollup outlives its source as a plain table.
SELECT rle_rollup('kept', 'log', 'When', '{working}', '1 s', '1 minute');
INSERT INTO log VALUES ('lamp', '2024-01-03 05:00:02', true);
DROP TABLE log;
SELECT *, (SELECT count(*) FROM triggers) AS triggers, (SELECT count(*) FROM rle_rollups) AS rollups FROM kept;
\set VERBOSITY default

-- Every type of value; keys that are equal though written differently; a temporary source.
CREATE TYPE mood AS ENUM ('calm', 'angry');
CREATE DOMAIN moment AS timestamptz;
CREATE TEMP TABLE kinds (key numeric, at moment, i2 int2, i4 int4, i8 int8, f4 float4, padded char(4), mood mood);
SELECT count(rle_rollup('of_' || c, 'kinds', 'at', ARRAY[c], '1 s', '1 minute', '{key}'))
FROM unnest('{i2, i4, i8, f4, padded, mood}'::name[]) AS c;
INSERT INTO kinds VALUES (1.0, '2024-01-01', 1, 2, 3, 0.5, 'ab', 'calm'), (1.00, '2024-01-01 00:00:02', -1, -2, -3, 4, 'c', 'angry');
SELECT of_i2.series, of_i4.series, of_i8.series, of_f4.series, of_padded.series, of_mood.series
FROM of_i2, of_i4, of_i8, of_f4, of_padded, of_mood;
UPDATE kinds SET padded = '';

-- A day of 23 hours, whose last slot is cut short, and one of 25.
CREATE TEMP TABLE clock (at timestamptz, v float8, local timestamp);
SELECT rle_rollup('berlin', 'clock', 'at', '{v}', '2 hours', '1 day', quantize => 0.1, time_zone => 'Europe/Berlin');
INSERT INTO clock VALUES ('2024-03-31 21:59Z', 1.04), ('2024-03-31 22:00Z', 2), ('2024-10-27 22:59Z', 3);
SELECT start, series FROM berlin ORDER BY 1;

-- Partitions that come and go fire no trigger.
CREATE TABLE parted (at timestamptz, v float8) PARTITION BY RANGE (at);
SELECT rle_rollup('whole', 'parted', 'at', '{v}', '6 hours', '1 day');
CREATE TABLE early PARTITION OF parted FOR VALUES FROM (MINVALUE) TO ('2024-01-02');
INSERT INTO early VALUES ('2024-01-01 07:00', 1);
CREATE TABLE late AS SELECT timestamptz '2024-01-02 07:00' AS at, 2::float8 AS v;
ALTER TABLE parted ATTACH PARTITION late DEFAULT;
SELECT start, series FROM whole ORDER BY 1;
ALTER TABLE parted DETACH PARTITION early;
INSERT INTO early VALUES ('2024-01-01 19:00', 9);
SELECT rle_rollup_refresh('whole');
SELECT start, series FROM whole ORDER BY 1;
SELECT rle_rollup_drop('whole');

\set SHOW_CONTEXT never
SELECT rle_rollup('bad', 'clock', 'at', '{v}', '0', '1 day');
SELECT rle_rollup('bad', 'clock', 'at', '{v}', '1 month', '1 year');
SELECT rle_rollup('bad', 'clock', 'at', '{v}', '1 day', '1 year');
SELECT rle_rollup('bad', 'clock', 'at', '{v}', '7 minutes', '1 hour');
SELECT rle_rollup('bad', 'clock', 'at', '{v}', '1 microsecond', '7 days');
SELECT rle_rollup('bad', 'clock', 'local', '{v}', '1 s', '1 day');
SELECT rle_rollup('bad', 'clock', 'at', '{local}', '1 s', '1 day');
SELECT rle_rollup('bad', 'clock', 'at', '{w}', '1 s', '1 day');
SELECT rle_rollup('bad', 'clock', 'at', '{}', '1 s', '1 day');
SELECT rle_rollup('bad', 'clock', 'at', '{v}', '1 s', '1 day', time_zone => 'Mars/Olympus');
SELECT rle_rollup('bad', 'clock', 'at', '{v}', '1 s', '1 day', quantize => 'NaN');
SELECT rle_rollup('bad', 'kinds', 'at', '{mood}', '1 s', '1 day', quantize => 1);
SELECT rle_rollup('bad', 'triggers', 'at', '{v}', '1 s', '1 day');
SELECT rle_rollup('public.bad', 'clock', 'at', '{v}', '1 s', '1 day');
SELECT rle_rollup_refresh('clock');

DROP SCHEMA moved CASCADE;
DROP VIEW triggers;
DROP TABLE a, kept, parted, early, kinds, clock;
DROP TYPE mood, moment;
