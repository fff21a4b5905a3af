\set SHOW_CONTEXT never
CREATE TABLE sensors (id integer PRIMARY KEY, signal rleseries, note text);
INSERT INTO sensors VALUES (1, '[1,2,3]'), (2, '[1,2,7]'), (3, NULL), (4, '[]');

-- dtw_track adds the column and fills it.
SELECT dtw_track('sensors', 'signal', 'drift', '[1,2,3]');
SELECT id, signal, drift FROM sensors ORDER BY id;
SELECT * FROM dtw_trackers;
SELECT attstorage FROM pg_attribute WHERE attrelid = 'sensors'::regclass AND attname = 'drift_state';

-- An append costs one column: three cells.
SELECT dtw_stats_reset();
UPDATE sensors SET signal = rle_append(signal, 6) WHERE id = 2 RETURNING signal, drift;
SELECT appends, edits, recomputes, cells FROM dtw_stats();

-- It does so without the cache too, from the state in the row.
SET timewarp.cache_size = 0;
UPDATE sensors SET signal = rle_append(signal, 15) WHERE id = 2 RETURNING signal, drift;
SELECT * FROM dtw_stats();
RESET timewarp.cache_size;

-- Writes that leave the series alone count for nothing, and values written by hand do not last.
SELECT dtw_stats_reset();
UPDATE sensors SET note = 'checked';
UPDATE sensors SET signal = signal || '[]'::rleseries;
UPDATE sensors SET drift = 99, drift_state = '\x01';
SELECT id, drift, drift_state IS NULL AS no_state FROM sensors ORDER BY id;
SELECT appends, edits, recomputes, cells FROM dtw_stats();
INSERT INTO sensors SELECT 5, '[1,2,4]', NULL, drift, drift_state FROM sensors WHERE id = 1
RETURNING drift;

-- Runs are not expanded.
UPDATE sensors SET signal = rle_append(signal, 4, 999999999999) WHERE id = 5 RETURNING drift;
UPDATE sensors SET signal = rle_splice(signal, 3, 999999999975, '[3]') WHERE id = 5
RETURNING signal, drift;

-- A second call replaces the tracker, also under an index and a view.
CREATE INDEX ON sensors (drift);
CREATE VIEW alerts AS SELECT id, drift FROM sensors WHERE drift > 1;
SELECT dtw_track('sensors', 'signal', 'drift', '[1,2,7]', metric => 'absolute');
SELECT * FROM alerts ORDER BY id;
DROP VIEW alerts;

-- Renamed columns and tables go on working. A column in use cannot be dropped or retyped.
ALTER TABLE sensors RENAME signal TO trace;
ALTER TABLE sensors RENAME drift TO gap;
ALTER TABLE sensors RENAME TO probes;
UPDATE probes SET trace = '[1,2,9]' WHERE id = 1 RETURNING gap;
SELECT dtw_track('probes', 'trace', 'gap', '[9]', measure => 'substring');
SELECT tbl, series, distance, measure, state FROM dtw_trackers;
ALTER TABLE probes DROP COLUMN trace;
ALTER TABLE probes DROP COLUMN drift_state;
ALTER TABLE probes ALTER COLUMN gap TYPE real;

-- dtw_untrack leaves the distances.
SELECT dtw_untrack('probes', 'gap');
UPDATE probes SET trace = '[0]' WHERE id = 1 RETURNING *;
SELECT dtw_untrack('probes', 'gap');
DROP TABLE probes;

-- Quoted names in another schema, no key, a domain, a reference for each row, and every measure.
CREATE SCHEMA "My Lab";
CREATE DOMAIN "My Lab".bases AS rleseries;
CREATE TABLE "My Lab"."Reads %s" ("the ""read""" "My Lab".bases, "Ref" rleseries);
\set reads '"My Lab"."Reads %s"'
INSERT INTO :reads VALUES ('TACCCGT', 'ACG');
SELECT dtw_track(:'reads', 'the "read"', 'By ' || measure, reference_column => 'Ref',
                 measure => measure,
                 costs => CASE WHEN measure >= 'eddc' THEN '{"ins": 5, "del": 5}'::jsonb END)
FROM unnest(enum_range(NULL::track_measure)) AS measure;
\set distances '"By dtw", "By substring", "By eddc", "By edit"'
SELECT :distances FROM :reads;
SELECT dtw_stats_reset();
UPDATE :reads SET "the ""read""" = "the ""read""" || 'T'::rleseries RETURNING :distances;
SELECT appends, edits, recomputes FROM dtw_stats();
UPDATE :reads SET "Ref" = 'TACGT' RETURNING :distances;
UPDATE :reads SET "Ref" = NULL RETURNING :distances;
SET client_min_messages = warning;
DROP SCHEMA "My Lab" CASCADE;
RESET client_min_messages;

-- Partitions: made before and after, attached with another column order, and rows that move.
CREATE TABLE fleet (site integer, signal rleseries) PARTITION BY LIST (site);
CREATE TABLE fleet_1 PARTITION OF fleet FOR VALUES IN (1);
INSERT INTO fleet VALUES (1, '[1]');
SELECT dtw_track('fleet', 'signal', 'drift', '[0]');
CREATE TABLE fleet_2 PARTITION OF fleet FOR VALUES IN (2);
CREATE TABLE fleet_3 (drift_state bytea, drift float8, signal rleseries, site integer);
ALTER TABLE fleet ATTACH PARTITION fleet_3 FOR VALUES IN (3);
INSERT INTO fleet VALUES (2, '[2]'), (3, '[3]');
UPDATE fleet SET signal = rle_append(signal, 4) WHERE site = 3;
UPDATE fleet SET site = 3, signal = '[7]' WHERE site = 1;
SELECT tableoid::regclass, signal, drift FROM fleet ORDER BY drift;
SELECT tbl, distance FROM dtw_trackers;
SELECT dtw_untrack('fleet', 'drift');
DROP TABLE fleet;

-- Mistakes.
CREATE TABLE t (s rleseries, n integer, g rleseries GENERATED ALWAYS AS (s) STORED, e_state text);
CREATE VIEW v AS SELECT s FROM t;
SELECT dtw_track('t', 's', 'd', coalesce((SELECT s FROM t), '[1]'));
\set VERBOSITY sqlstate
SELECT dtw_track('t', 's', 'd');
SELECT dtw_track('t', 's', 'd', '[1]', 's');
SELECT dtw_track('t', NULL, 'd', '[1]');
SELECT dtw_track('t', 'missing', 'd', '[1]');
SELECT dtw_track('t', 'n', 'd', '[1]');
SELECT dtw_track('t', 'g', 'd', '[1]');
SELECT dtw_track('t', 's', 'd', reference_column => 'g');
SELECT dtw_track('t', 's', 'n', '[1]');
SELECT dtw_track('t', 's', 'e', '[1]');
SELECT dtw_track('t', 's', repeat('d', 60)::name, '[1]');
SELECT dtw_track('v', 's', 'd', '[1]');
SELECT dtw_track('t', 's', 'd', '[]', measure => 'substring');
SELECT dtw_track('t', 's', 'd', 'AC', metric => 'squared');
SELECT dtw_track('t', 's', 'd', 'AC', metric => 'mismatch', costs => '{}');
SELECT dtw_track('t', 's', 'd', 'AC', measure => 'edit', metric => 'mismatch');
SELECT dtw_track('t', 's', 'd', 'AC', measure => 'eddc', costs => '{"swap": 1}');
CREATE TABLE child () INHERITS (t);
SELECT dtw_track('t', 's', 'd', '[1]');
DROP TABLE child;

-- A write whose distance is an error fails as the plain function does.
SELECT dtw_track('t', 's', 'd', '[1]');
INSERT INTO t VALUES ('AC');
INSERT INTO t VALUES ('[1e200]');
DROP VIEW v;
DROP TABLE t;
