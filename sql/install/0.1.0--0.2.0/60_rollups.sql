-- What keeps a rollup current, and the list of rollups.

CREATE FUNCTION rle_rollup_trigger()
RETURNS trigger
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE COST 1000;
COMMENT ON FUNCTION rle_rollup_trigger() IS 'the trigger function of rle_rollup';

CREATE FUNCTION rle_rollup_note(rollup regclass, event text, VARIADIC readings "any")
RETURNS boolean
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE COST 10;
COMMENT ON FUNCTION rle_rollup_note(regclass, text, "any") IS
    'takes note of a written row, for the triggers of rle_rollup';

CREATE FUNCTION rle_rollup_refresh(rollup regclass)
RETURNS void
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE COST 100000;
COMMENT ON FUNCTION rle_rollup_refresh(regclass) IS
    'computes the rows of a rollup afresh, after writes that fired no trigger';

CREATE FUNCTION rle_rollup_drop(rollup regclass)
RETURNS void
AS 'MODULE_PATHNAME'
LANGUAGE C VOLATILE COST 1000;
COMMENT ON FUNCTION rle_rollup_drop(regclass) IS 'drops a rollup and the triggers on its source';

CREATE FUNCTION rle_rollup_options(rollup regclass)
RETURNS TABLE (time_and_values name[], key_columns name[], step interval, span interval,
               quantize float8, time_zone text, latest boolean)
AS 'MODULE_PATHNAME'
LANGUAGE C STABLE STRICT COST 100 ROWS 1;
COMMENT ON FUNCTION rle_rollup_options(regclass) IS 'the definition of a rollup, for rle_rollups';

CREATE VIEW rle_rollups AS
SELECT own.tgrelid::regclass AS rollup,
       own.tgconstrrelid::regclass AS source,
       options.time_and_values[1] AS time_column,
       options.time_and_values[2:] AS value_columns,
       options.step,
       pg_catalog.justify_hours(options.span) AS span,
       options.key_columns,
       options.quantize,
       options.time_zone,
       options.latest,
       -- The source has a trigger for each of four events, and its partitions have copies.
       (SELECT pg_catalog.count(*) FILTER (WHERE t.tgrelid = own.tgconstrrelid) >= 4
               AND pg_catalog.bool_and(t.tgenabled IN ('O', 'A'))
        FROM pg_catalog.pg_trigger AS t
        WHERE t.tgfoid = own.tgfoid AND t.tgrelid <> own.tgrelid
          AND t.oid IN (SELECT objid FROM pg_catalog.pg_depend
                        WHERE refobjid = own.tgrelid
                          AND classid = 'pg_catalog.pg_trigger'::regclass::oid)) AS enabled
FROM pg_catalog.pg_trigger AS own, @extschema@.rle_rollup_options(own.tgrelid) AS options
WHERE own.tgfoid = '@extschema@.rle_rollup_trigger()'::regprocedure::oid
  AND own.tgconstrrelid <> 0::oid;
COMMENT ON VIEW rle_rollups IS 'the rollups and their definitions';
GRANT SELECT ON rle_rollups TO PUBLIC;
