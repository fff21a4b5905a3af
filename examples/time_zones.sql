-- A tour on PostgreSQL's own time-zone data: each zone's UTC offset, day by day since 1970.
-- scripts/demo runs it.
\set ON_ERROR_STOP on
\pset footer off
SET timezone = 'UTC';

\echo
\echo 'Loading the UTC offset at noon of every day from 1970 to 2024, around Europe...'
CREATE TABLE zones AS
SELECT name,
       (SELECT rle_agg(date_part('epoch', noon - (noon AT TIME ZONE name)::timestamp) / 3600
                       ORDER BY noon)
        FROM generate_series(timestamp '1970-01-01 12:00', '2024-12-31 12:00', '1 day') noon
       ) AS offsets
FROM pg_timezone_names
WHERE name ~ '^(Europe|Atlantic)/';

-- Many names share one history. Series can be compared and joined like any other value.
DELETE FROM zones USING zones twin
WHERE zones.offsets = twin.offsets
  AND (twin.name ~ 'Lisbon|London|Paris', twin.name) > (zones.name ~ 'Lisbon|London|Paris', zones.name);

SELECT count(*) AS histories, sum(rle_length(offsets)) AS readings,
       sum(rle_run_count(offsets)) AS runs, pg_size_pretty(sum(pg_column_size(offsets))) AS stored
FROM zones;
SELECT offsets AS lisbon FROM zones WHERE name = 'Europe/Lisbon' \gset

\timing on
\echo 'Nearest neighbours: whose clock history is most like Lisbon''s?'
SELECT name, round((offsets <-> :'lisbon')::numeric, 1) AS distance,
       rle_sparkline(offsets, 55) AS "1970 to 2024"
FROM zones ORDER BY offsets <-> :'lisbon' LIMIT 6;

\echo
\echo 'Substring search: where did clocks go from UTC+2 to +3 and on to +4, however long each lasted?'
SELECT name, date '1970-01-01' + start_pos::int AS "to +3", date '1970-01-01' + end_pos::int - 1 AS "to +4"
FROM zones, dtw_search('[2, 3, 4]', offsets, cutoff => 0)
ORDER BY 3, name LIMIT 4;

\echo
\echo 'EDDC: one label a year, its highest offset. Repeating a year is cheap, and changing it is not.'
\timing off
CREATE TABLE years AS
SELECT name, rle_agg((SELECT max(value) FROM rle_runs(rle_slice(offsets, 1 + y * 365 + y / 4, 365)))::text
                     ORDER BY y) AS highest
FROM zones, generate_series(0, 54) y GROUP BY name;
\timing on
SELECT other.name, other.highest,
       eddc(lisbon.highest, other.highest, '{"dup": 1, "cont": 1, "mut": 5, "ins": 20, "del": 20}')
FROM years lisbon, years other WHERE lisbon.name = 'Europe/Lisbon'
ORDER BY eddc, other.name LIMIT 4;

\echo
\echo 'Tracking: a column that follows edits. London moves to UTC+2 for a year; the UPDATE pays for that alone.'
\timing off
SELECT dtw_track('zones', 'offsets', 'from_lisbon', reference => :'lisbon') \gset
SELECT name, from_lisbon FROM zones WHERE name = 'Europe/London';
\timing on
UPDATE zones SET offsets = rle_append(offsets, 2, 365) WHERE name = 'Europe/London'
RETURNING name, from_lisbon;
\timing off
