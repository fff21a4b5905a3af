-- Trackers through ATTACH, DETACH and later children. Against [0], a series [x] has distance x.
\set SHOW_CONTEXT never
\pset tuples_only on
\pset format unaligned
CREATE TABLE pt (id int, s rleseries) PARTITION BY RANGE (id);
CREATE TABLE pt1 PARTITION OF pt FOR VALUES FROM (0) TO (10);
INSERT INTO pt VALUES (1, '[1]');
SELECT dtw_track('pt', 's', 'drift', '[0]');

-- A staged table is filled before it is attached, whether it has the two columns or not.
CREATE TABLE pt2 (LIKE pt INCLUDING ALL);
CREATE TABLE pt3 (s rleseries, id int) PARTITION BY LIST (id);
CREATE TABLE pt3a PARTITION OF pt3 DEFAULT;
INSERT INTO pt2 VALUES (11, '[7]');
INSERT INTO pt3 VALUES ('[8]', 21);
SELECT dtw_track('pt2', 's', 'drift', '[0]'), dtw_track('pt3', 's', 'drift', '[0]');
ALTER TABLE pt ATTACH PARTITION pt2 FOR VALUES FROM (10) TO (20);
ALTER TABLE pt ATTACH PARTITION pt3 FOR VALUES FROM (20) TO (30);
SELECT id, drift FROM pt ORDER BY id;

-- Only the parent's tracker works: three rows, three appends.
SELECT dtw_stats_reset();
UPDATE pt SET s = rle_append(s, 0);
SELECT appends, edits, recomputes FROM dtw_stats();
SELECT dtw_track('pt2', 's', 'drift', '[5]');

-- Once detached, a table's own tracker takes over. One without its own goes stale until it gets one.
ALTER TABLE pt DETACH PARTITION pt1;
ALTER TABLE pt DETACH PARTITION pt2;
UPDATE pt1 SET s = '[5]' RETURNING drift;
UPDATE pt2 SET s = '[6]' RETURNING drift;
ALTER TABLE pt ATTACH PARTITION pt1 FOR VALUES FROM (0) TO (10);
UPDATE pt1 SET drift = NULL RETURNING drift;
ALTER TABLE pt ATTACH PARTITION pt2 FOR VALUES FROM (10) TO (20);

-- The parent is enabled only if its tracker fires for every row.
CREATE VIEW parent_enabled AS SELECT enabled FROM dtw_trackers WHERE tbl = 'pt'::regclass;
TABLE parent_enabled;
ALTER TABLE pt1 DISABLE TRIGGER "~dtw_track_drift";
TABLE parent_enabled;
ALTER TABLE pt1 ENABLE TRIGGER "~dtw_track_drift";

-- A change of the parent's tracker ends those of its partitions.
SELECT dtw_untrack('pt3', 'drift');
SELECT tbl FROM dtw_trackers WHERE tbl::text ^@ 'pt' ORDER BY 1;
SELECT dtw_track('pt', 's', 'drift', '[1]');
SELECT tbl FROM dtw_trackers WHERE tbl::text ^@ 'pt';
SELECT id, drift FROM pt WHERE id < 20 ORDER BY id;
DROP VIEW parent_enabled;
DROP TABLE pt;

-- A later child shows in the view, and is mended by tracking it too.
CREATE TABLE pa (id int, s rleseries);
SELECT dtw_track('pa', 's', 'drift', '[0]');
CREATE TABLE child () INHERITS (pa);
INSERT INTO child VALUES (1, '[2]');
SELECT enabled FROM dtw_trackers WHERE tbl = 'pa'::regclass;
SELECT dtw_track('child', 's', 'drift', '[0]');
SELECT enabled, (SELECT drift FROM pa) FROM dtw_trackers WHERE tbl = 'pa'::regclass;
UPDATE pa SET s = '[3]' RETURNING drift;
SELECT dtw_untrack('pa', 'drift');
SELECT count(*) FROM dtw_trackers WHERE tbl IN ('pa'::regclass, 'child'::regclass);

-- A column of one's own is never taken over.
SELECT dtw_track('child', 's', 'drift', '[0]');
DROP TABLE child, pa;

-- A forged trigger is left out of the list, and does not break it.
CREATE TABLE junk (s rleseries, d float8, st bytea);
SELECT dtw_track('junk', 's', 'real_one', '[0]');
SELECT format('CREATE TRIGGER %I BEFORE INSERT ON junk FOR EACH ROW WHEN (num_nulls(NEW.s, NEW.d, NEW.st) > 0)
               EXECUTE FUNCTION dtw_track_trigger(%s)', 'forged' || place, arguments)
FROM unnest(ARRAY[$$fast, '', '', '[1]'$$, $$'', '', '', '[1]'$$, $$dtw, far, '', '[1]'$$, $$dtw, '', '{', '[1]'$$,
                  $$dtw, '', '"\u0000"', '[1]'$$, $$dtw, '', '', '[1'$$, $$dtw, '', '', '[NULL]'$$])
     WITH ORDINALITY AS forged (arguments, place) \set ECHO none \gexec
\set ECHO all
SELECT * FROM dtw_trackers WHERE tbl = 'junk'::regclass;
DROP TABLE junk;
