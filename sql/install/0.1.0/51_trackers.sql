-- The trigger behind tracked distances, and what shows its work.

CREATE TYPE track_measure AS ENUM ('dtw', 'substring', 'eddc', 'edit');
COMMENT ON TYPE track_measure IS 'the distance that a tracker keeps current';

CREATE FUNCTION dtw_track_trigger()
    RETURNS trigger
    AS 'MODULE_PATHNAME'
    LANGUAGE C COST 1000;
COMMENT ON FUNCTION dtw_track_trigger() IS 'the row trigger that dtw_track creates';

-- A trigger's WHEN clause names the columns, and its arguments, each ended by a zero byte, are the
-- measure, the metric, the costs and the reference.
CREATE VIEW dtw_trackers AS
SELECT t.tgrelid::regclass AS tbl,
       named.columns[1] AS series,
       named.columns[2] AS distance,
       argument.measure::track_measure AS measure,
       nullif(argument.reference, '')::rleseries AS reference,
       named.columns[4] AS reference_column,
       nullif(argument.metric, '')::dtw_metric AS metric,
       nullif(argument.costs, '')::jsonb AS costs,
       named.columns[3] AS state,
       t.tgname AS trigger_name,
       t.tgenabled IN ('O', 'A') AS enabled
FROM pg_catalog.pg_trigger AS t,
     LATERAL (SELECT pg_catalog.array_agg(a.attname ORDER BY var.place)
              FROM pg_catalog.regexp_matches(t.tgqual::text, ':varattno ([0-9]+)', 'g')
                       WITH ORDINALITY AS var (number, place)
              JOIN pg_catalog.pg_attribute AS a
                  ON a.attrelid = t.tgrelid AND a.attnum = var.number[1]::smallint
             ) AS named (columns),
     pg_catalog.decode('00', 'hex') AS zero,
     pg_catalog.position(t.tgargs, zero) AS first,
     pg_catalog.position(pg_catalog.substr(t.tgargs, first + 1), zero) AS second,
     pg_catalog.position(pg_catalog.substr(t.tgargs, first + second + 1), zero) AS third,
     pg_catalog.getdatabaseencoding() AS encoding,
     LATERAL (SELECT pg_catalog.convert_from(pg_catalog.substr(t.tgargs, 1, first - 1), encoding),
                     pg_catalog.convert_from(
                         pg_catalog.substr(t.tgargs, first + 1, second - 1), encoding),
                     pg_catalog.convert_from(
                         pg_catalog.substr(t.tgargs, first + second + 1, third - 1), encoding),
                     pg_catalog.convert_from(
                         pg_catalog.btrim(pg_catalog.substr(t.tgargs, first + second + third + 1),
                                          zero), encoding)
             ) AS argument (measure, metric, costs, reference)
WHERE t.tgfoid OPERATOR(pg_catalog.=) '@extschema@.dtw_track_trigger()'::regprocedure
    AND t.tgparentid OPERATOR(pg_catalog.=) 0 AND t.tgnargs OPERATOR(pg_catalog.=) 4
    AND t.tgqual IS NOT NULL;
COMMENT ON VIEW dtw_trackers IS 'the distances that dtw_track keeps current';
GRANT SELECT ON dtw_trackers TO PUBLIC;

CREATE FUNCTION dtw_stats(OUT appends bigint, OUT edits bigint, OUT recomputes bigint,
                          OUT cells bigint, OUT cache_entries bigint, OUT cache_bytes bigint)
    AS 'MODULE_PATHNAME'
    LANGUAGE C VOLATILE PARALLEL RESTRICTED COST 10;
COMMENT ON FUNCTION dtw_stats() IS 'how this connection has served writes to tracked series';

CREATE FUNCTION dtw_stats_reset()
    RETURNS void
    AS 'MODULE_PATHNAME'
    LANGUAGE C VOLATILE PARALLEL RESTRICTED COST 1;
COMMENT ON FUNCTION dtw_stats_reset() IS 'sets the counters of dtw_stats to zero';
