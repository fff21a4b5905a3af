-- PostgreSQL's own time-zone data: each zone's UTC offset at noon of every day from 1970 to 2024.
-- It is the last part of the tour. Each run replaces the schema time_zones.
\ir begin.psql
SET timezone = 'UTC';
DROP SCHEMA IF EXISTS time_zones CASCADE;
CREATE SCHEMA time_zones;
SELECT set_config('search_path', 'time_zones, ' || current_setting('search_path'), false) \gset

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

SELECT offsets AS lisbon FROM zones WHERE name = 'Europe/Lisbon' \gset
\echo 'Whose clocks have moved most like Lisbon''s?'
SELECT name, round(distance::numeric, 1) AS distance
FROM (SELECT name, offsets <-> :'lisbon' AS distance FROM zones ORDER BY distance LIMIT 4) AS nearest;

\echo 'The same by edit distance with duplications and contractions (EDDC), on one label a year: its highest offset.'
\echo 'Repeating a year costs 1, and changing one costs 5.'
CREATE TABLE years AS
SELECT name, rle_agg((SELECT max(value) FROM rle_runs(rle_slice(offsets, 1 + y * 365 + y / 4, 365)))::text
                     ORDER BY y) AS highest
FROM zones, generate_series(0, 54) y GROUP BY name;
SELECT other.name, other.highest,
       eddc(lisbon.highest, other.highest, '{"dup": 1, "cont": 1, "mut": 5, "ins": 20, "del": 20}')
FROM years lisbon, years other WHERE lisbon.name = 'Europe/Lisbon'
ORDER BY eddc, other.name LIMIT 4;
