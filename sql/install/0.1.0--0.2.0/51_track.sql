-- Starting and ending a tracker.

-- It has no SET clause because the table's own triggers must see the caller's search_path while
-- the rows are filled. It sets a safe one for everything before that.
CREATE OR REPLACE FUNCTION dtw_track(tbl regclass, series name, distance name,
                          reference rleseries DEFAULT NULL, reference_column name DEFAULT NULL,
                          measure track_measure DEFAULT 'dtw', metric dtw_metric DEFAULT NULL,
                          costs jsonb DEFAULT NULL)
    RETURNS void
    LANGUAGE plpgsql VOLATILE COST 100000
AS $$
DECLARE
    callers_path pg_catalog.text := pg_catalog.current_setting('search_path');
    nothing CONSTANT @extschema@.rleseries := '[]';
    table_name pg_catalog.text;
    table_kind pg_catalog."char";
    input pg_catalog.name;
    attribute pg_catalog.record;
    state_name pg_catalog.name;
    old_trigger pg_catalog.name;
    new_trigger pg_catalog.name;
    family pg_catalog.oid[];
    twins pg_catalog.oid[];
    below pg_catalog.record;
    attempt pg_catalog.int4 := 1;
    row_total pg_catalog.int8;
    rows_filled pg_catalog.int8;
    fill pg_catalog.text;
BEGIN
    PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);

    IF tbl IS NULL OR series IS NULL OR distance IS NULL THEN
        RAISE 'tbl, series and distance cannot be NULL' USING ERRCODE = 'invalid_parameter_value';
    END IF;
    IF (reference IS NULL) = (reference_column IS NULL) THEN
        RAISE 'exactly one of reference and reference_column must be given'
            USING ERRCODE = 'invalid_parameter_value';
    END IF;
    measure := coalesce(measure, 'dtw');
    IF measure IN ('eddc', 'edit') AND metric IS NOT NULL THEN
        RAISE 'measure % takes no metric', measure USING ERRCODE = 'invalid_parameter_value',
            HINT = 'Leave out metric, and give costs if they are not all 1.';
    END IF;
    -- The plain functions check the options, which the trigger would not until a row is written.
    IF measure IN ('eddc', 'edit') THEN
        PERFORM @extschema@.rle_edit_distance(coalesce(reference, nothing), nothing, costs);
    ELSIF measure = 'substring' AND reference IS NOT NULL THEN
        PERFORM @extschema@.dtw_substring(reference, nothing, metric => metric, costs => costs);
    ELSE
        PERFORM @extschema@.dtw(coalesce(reference, nothing), nothing,
                                metric => metric, costs => costs);
    END IF;

    SELECT format('%I.%I', n.nspname, c.relname), c.relkind INTO table_name, table_kind
    FROM pg_class AS c JOIN pg_namespace AS n ON n.oid = c.relnamespace
    WHERE c.oid = tbl;
    IF table_kind IS NULL OR table_kind NOT IN ('r', 'p') THEN
        RAISE '% is not a table', tbl USING ERRCODE = 'wrong_object_type';
    END IF;
    EXECUTE format('LOCK TABLE %s IN ACCESS EXCLUSIVE MODE', table_name);
    IF table_kind = 'r' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = tbl) THEN
        RAISE 'table % has inheritance children, which its triggers do not cover', tbl
            USING ERRCODE = 'feature_not_supported', HINT = 'Use a partitioned table.';
    END IF;

    FOREACH input IN ARRAY array_remove(ARRAY[series, reference_column], NULL) LOOP
        -- A domain has the output function of its base type.
        SELECT a.attgenerated <> '' AS is_generated, a.atttypid::regtype AS type_name,
               t.typoutput = '@extschema@.rleseries_out(@extschema@.rleseries)'::regprocedure
                   AS is_series
        INTO attribute
        FROM pg_attribute AS a JOIN pg_type AS t ON t.oid = a.atttypid
        WHERE a.attrelid = tbl AND a.attname = input;
        IF NOT FOUND THEN
            RAISE 'column "%" of table % does not exist', input, tbl
                USING ERRCODE = 'undefined_column';
        ELSIF NOT attribute.is_series THEN
            RAISE 'column "%" is of type %, not rleseries', input, attribute.type_name
                USING ERRCODE = 'datatype_mismatch';
        ELSIF attribute.is_generated THEN
            RAISE 'column "%" is generated, so a trigger cannot see its new value', input
                USING ERRCODE = 'invalid_parameter_value',
                    HINT = 'Fill it from a BEFORE trigger instead.';
        END IF;
    END LOOP;

    family := tbl::oid || ARRAY(SELECT relid::oid FROM pg_partition_tree(tbl) WHERE relid <> tbl);
    SELECT t.state, t.trigger_name INTO state_name, old_trigger
    FROM @extschema@.dtw_trackers AS t
    WHERE t.tbl = dtw_track.tbl AND t.distance = dtw_track.distance;
    IF EXISTS (SELECT FROM @extschema@.dtw_trackers AS t
               WHERE t.tbl IN (SELECT relid FROM pg_partition_ancestors(dtw_track.tbl))
                 AND t.tbl <> dtw_track.tbl AND t.distance = dtw_track.distance) THEN
        RAISE 'column "%" of % is tracked through its partitioned table', distance, tbl
            USING ERRCODE = 'duplicate_column',
                  HINT = format('To check its rows, run UPDATE %s SET %I = NULL.', tbl, distance);
    ELSIF old_trigger IS NOT NULL THEN
        EXECUTE format('DROP TRIGGER %I ON %s', old_trigger, table_name);
    ELSE
        state_name := distance || '_state';
        IF state_name::text <> distance || '_state' THEN
            RAISE 'the name "%_state" is too long', distance USING ERRCODE = 'name_too_long',
                HINT = 'Choose a shorter name for the distance.';
        END IF;
        -- A table made LIKE a tracked one, or detached from it, has both columns already.
        IF (SELECT count(*) FROM pg_attribute
            WHERE attrelid = tbl AND attgenerated = ''
              AND (attname, atttypid) IN ((distance, 'float8'::regtype::oid),
                                          (state_name, 'bytea'::regtype::oid))) < 2
           OR EXISTS (SELECT FROM @extschema@.dtw_trackers AS t
                      WHERE t.tbl = dtw_track.tbl AND t.state = state_name) THEN
            BEGIN
                EXECUTE format('ALTER TABLE %s ADD COLUMN %I float8, ADD COLUMN %I bytea',
                               table_name, distance, state_name);
            EXCEPTION WHEN object_in_use THEN
                RAISE '%', SQLERRM USING ERRCODE = 'object_in_use',
                    HINT = 'To take the reference from this table, read it in an earlier statement.';
            END;
        END IF;
        -- Trying to compress the state is slow and gains little.
        EXECUTE format('ALTER TABLE %s ALTER COLUMN %I SET STORAGE EXTERNAL',
                       table_name, state_name);
    END IF;
    -- A partition's own tracker of this column would be out of date once it was detached.
    FOR below IN SELECT t.tbl, t.trigger_name FROM @extschema@.dtw_trackers AS t
                 WHERE t.tbl::oid = ANY (family) AND t.distance = dtw_track.distance LOOP
        EXECUTE format('DROP TRIGGER %I ON %s', below.trigger_name, below.tbl);
    END LOOP;

    -- ATTACH PARTITION copies the parent's trigger, and fails if its name is taken. So the name must
    -- also be free in the tracked tables that have the same columns, if one could be attached to the other.
    twins := ARRAY(
        SELECT c.oid FROM pg_class AS c
        WHERE c.oid IN (SELECT t.tbl::oid FROM @extschema@.dtw_trackers AS t
                        WHERE t.distance = dtw_track.distance)
          AND 'p' IN (c.relkind, table_kind)
          AND NOT EXISTS (SELECT FROM pg_attribute
                          WHERE attrelid IN (c.oid, tbl::oid) AND attnum > 0 AND NOT attisdropped
                          GROUP BY attname, atttypid HAVING count(*) = 1));
    -- Triggers fire in the order of their names, and "~" sorts after every letter of ASCII.
    new_trigger := '~dtw_track_' || distance;
    IF old_trigger ~ '^~dtw_track[0-9]' THEN
        new_trigger := old_trigger;
    END IF;
    WHILE EXISTS (SELECT FROM pg_trigger
                  WHERE tgname = new_trigger
                    AND (tgrelid = ANY (family) OR tgrelid = ANY (twins) AND old_trigger IS NULL)) LOOP
        attempt := attempt + 1;
        new_trigger := format('~dtw_track%s_%s', attempt, distance);
    END LOOP;
    EXECUTE format('CREATE TRIGGER %I BEFORE INSERT OR UPDATE ON %s FOR EACH ROW '
                   'WHEN (num_nulls(%s) IS NOT NULL) '
                   'EXECUTE FUNCTION %s.dtw_track_trigger(%L, %L, %L, %L)',
                   new_trigger, table_name,
                   format('NEW.%I, NEW.%I, NEW.%I', series, distance, state_name)
                       || coalesce(', NEW.' || quote_ident(reference_column), ''),
                   '@extschema@', measure, concat(metric), concat(costs), concat(reference));

    IF row_security_active(tbl) THEN
        RAISE 'row-level security may hide rows of % that must be filled', tbl
            USING ERRCODE = 'insufficient_privilege',
                HINT = 'Use ALTER TABLE ... NO FORCE ROW LEVEL SECURITY in the same transaction.';
    END IF;
    EXECUTE format('SELECT count(*) FROM %s', table_name) INTO row_total;
    IF row_total > 0 AND current_setting('session_replication_role') = 'replica' THEN
        RAISE 'rows cannot be filled while session_replication_role is replica'
            USING ERRCODE = 'object_not_in_prerequisite_state';
    END IF;
    fill := format('UPDATE %s SET %I = ''NaN''', table_name, distance);

    PERFORM pg_catalog.set_config('search_path', callers_path, true);
    IF row_total OPERATOR(pg_catalog.>) 0 THEN
        EXECUTE fill;
        GET DIAGNOSTICS rows_filled = ROW_COUNT;
        IF rows_filled OPERATOR(pg_catalog.<) row_total THEN
            RAISE 'a trigger or a rule kept rows of % from being filled', table_name
                USING ERRCODE = 'object_not_in_prerequisite_state',
                    HINT = 'Disable it while dtw_track runs.';
        END IF;
    END IF;
END
$$;

CREATE OR REPLACE FUNCTION dtw_untrack(tbl regclass, distance name)
    RETURNS void
    LANGUAGE plpgsql VOLATILE COST 1000
    SET search_path = pg_catalog, pg_temp
AS $$
DECLARE
    tracker record;
    own record;
BEGIN
    SELECT t.state INTO tracker
    FROM @extschema@.dtw_trackers AS t
    WHERE t.tbl = dtw_untrack.tbl AND t.distance = dtw_untrack.distance;
    IF NOT FOUND THEN
        RAISE 'table % has no tracker for column "%"', tbl, distance
            USING ERRCODE = 'undefined_object', HINT = 'The view dtw_trackers lists the trackers.';
    END IF;
    -- Partitions and children may have trackers of their own, which use the same columns.
    FOR own IN
        WITH RECURSIVE family (member) AS (
            SELECT tbl::oid UNION SELECT inhrelid FROM pg_inherits JOIN family ON inhparent = member
        )
        SELECT t.tbl, t.trigger_name FROM @extschema@.dtw_trackers AS t JOIN family ON member = t.tbl::oid
        WHERE t.distance = dtw_untrack.distance
    LOOP
        EXECUTE format('DROP TRIGGER %I ON %s', own.trigger_name, own.tbl);
    END LOOP;
    IF (SELECT attinhcount FROM pg_attribute WHERE attrelid = tbl AND attname = tracker.state) = 0 THEN
        EXECUTE format('ALTER TABLE %s DROP COLUMN %I', tbl, tracker.state);
    END IF;
END
$$;
