\set SHOW_CONTEXT never
CREATE TABLE readings (id integer PRIMARY KEY, signal rleseries);
SELECT dtw_track('readings', 'signal', 'drift', '[0]');

-- Every way of writing a row. Against [0], the distance is the length of the series as a vector.
INSERT INTO readings VALUES (1, '[3]');
COPY readings (id, signal, drift) FROM stdin;
2	[6,8]	-1
\.
INSERT INTO readings VALUES (1, '[4]'), (3, '[5]')
ON CONFLICT (id) DO UPDATE SET signal = readings.signal || excluded.signal;
MERGE INTO readings USING (VALUES (3, '[12]'::rleseries), (4, '[7]')) AS new (id, more)
    ON readings.id = new.id
WHEN MATCHED THEN UPDATE SET signal = signal || more
WHEN NOT MATCHED THEN INSERT VALUES (new.id, more);
SELECT id, signal, drift FROM readings ORDER BY id;

-- What a rollback leaves in the cache does no harm.
BEGIN;
UPDATE readings SET signal = rle_append(signal, 100) WHERE id = 1;
ROLLBACK;
BEGIN;
UPDATE readings SET signal = rle_append(signal, 12) WHERE id = 1 RETURNING drift;
SAVEPOINT before;
UPDATE readings SET signal = rle_splice(signal, 1, 1, '[50]') WHERE id = 1;
ROLLBACK TO before;
UPDATE readings SET signal = rle_append(signal, 84) WHERE id = 1 RETURNING signal, drift;
COMMIT;

-- The table's own triggers come first, and see the caller's search_path while rows are filled.
CREATE FUNCTION tidy() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    NEW.signal := rle_quantize(NEW.signal, 10);
    NEW.drift := -1;
    RETURN NEW;
END $$;
CREATE TRIGGER zzz_tidy BEFORE INSERT OR UPDATE ON readings FOR EACH ROW EXECUTE FUNCTION tidy();
INSERT INTO readings VALUES (5, '[29,41]') RETURNING signal, drift;
UPDATE readings SET id = id WHERE id = 4 RETURNING signal, drift;
BEGIN;
SELECT dtw_track('readings', 'signal', 'drift', '[0]');
SELECT id, signal, drift FROM readings WHERE id = 3;
ROLLBACK;
DROP FUNCTION tidy CASCADE;

-- While the trigger is off, anything may be written. The next write of the row puts it right.
ALTER TABLE readings DISABLE TRIGGER USER;
UPDATE readings SET signal = '[8]' WHERE id = 1;
UPDATE readings SET drift_state = set_byte(drift_state, length(drift_state) - 10, 77) WHERE id = 2;
UPDATE readings SET drift_state = (SELECT drift_state FROM readings WHERE id = 4) WHERE id = 3;
UPDATE readings SET drift = -1 WHERE id = 4;
UPDATE readings SET drift_state = NULL WHERE id = 5;
SELECT enabled FROM dtw_trackers;
ALTER TABLE readings ENABLE TRIGGER USER;
SET timewarp.cache_size = 0;
SELECT dtw_stats_reset();
UPDATE readings SET signal = rle_append(signal, 0) WHERE id <> 4;
UPDATE readings SET id = id WHERE id = 4;
SELECT id, signal, drift FROM readings ORDER BY id;
SELECT appends, edits, recomputes FROM dtw_stats();
RESET timewarp.cache_size;
DROP TABLE readings;

-- Thousands of seeded edits, with a cache that is roomy, then too small for all the rows, then off.
CREATE FUNCTION wave(length integer) RETURNS rleseries LANGUAGE sql
RETURN (SELECT coalesce(rle_agg(sin(i / 9.0) + random() / 3), '[]')
        FROM generate_series(1, length) AS i);
SELECT setseed(0.5);
CREATE TABLE edited AS SELECT id, wave(150) AS base, wave(200) AS s FROM generate_series(1, 3) AS id;
SELECT dtw_track('edited', 's', measure::name, reference_column => 'base', measure => measure)
FROM unnest('{dtw,substring,edit}'::track_measure[]) AS measure;
CREATE FUNCTION wrong_after(edits integer) RETURNS integer LANGUAGE plpgsql AS $$
DECLARE
    wrong integer := 0;
    r edited;
BEGIN
    FOR i IN 1..edits LOOP
        UPDATE edited
        SET s = rle_splice(s, least(1 + (random() * 1.3 * rle_length(s))::bigint, rle_length(s) + 1),
                           (random() * 3)::bigint, wave((random() * 2.4)::integer))
        WHERE id = 1 + i / 7 % 3 RETURNING * INTO r;
        IF abs(r.dtw - dtw(r.base, r.s)) > 1e-12 * r.dtw
            OR abs(r.substring - dtw_substring(r.base, r.s)) > 1e-12 * r.substring
            OR r.edit <> rle_edit_distance(r.base, r.s) THEN
            wrong := wrong + 1;
        END IF;
    END LOOP;
    RETURN wrong;
END $$;
SELECT dtw_stats_reset();
SELECT wrong_after(1500);
SELECT appends > 300 AS appends, edits > 3000 AS edits, cache_entries >= 9 AS cached FROM dtw_stats();
SET timewarp.cache_size = '32kB';
SELECT wrong_after(400);
SELECT cache_entries BETWEEN 1 AND 8 AS evicted, cache_bytes <= 32 * 1024 AS bounded FROM dtw_stats();
SET timewarp.cache_size = 0;
SELECT wrong_after(100);
RESET timewarp.cache_size;

-- Back at the reference, by way of edits, the distance is exactly 0.
UPDATE edited SET s = base;
UPDATE edited SET s = rle_splice(s, 70, 1, '[0.1]');
UPDATE edited SET s = rle_splice(s, 90, 1, '[0.7]');
UPDATE edited SET s = rle_splice(s, 70, 1, rle_slice(base, 70, 1));
UPDATE edited SET s = rle_splice(s, 90, 1, rle_slice(base, 90, 1));
SELECT DISTINCT dtw, "substring", edit FROM edited;
DROP FUNCTION wrong_after, wave;
DROP TABLE edited;

-- An update of other columns reads no TOAST and writes none.
CREATE TABLE long AS
SELECT rle_agg(sqrt(i) ORDER BY i) AS s, '' AS note FROM generate_series(1, 2000) AS i;
SELECT s AS reference FROM long \gset
SELECT dtw_track('long', 's', 'd', :'reference');
SELECT reltoastrelid AS toast FROM pg_class WHERE oid = 'long'::regclass \gset
BEGIN;
SELECT pg_stat_get_xact_blocks_fetched(:toast) AS blocks \gset
UPDATE long SET note = 'checked';
UPDATE long SET s = s;
SELECT pg_stat_get_xact_blocks_fetched(:toast) - :blocks AS toast_blocks;
UPDATE long SET s = rle_append(s, 1);
SELECT pg_stat_get_xact_blocks_fetched(:toast) > :blocks AS counter_works;
COMMIT;
DROP TABLE long;
