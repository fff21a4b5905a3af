-- The list of trackers.

-- Anyone can put the trigger function on a table of their own with any arguments, and that must not
-- break the list for others. The arguments each end with a zero byte.
CREATE FUNCTION dtw_tracker_options(arguments bytea)
RETURNS TABLE (measure track_measure, metric dtw_metric, costs jsonb, reference rleseries)
LANGUAGE plpgsql STABLE STRICT COST 1000 ROWS 1
SET search_path = pg_catalog, pg_temp
SET client_min_messages = error
AS $$
DECLARE
    given text[];
    size int4;
BEGIN
    FOR place IN 1 .. 4 LOOP
        size := position(decode('00', 'hex') IN arguments) - 1;
        given[place] := nullif(convert_from(substr(arguments, 1, size), getdatabaseencoding()), '');
        arguments := substr(arguments, size + 2);
    END LOOP;
    measure := given[1];
    metric := given[2];
    BEGIN
        costs := given[3];
        reference := given[4];
    EXCEPTION WHEN program_limit_exceeded OR insufficient_resources THEN
        -- A real tracker is still listed under a lower limit than it was made under.
        NULL;
    END;
    IF measure IS NOT NULL THEN
        RETURN NEXT;
    END IF;
EXCEPTION WHEN data_exception OR feature_not_supported OR syntax_error THEN
    RETURN;
END
$$;
COMMENT ON FUNCTION dtw_tracker_options(bytea) IS
    'the options in the arguments of a tracker''s trigger, for dtw_trackers';

-- A trigger's WHEN clause names the series, the distance, the state and perhaps the reference.
CREATE OR REPLACE VIEW dtw_trackers AS
WITH tracker AS NOT MATERIALIZED (
    SELECT t.tgrelid, t.tgname, t.tgargs, t.tgparentid, t.tgenabled IN ('O', 'A') AS fires,
           (SELECT pg_catalog.array_agg(a.attname ORDER BY var.place)
            FROM pg_catalog.regexp_matches(t.tgqual::text, ':varattno ([0-9]{1,4}) ', 'g')
                     WITH ORDINALITY AS var (number, place)
            JOIN pg_catalog.pg_attribute AS a
              ON a.attrelid = t.tgrelid AND a.attnum = var.number[1]::smallint) AS columns
    FROM pg_catalog.pg_trigger AS t
    WHERE t.tgfoid OPERATOR(pg_catalog.=) '@extschema@.dtw_track_trigger()'::regprocedure
      AND t.tgnargs OPERATOR(pg_catalog.=) 4 AND t.tgqual IS NOT NULL
)
SELECT t.tgrelid::regclass AS tbl,
       t.columns[1] AS series,
       t.columns[2] AS distance,
       options.measure,
       options.reference,
       t.columns[4] AS reference_column,
       options.metric,
       options.costs,
       t.columns[3] AS state,
       t.tgname AS trigger_name,
       -- Rows are in the partitions and the children too, so it must fire in each of those.
       t.fires AND NOT EXISTS (
           WITH RECURSIVE below (member) AS (
               SELECT inhrelid FROM pg_catalog.pg_inherits WHERE inhparent = t.tgrelid
               UNION
               SELECT inhrelid FROM pg_catalog.pg_inherits JOIN below ON inhparent = member
           )
           SELECT FROM below
           WHERE NOT EXISTS (SELECT FROM tracker AS same
                             WHERE same.tgrelid = member AND same.fires AND same.tgargs = t.tgargs
                               AND same.columns OPERATOR(pg_catalog.=) t.columns)) AS enabled
FROM tracker AS t, @extschema@.dtw_tracker_options(t.tgargs) AS options
WHERE t.tgparentid OPERATOR(pg_catalog.=) 0 AND t.columns[3] IS NOT NULL;
