-- The tour that scripts/demo runs: on readings that it makes, or with -v file=PATH on yours.
\ir begin.psql
\echo
\if :{?file}
    \echo '1. Readings in. These are from' :'file'
\else
    \echo '1. Readings in. These are made up: two weeks of a kettle, as its smart plug would log them.'
\endif
\ir sensor_readings.psql
\ir sensor_events.psql
SELECT count(*) AS readings, min(taken) AS first, max(taken) AS last FROM readings;
\echo 'rle_rollup keeps a series for each day, with an element a second, stored as runs.'
SELECT count(*) AS days, sum(rle_length(series)) AS elements, sum(rle_run_count(series)) AS runs,
       pg_size_pretty(sum(pg_column_size(series))) AS stored
FROM days;

\echo '2. Events as timestamps. dtw_find looks for one typical pulse, faster or slower.'
SELECT lower(during) AS "from", upper(during) AS "to", round(mean_error) AS "mean error", count(*) OVER () AS "of"
FROM lookalikes ORDER BY during LIMIT 4;

\echo '3. A distance that follows inserts. dtw_track keeps each day''s distance from the average day.'
\echo '   The device is left on for ten minutes, on the first day, and a plain INSERT reports it late:'
SELECT round(deviation) AS before FROM days ORDER BY start LIMIT 1 \gset
BEGIN;
INSERT INTO readings
SELECT (SELECT min(taken) FROM readings) + second * interval '1 s', 2 * :level FROM generate_series(1, 600) AS second;
SELECT start::date AS day, :before AS "distance before", round(deviation) AS after FROM days ORDER BY start LIMIT 1;
ROLLBACK;

\echo '4. Kinds of day. dtw_cluster sorts the days into three; all are drawn on one scale.'
SELECT to_char(start, 'Dy DD Mon') AS day, (kind).cluster AS kind, "midnight to midnight"
FROM (SELECT start, dtw_cluster(series, 3, metric => 'absolute') OVER () AS kind
      FROM (TABLE days ORDER BY start LIMIT 60) AS some_days) AS kinds
JOIN pictures USING (start) ORDER BY start;

\echo '5. Real data: the history of clocks, from PostgreSQL''s own time zones.'
\ir time_zones.sql

\echo 'Next: scripts/demo FILE runs this on your own readings, and scripts/demo --psql leaves you at a prompt.'
\echo 'docs/install.md puts it on your server.'
