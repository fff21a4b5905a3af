-- The nearest rows of a table.
--
-- It runs one ORDER BY ... LIMIT on the table that the caller names, so privileges, row security and
-- partitioning apply as they do to any query, and the planner does the pruning and the sharding.
-- Every name is qualified. Setting search_path instead would also change it for the functions that
-- the table's policies call.

CREATE FUNCTION dtw_nearest(row_type anyelement, series name, query rleseries,
                            k integer DEFAULT 10, band bigint DEFAULT NULL,
                            metric dtw_metric DEFAULT NULL, costs jsonb DEFAULT NULL)
    RETURNS SETOF anyelement
    LANGUAGE plpgsql STABLE COST 100000 ROWS 10
AS $body$
DECLARE
    source pg_catalog.regclass;
    column_type pg_catalog.regtype;
    base_type pg_catalog.regtype;
    shard pg_catalog.record;
BEGIN
    SELECT c.oid INTO source
      FROM pg_catalog.pg_type t
      JOIN pg_catalog.pg_class c ON c.oid OPERATOR(pg_catalog.=) t.typrelid
     WHERE t.oid OPERATOR(pg_catalog.=) pg_catalog.pg_typeof(row_type)::pg_catalog.oid
       AND c.relkind OPERATOR(pg_catalog.<>) 'c';
    IF NOT FOUND THEN
        RAISE wrong_object_type USING
            MESSAGE = pg_catalog.format('type %s is not the row type of a table or view',
                                        pg_catalog.pg_typeof(row_type)),
            HINT = 'Pass NULL::table_name as the first argument.';
    END IF;
    IF series IS NULL THEN
        RAISE invalid_parameter_value USING MESSAGE = 'series must name a column';
    END IF;
    IF k OPERATOR(pg_catalog.<) 0 THEN
        RAISE invalid_parameter_value USING
            MESSAGE = pg_catalog.format('k must be at least 0, not %s', k);
    END IF;

    SELECT a.atttypid INTO column_type
      FROM pg_catalog.pg_attribute a
     WHERE a.attrelid OPERATOR(pg_catalog.=) source::pg_catalog.oid
       AND a.attname OPERATOR(pg_catalog.=) series AND NOT a.attisdropped;
    IF NOT FOUND THEN
        RAISE undefined_column USING
            MESSAGE = pg_catalog.format('column "%s" of relation %s does not exist', series, source);
    END IF;
    base_type := column_type;
    WHILE base_type::pg_catalog.oid OPERATOR(pg_catalog.<>) pg_catalog.pg_typeof(query)::pg_catalog.oid
    LOOP
        SELECT t.typbasetype INTO base_type
          FROM pg_catalog.pg_type t
         WHERE t.oid OPERATOR(pg_catalog.=) base_type::pg_catalog.oid
           AND t.typtype OPERATOR(pg_catalog.=) 'd';
        IF NOT FOUND THEN
            RAISE datatype_mismatch USING
                MESSAGE = pg_catalog.format('column "%s" has type %s, not rleseries',
                                            series, column_type);
        END IF;
    END LOOP;
    IF query IS NULL THEN
        RETURN;
    END IF;

    FOR shard IN
        WITH RECURSIVE tree (member) AS (
            SELECT source::pg_catalog.oid
             UNION ALL
            SELECT i.inhrelid
              FROM tree JOIN pg_catalog.pg_inherits i ON i.inhparent OPERATOR(pg_catalog.=) tree.member
        )
        SELECT s.srvname AS name,
               pg_catalog.count(*) OVER () AS shards,
               (SELECT o.option_value FROM pg_catalog.pg_options_to_table(s.srvoptions) o
                 WHERE o.option_name OPERATOR(pg_catalog.=) 'extensions') AS extensions,
               COALESCE((SELECT o.option_value FROM pg_catalog.pg_options_to_table(f.ftoptions) o
                          WHERE o.option_name OPERATOR(pg_catalog.=) 'async_capable'),
                        (SELECT o.option_value FROM pg_catalog.pg_options_to_table(s.srvoptions) o
                          WHERE o.option_name OPERATOR(pg_catalog.=) 'async_capable'),
                        'false')::pg_catalog.bool AS is_async
          FROM tree
          JOIN pg_catalog.pg_foreign_table f ON f.ftrelid OPERATOR(pg_catalog.=) tree.member
          JOIN pg_catalog.pg_foreign_server s ON s.oid OPERATOR(pg_catalog.=) f.ftserver
          JOIN pg_catalog.pg_foreign_data_wrapper w ON w.oid OPERATOR(pg_catalog.=) s.srvfdw
          JOIN pg_catalog.pg_proc p ON p.oid OPERATOR(pg_catalog.=) w.fdwhandler
         WHERE p.proname OPERATOR(pg_catalog.=) 'postgres_fdw_handler'
         ORDER BY s.srvname
    LOOP
        IF COALESCE(shard.extensions, '') OPERATOR(pg_catalog.!~*)
           '(^|,)[[:space:]]*"?pg_timewarp"?[[:space:]]*(,|$)' THEN
            RAISE object_not_in_prerequisite_state USING
                MESSAGE = pg_catalog.format(
                    'server "%s" does not list pg_timewarp in its "extensions" option', shard.name),
                DETAIL = 'Without it the server cannot search, and would send every row.',
                HINT = pg_catalog.format(
                    'Run ALTER SERVER %I OPTIONS (%s extensions %L).', shard.name,
                    CASE WHEN shard.extensions IS NULL THEN 'ADD' ELSE 'SET' END,
                    pg_catalog.concat_ws(',', shard.extensions, 'pg_timewarp'));
        END IF;
        IF shard.shards OPERATOR(pg_catalog.>) 1 AND NOT shard.is_async THEN
            RAISE NOTICE USING
                MESSAGE = pg_catalog.format(
                    'server "%s" does not search at the same time as the others', shard.name),
                HINT = 'Set its option async_capable to true.';
        END IF;
    END LOOP;

    -- With the exact type of every argument, no other function named dtw can match better.
    RETURN QUERY EXECUTE pg_catalog.format(
        'SELECT t.* FROM %1$s t WHERE t.%2$I IS NOT NULL'
        ' ORDER BY %3$s.dtw(t.%2$I::%3$s.rleseries, $1, $2, $3, NULL::pg_catalog.float8, $4,'
        ' NULL::%3$s.dtw_method) LIMIT $5',
        source, series, '@extschema@')
    USING query, band, metric, costs, COALESCE(k, 10);
END
$body$;
COMMENT ON FUNCTION dtw_nearest(anyelement, name, rleseries, integer, bigint, dtw_metric, jsonb) IS
    'the k rows of a table whose series are nearest to query, in order';
