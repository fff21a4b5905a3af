-- Making a rollup. src/pg/rollup/definition.hpp and triggers.cpp say why the triggers are as they are.

-- It has no SET clause because the table goes into the caller's schema. It sets a safe search_path
-- for everything else.
CREATE FUNCTION rle_rollup(name text, source regclass, time_column name, value_columns name[],
                           step interval, span interval, key_columns name[] DEFAULT '{}',
                           quantize float8 DEFAULT NULL, time_zone text DEFAULT 'UTC',
                           latest boolean DEFAULT false)
    RETURNS regclass
    LANGUAGE plpgsql VOLATILE COST 100000
AS $$
DECLARE
    callers_path pg_catalog.text := pg_catalog.current_setting('search_path');
    callers_schema pg_catalog.text := pg_catalog.current_schema();
    callers_digits pg_catalog.text := pg_catalog.current_setting('extra_float_digits');
    parts pg_catalog.text[];
    origin pg_catalog.record;
    given pg_catalog.record;
    step_length pg_catalog.numeric;
    span_length pg_catalog.numeric;
    keys pg_catalog.text;
    used pg_catalog.name[];
    rollup pg_catalog.regclass;
    depends_on_rollup pg_catalog.text;
    prefix pg_catalog.text;
    attempt pg_catalog.int4 := 1;
BEGIN
    PERFORM pg_catalog.set_config('search_path', 'pg_catalog, pg_temp', true);
    PERFORM set_config('extra_float_digits', '1', true);
    key_columns := ARRAY(SELECT unnest(key_columns));
    value_columns := ARRAY(SELECT unnest(value_columns));
    time_zone := coalesce(time_zone, 'UTC');
    latest := coalesce(latest, false);
    used := time_column || value_columns || key_columns;

    IF num_nulls(name, source, step, span) > 0 OR array_position(used, NULL) IS NOT NULL
       OR cardinality(value_columns) = 0 THEN
        RAISE 'a rollup needs a name, a source, a time column, a value column, a step and a span'
            USING ERRCODE = 'invalid_parameter_value';
    ELSIF cardinality(used) > 49 THEN
        -- The trigger for UPDATE passes each twice, and a function takes 100 arguments.
        RAISE 'a rollup can have at most 48 value and key columns' USING ERRCODE = 'program_limit_exceeded';
    END IF;
    FOR given IN SELECT * FROM (VALUES ('step', step), ('span', span)) AS v (what, length) LOOP
        IF NOT isfinite(given.length) OR given.length <= '0' THEN
            RAISE '% must be finite and above 0', given.what USING ERRCODE = 'invalid_parameter_value';
        ELSIF date_trunc('month', given.length) <> '0' THEN
            RAISE '% cannot have months or years', given.what
                USING ERRCODE = 'invalid_parameter_value', HINT = 'Their lengths vary. Give it in days.';
        END IF;
    END LOOP;
    step_length := round(extract(epoch FROM step) * 1000000);
    span_length := round(extract(epoch FROM span) * 1000000);
    IF span_length % step_length <> 0 THEN
        RAISE 'span % is not a multiple of step %', span, step USING ERRCODE = 'invalid_parameter_value';
    ELSIF span > '366000 days' OR span_length / step_length > 2 ^ 39 THEN
        RAISE 'a span can have at most 366000 days and 2^39 steps'
            USING ERRCODE = 'invalid_parameter_value';
    ELSIF NOT (quantize > 0 AND quantize < 'Infinity') THEN
        RAISE 'quantize must be finite and above 0, not %', quantize
            USING ERRCODE = 'invalid_parameter_value';
    END IF;
    -- The server would also take 'UTC+2', as two hours west of Greenwich.
    IF time_zone <> 'UTC' THEN
        IF NOT EXISTS (SELECT FROM pg_timezone_names AS z WHERE lower(z.name) = lower(time_zone)) THEN
            RAISE 'time zone "%" is not known', time_zone USING ERRCODE = 'invalid_parameter_value',
                HINT = 'Give a name from pg_timezone_names, such as Europe/Berlin.';
        END IF;
    END IF;

    SELECT relkind, relpersistence INTO origin FROM pg_class WHERE oid = source;
    IF NOT FOUND OR origin.relkind NOT IN ('r', 'p') THEN
        RAISE '% is not a table', source USING ERRCODE = 'wrong_object_type';
    ELSIF origin.relkind = 'r' AND EXISTS (SELECT FROM pg_inherits WHERE inhparent = source) THEN
        RAISE 'table % has inheritance children, which its triggers do not cover', source
            USING ERRCODE = 'feature_not_supported', HINT = 'Use a partitioned table.';
    END IF;
    FOR given IN
        -- A domain has the output function of its base type.
        SELECT u.place, u.place BETWEEN 2 AND 1 + cardinality(value_columns) AS is_value, u.attname,
               a.atttypid::regtype AS type_name,
               t.typoutput = 'timestamptz_out'::regproc AS is_time,
               t.typoutput = ANY ('{int2out, int4out, int8out, float4out, float8out, numeric_out}'::regproc[])
                   AS is_number,
               t.typoutput = ANY ('{textout, varcharout, bpcharout, boolout, enum_out}'::regproc[])
                   AS is_label
        FROM unnest(used) WITH ORDINALITY AS u (attname, place)
        LEFT JOIN pg_attribute AS a
          ON a.attrelid = source AND a.attname = u.attname AND a.attnum > 0 AND NOT a.attisdropped
        LEFT JOIN pg_type AS t ON t.oid = a.atttypid
        ORDER BY u.place
    LOOP
        IF given.type_name IS NULL THEN
            RAISE 'column "%" of table % does not exist', given.attname, source
                USING ERRCODE = 'undefined_column';
        ELSIF given.place = 1 AND NOT given.is_time THEN
            RAISE 'time column "%" is of type %, not timestamptz', given.attname, given.type_name
                USING ERRCODE = 'datatype_mismatch',
                      HINT = 'Change its type, or add a generated column: AT TIME ZONE converts a '
                             'timestamp, and to_timestamp() an epoch.';
        ELSIF given.is_value AND NOT (given.is_number OR given.is_label) THEN
            RAISE 'value column "%" is of type %, not a number, text, an enum or a boolean',
                given.attname, given.type_name USING ERRCODE = 'datatype_mismatch';
        ELSIF given.is_value AND given.is_label AND cardinality(value_columns) > 1 THEN
            RAISE 'several value columns must all be numbers, but "%" is of type %',
                given.attname, given.type_name USING ERRCODE = 'datatype_mismatch';
        ELSIF given.is_value AND given.is_label AND quantize IS NOT NULL THEN
            RAISE 'quantize needs numbers, but column "%" gives labels', given.attname
                USING ERRCODE = 'invalid_parameter_value';
        ELSIF given.place > 1 AND NOT given.is_value AND given.attname IN ('start', 'step', 'series') THEN
            RAISE 'a key column cannot be named "%", as a column of the rollup is', given.attname
                USING ERRCODE = 'duplicate_column';
        END IF;
    END LOOP;

    parts := parse_ident(name);
    IF cardinality(parts) = 1 THEN
        parts := CASE origin.relpersistence WHEN 't' THEN 'pg_temp' ELSE callers_schema END || parts;
    END IF;
    IF cardinality(parts) > 2 OR parts[1] IS NULL THEN
        RAISE 'name "%" does not give a schema to create the rollup in', name
            USING ERRCODE = 'invalid_parameter_value';
    END IF;
    name := format('%I.%I', parts[1], parts[2]);
    keys := array_to_string(ARRAY(SELECT quote_ident(k) || ', ' FROM unnest(key_columns) AS k), '');
    -- A crash empties an unlogged source, and must empty its rollup too.
    EXECUTE format('CREATE %s TABLE %s AS SELECT %s NULL::timestamptz AS start, NULL::interval AS step, '
                   'NULL::%s.rleseries AS series FROM %s WITH NO DATA',
                   CASE origin.relpersistence WHEN 'u' THEN 'UNLOGGED' END, name, keys,
                   '@extschema@', source);
    rollup := name;
    IF (SELECT relpersistence FROM pg_class WHERE oid = rollup) <> origin.relpersistence THEN
        RAISE 'a rollup must be temporary if its source is, and only then'
            USING ERRCODE = 'invalid_parameter_value';
    END IF;
    -- A moving window's start is left out of its key, so that moving it changes no index.
    EXECUTE format('ALTER TABLE %s ADD PRIMARY KEY (%s), ALTER start SET NOT NULL, '
                   'ALTER step SET NOT NULL, ALTER series SET NOT NULL', rollup,
                   CASE WHEN NOT latest THEN keys || 'start'
                        WHEN keys = '' THEN 'step' ELSE left(keys, -2) END);

    EXECUTE format('CREATE CONSTRAINT TRIGGER rle_rollup AFTER DELETE ON %1$s FROM %2$s FOR EACH ROW '
                   'WHEN (num_nulls(OLD.start, OLD.step, OLD.series, (NULL::%2$s).%3$I, %4$s%5$s) IS NULL) '
                   'EXECUTE FUNCTION %6$s.rle_rollup_trigger(%7$L, %8$L, %9$L, %10$L, %11$L)',
                   rollup, source, time_column,
                   (SELECT string_agg(format('(NULL::%s).%I', source, v), ', ') FROM unnest(value_columns) AS v),
                   (SELECT string_agg(format(', OLD.%1$I, (NULL::%2$s).%1$I', k, source), '')
                    FROM unnest(key_columns) AS k),
                   '@extschema@', step_length, span_length, concat(quantize), time_zone, latest::text);

    prefix := 'rle_rollup_' || left(regexp_replace(parts[2], '[^ -~]', '', 'g'), 36);
    WHILE EXISTS (SELECT FROM pg_trigger WHERE starts_with(tgname, prefix || '_')
                  AND (tgrelid = source OR tgrelid IN (SELECT relid FROM pg_partition_tree(source)))) LOOP
        attempt := attempt + 1;
        prefix := regexp_replace(prefix, '^rle_rollup[0-9]*', 'rle_rollup' || attempt);
    END LOOP;
    SELECT format('num_nulls(%s) IS NOT NULL', string_agg(format('(NULL::%s).%I', rollup, c), ', '))
    INTO depends_on_rollup FROM unnest('{start, step, series}' || key_columns) AS c;
    FOR given IN
        SELECT event, string_agg(format('%s.%I', version, c), ', ' ORDER BY version DESC, place) AS fields
        FROM (VALUES ('insert', 'NEW'), ('update', 'OLD'), ('update', 'NEW'), ('delete', 'OLD'))
                 AS v (event, version),
             unnest(used) WITH ORDINALITY AS u (c, place)
        GROUP BY event
    LOOP
        EXECUTE format('CREATE TRIGGER %1$I AFTER %2$s ON %3$s FOR EACH ROW '
                       'WHEN (%4$s AND %5$s.rle_rollup_note(%6$L, %2$L, %7$s)) '
                       'EXECUTE FUNCTION %5$s.rle_rollup_trigger()',
                       prefix || '_' || given.event, given.event, source, depends_on_rollup,
                       '@extschema@', rollup, given.fields);
    END LOOP;
    EXECUTE format('CREATE TRIGGER %I AFTER TRUNCATE OR UPDATE OF %s ON %s FOR EACH STATEMENT WHEN (%s) '
                   'EXECUTE FUNCTION %s.rle_rollup_trigger()', prefix || '_truncate',
                   (SELECT string_agg(DISTINCT quote_ident(c), ', ') FROM unnest(used) AS c),
                   source, depends_on_rollup, '@extschema@');

    IF NOT EXISTS (
        SELECT FROM pg_index AS i JOIN pg_class AS c ON c.oid = i.indexrelid,
             LATERAL (SELECT array_agg(a.attname ORDER BY k.place)
                      FROM unnest(i.indkey) WITH ORDINALITY AS k (attnum, place)
                      LEFT JOIN pg_attribute AS a ON a.attrelid = source AND a.attnum = k.attnum
                      WHERE k.place <= i.indnkeyatts) AS indexed (columns)
        WHERE i.indrelid = source AND i.indisvalid AND i.indpred IS NULL
          AND pg_indexam_has_property(c.relam, 'can_order')
          AND indexed.columns[:cardinality(key_columns)] @> key_columns
          AND indexed.columns[cardinality(key_columns) + 1] = time_column) THEN
        RAISE WARNING 'table % has no index on (%), so each write to it will read all of it',
            source, keys || quote_ident(time_column)
            USING HINT = format('CREATE INDEX ON %s (%s%I);', source, keys, time_column);
    END IF;
    PERFORM @extschema@.rle_rollup_refresh(rollup);

    PERFORM set_config('extra_float_digits', callers_digits, true);
    PERFORM pg_catalog.set_config('search_path', callers_path, true);
    RETURN rollup;
END
$$;
COMMENT ON FUNCTION rle_rollup(text, regclass, name, name[], interval, interval, name[], float8, text, boolean) IS
    'makes a table with a series for each key and span of time, and keeps it current as readings are written';
