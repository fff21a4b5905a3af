-- Compares repeat maps all against all, lists each one's nearest relative, and explains one pair.
--
--   psql -f examples/repeat_maps.sql                      on a family of maps that it makes
--   psql -v file=maps.tsv -f examples/repeat_maps.sql     on your own
--
-- A line of the file is a name, a tab and a map. In a map every character is a repeat unit, unless
-- the file has a map with spaces in it: then the units are the words. Add -v costs='{...}' to
-- replace the costs below. Everything is kept in temporary tables.
\set ON_ERROR_STOP on
\pset footer off
SET client_min_messages = warning;
CREATE EXTENSION IF NOT EXISTS pg_timewarp;

-- A unit is copied or lost beside its twin far more easily than it changes or comes from nowhere.
\if :{?costs}
\else
  \set costs '{"ins": 20, "del": 20, "dup": 1, "cont": 1, "mut": 5}'
\endif

CREATE TEMP TABLE maps (name text PRIMARY KEY, map rleseries NOT NULL);

\if :{?file}
  -- psql reads the file, so the server needs no access to it.
  \set content `cat -- :'file'`
  INSERT INTO maps
  SELECT name, CASE WHEN bool_or(units LIKE '% %') OVER ()
                    THEN regexp_split_to_array(units, ' +')::rleseries
                    ELSE rle_from_text(units) END
  FROM regexp_split_to_table(:'content', E'\r?\n') line,
       split_part(line, E'\t', 1) name, btrim(nullif(split_part(line, E'\t', 2), '')) units
  WHERE line <> '';
\else
  -- Three founders, each with three descendants in which one unit was copied and one changed.
  INSERT INTO maps
  VALUES ('north', 'AAABBCCCCDAAE'), ('south', 'ABBBBFFDDDDEE'), ('west', 'GGAACACACDHHHE');
  INSERT INTO maps
  SELECT name || '-' || child, rle_splice(copied, 4 * child + 1, 1, 'X')
  FROM maps, generate_series(1, 3) child,
       rle_splice(map, 3 * child, 0, rle_slice(map, 3 * child, 1)) copied;
\endif

SELECT count(*) = 0 AS no_maps FROM maps \gset
\if :no_maps
  DO $$ BEGIN RAISE 'the file is missing or has no maps'; END $$;
\endif

SELECT count(*) AS maps, min(rle_length(map)) AS shortest, max(rle_length(map)) AS longest FROM maps;

-- One query for all pairs, so that the costs are prepared once, and so is each map.
-- With costs that are the same both ways, a.name < b.name would halve the work.
CREATE TEMP TABLE distances AS
SELECT a.name AS source, b.name AS target, eddc(a.map, b.map, :'costs') AS distance
FROM maps a, maps b;

\echo 'The corner of the distance matrix:'
WITH shown AS (SELECT name FROM maps ORDER BY name COLLATE "C" LIMIT 12)
SELECT source, string_agg(format('%4s', distance), ' ' ORDER BY target COLLATE "C") AS distances
FROM distances
WHERE source IN (TABLE shown) AND target IN (TABLE shown)
GROUP BY source ORDER BY source COLLATE "C";

\echo 'The nearest relative of each map:'
CREATE TEMP TABLE relatives AS
SELECT DISTINCT ON (source) source AS name, target AS relative, distance
FROM distances
WHERE source <> target
ORDER BY source, distance, target COLLATE "C";
SELECT * FROM relatives ORDER BY name COLLATE "C";

\echo 'How the closest pair that differs is related:'
SELECT source, target, script.*
FROM (SELECT * FROM distances WHERE distance > 0
      ORDER BY distance, source COLLATE "C", target COLLATE "C" LIMIT 1) pair
JOIN maps a ON a.name = source
JOIN maps b ON b.name = target,
LATERAL eddc_script(a.map, b.map, :'costs') script
ORDER BY step;
