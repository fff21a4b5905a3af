-- A tour on PostgreSQL's own time-zone data: each zone's UTC offset, day by day since 1970.
-- scripts/demo runs it.
\pset footer off
SET timezone = 'UTC';

\echo
\echo 'Loading the UTC offset of each city at noon, for every day from 1970 to 2024...'
\timing on
CREATE TABLE zones AS
SELECT name,
       (SELECT rle_agg(date_part('epoch', noon - (noon AT TIME ZONE name)::timestamp) / 3600 ORDER BY noon)
        FROM generate_series(timestamp '1970-01-01 12:00', '2024-12-31 12:00', '1 day') noon
       ) AS offsets
FROM pg_timezone_names
WHERE name ~ '^(Europe|Atlantic)/';
\timing off

SELECT count(*) AS zones, sum(rle_length(offsets)) AS readings, sum(rle_run_count(offsets)) AS runs,
       pg_size_pretty(sum(pg_column_size(offsets))) AS stored
FROM zones;

\echo 'Whose clock history is most like Lisbon''s?'
\timing on
SELECT name, round(distance::numeric, 2) AS distance, rle_sparkline(offsets, 55) AS "1970 to 2024"
FROM (SELECT name, offsets,
             offsets <-> (SELECT offsets FROM zones WHERE name = 'Europe/Lisbon') AS distance
      FROM zones ORDER BY distance, name LIMIT 8) nearest;
\timing off
