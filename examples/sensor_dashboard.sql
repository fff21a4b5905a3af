-- From timestamped readings to a dashboard: a series a day, a distance that stays current, an
-- alert, matches as timestamps, and views for a read-only role.
--
--   scripts/demo --example sensor_dashboard
--   scripts/demo --example sensor_dashboard -v file=readings.csv -v step=100
--
-- The file is CSV with a header line and two columns, a timestamp and a value. `step` is the
-- smallest change that matters. Without a file, the readings are a made-up week of a kettle.
\set ON_ERROR_STOP on
\pset footer off
SET timezone = 'UTC';
\if :{?step}
\else
    \set step 100
\endif

CREATE TABLE readings (n bigserial, taken timestamptz, value float8);
\if :{?file}
    \set load '\\copy readings (taken, value) FROM ' :'file' ' (FORMAT csv, HEADER)'
    :load
\else
    -- Noisy readings at uneven times, and three boils a day. The element is weak on the last day.
    INSERT INTO readings (taken, value)
    SELECT taken, abs(hashint4(i) % 20) + CASE
               WHEN (minute - 420 - 7 * day) % 330 NOT BETWEEN 0 AND 3 OR minute < 420 + 7 * day
                    OR minute > 1200 THEN 0
               WHEN day < 6 THEN 2200
               ELSE 1500 END
    FROM generate_series(0, 7 * 2880 - 1) i,
         LATERAL (SELECT i / 2880, i % 2880 / 2) clock (day, minute),
         LATERAL (SELECT timestamptz '2024-03-04' + (30 * i + abs(hashint4(-i) % 25)) * interval '1 s')
             AS uneven (taken);
\endif

-- Sampling is irregular, so each reading becomes a run that lasts until the next one. Position p
-- of a day's series is then its second p - 1, and a long run costs no more than a short one.
-- Rounding away the noise is what makes the runs long.
CREATE TABLE days (day date PRIMARY KEY, signal rleseries);
INSERT INTO days
SELECT day, rle_quantize(rle_agg(value, until - since ORDER BY taken, n), :step)
FROM (SELECT day, n, taken, value,
             CASE WHEN row_number() OVER in_order = 1 THEN 0 ELSE second END AS since,
             lead(second, 1, 86400::bigint) OVER in_order AS until
      FROM readings,
           LATERAL (SELECT taken::date, floor(extract(epoch FROM taken::time))::bigint) t (day, second)
      WHERE taken IS NOT NULL AND value IS NOT NULL
      WINDOW in_order AS (PARTITION BY day ORDER BY taken, n)) held
GROUP BY day;

-- Every day's distance from the first, kept current by a trigger and indexed like any column.
SELECT signal AS usual FROM days ORDER BY day LIMIT 1 \gset
SELECT dtw_track('days', 'signal', 'deviation', reference => :'usual', metric => 'absolute') \gset
CREATE INDEX ON days (deviation);

\echo 'Each day, and how far it is from the first:'
SELECT day, rle_run_count(signal) AS runs, deviation, rle_sparkline(signal, 48) AS profile
FROM days ORDER BY day;

-- A dashboard reads these views, and nothing else.
CREATE VIEW alerts AS
SELECT day, deviation FROM days
WHERE deviation > 2 * (SELECT percentile_cont(0.5) WITHIN GROUP (ORDER BY deviation) FROM days);

CREATE VIEW chart AS
SELECT day + (start_pos - 1) * interval '1 s' AS time, value FROM days, rle_runs(signal);

CREATE VIEW pictures AS
SELECT day, dtw_svg(tracker.reference, signal, metric => tracker.metric) AS svg
FROM days, dtw_trackers tracker WHERE tracker.tbl = 'days'::regclass;

-- A pulse is off, on for any time at the first day's usual level, and off again.
SELECT value AS level FROM rle_runs(:'usual') GROUP BY value ORDER BY value = 0, sum(length) DESC LIMIT 1 \gset
CREATE VIEW pulses AS
SELECT day + start_pos * interval '1 s' AS switched_on,
       day + (end_pos - 1) * interval '1 s' AS switched_off
FROM days, dtw_search(ARRAY[0, :level, 0]::rleseries, signal, cutoff => abs(:level) / 2.0, metric => 'absolute');

DO $$ BEGIN CREATE ROLE dashboard; EXCEPTION WHEN duplicate_object THEN NULL; END $$;
GRANT SELECT ON alerts, chart, pictures, pulses TO dashboard;

SET ROLE dashboard;
\echo 'Days more than twice as far as the median day:'
TABLE alerts ORDER BY day;
\echo 'The first pulses, as timestamps:'
TABLE pulses ORDER BY switched_on LIMIT 4;
\echo 'The first points of a step chart:'
TABLE chart ORDER BY time LIMIT 4;
RESET ROLE;

\echo 'A new day, as readings arrive. Each UPDATE pays only for what it appends:'
INSERT INTO days SELECT max(day) + 1, '[0*25200]' FROM days RETURNING day AS today \gset
SELECT dtw_stats_reset() \gset
UPDATE days SET signal = rle_append(signal, :level, 240) WHERE day = :'today' RETURNING day, deviation;
UPDATE days SET signal = rle_append(signal, 0, 3600) WHERE day = :'today' RETURNING day, deviation;
SELECT appends, recomputes FROM dtw_stats();
