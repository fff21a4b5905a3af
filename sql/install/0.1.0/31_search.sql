-- Where a pattern occurs in a series.

CREATE TYPE kdtw_method AS ENUM ('auto', 'dense', 'blocks', 'runs', 'linear');
COMMENT ON TYPE kdtw_method IS 'the algorithm that kdtw_search runs';

CREATE FUNCTION kdtw_search(pattern rleseries, series rleseries, k float8,
                            metric dtw_metric DEFAULT NULL, costs jsonb DEFAULT NULL,
                            method kdtw_method DEFAULT 'auto')
    RETURNS TABLE (end_from bigint, end_to bigint, distance float8)
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000 ROWS 50;
COMMENT ON FUNCTION kdtw_search(rleseries, rleseries, float8, dtw_metric, jsonb, kdtw_method) IS
    'ranges of positions where a substring within distance k of the pattern ends, in order';

CREATE FUNCTION dtw_search(pattern rleseries, series rleseries, top integer DEFAULT NULL,
                           cutoff float8 DEFAULT NULL, metric dtw_metric DEFAULT NULL,
                           costs jsonb DEFAULT NULL)
    RETURNS TABLE (start_pos bigint, end_pos bigint, distance float8)
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3000 ROWS 10;
COMMENT ON FUNCTION dtw_search(rleseries, rleseries, integer, float8, dtw_metric, jsonb) IS
    'the substrings nearest to the pattern, best first and without overlaps';

CREATE FUNCTION dtw_shape_search(pattern rleseries, series rleseries, band bigint DEFAULT NULL,
                                 top integer DEFAULT NULL, cutoff float8 DEFAULT NULL)
    RETURNS TABLE (start_pos bigint, end_pos bigint, distance float8)
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3000 ROWS 10;
COMMENT ON FUNCTION dtw_shape_search(rleseries, rleseries, bigint, integer, float8) IS
    'the windows nearest to the pattern once both are z-normalised, best first and without overlaps';
