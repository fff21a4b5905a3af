-- Compares repeat maps all against all, lists each one's nearest relative, explains one pair, and
-- sorts the maps into families.
--
--   scripts/demo --example repeat_maps                      on a family of maps that it makes
--   scripts/demo --example repeat_maps -v file=maps.tsv     on your own
--
-- A line of the file is a name and a map. In a map every character is a repeat unit, unless the file
-- has units with spaces, tabs or commas between them. Add -v costs='{...}' to replace the costs below,
-- and -v k=5 for another number of families. Everything is kept in temporary tables.
\ir begin.psql
DROP TABLE IF EXISTS pg_temp.maps, pg_temp.distances, pg_temp.relatives, pg_temp.families;
\if :{?k}
\else
  \set k 3
\endif

-- A unit is copied or lost beside its twin far more easily than it changes or comes from nowhere.
\if :{?costs}
\else
  \set costs '{"ins": 20, "del": 20, "dup": 1, "cont": 1, "mut": 5}'
\endif

CREATE TEMP TABLE maps (name text PRIMARY KEY, map rleseries NOT NULL);

\if :{?file}
  \set load_kind series
  \set load_file :file
  \set load_options '--labels ' :options
  \ir load.psql
  -- A name that comes again gets a number.
  INSERT INTO maps
  SELECT concat_ws('/', name, nullif(row_number() OVER (PARTITION BY name ORDER BY ctid), 1)), series FROM loaded;
\else
  -- Three founders, each with three descendants in which one unit was copied and one changed.
  INSERT INTO maps
  VALUES ('north', 'AAABBCCCCDAAE'), ('south', 'ABBBBFFDDDDEE'), ('west', 'GGAACACACDHHHE');
  INSERT INTO maps
  SELECT name || '-' || child, rle_splice(copied, 4 * child + 1, 1, 'X')
  FROM maps, generate_series(1, 3) child,
       rle_splice(map, 3 * child, 0, rle_slice(map, 3 * child, 1)) copied;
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

\echo 'Families of maps, and the most typical of each:'
CREATE TEMP TABLE families AS
SELECT name, (dtw_cluster(map, :k, costs => :'costs', measure => 'eddc') OVER ()).* FROM maps;
SELECT cluster AS family, count(*) AS maps, min(name COLLATE "C") FILTER (WHERE is_medoid) AS typical,
       max(distance) AS farthest
FROM families GROUP BY cluster ORDER BY cluster;
