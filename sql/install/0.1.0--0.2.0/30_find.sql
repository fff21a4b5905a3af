-- Finding events, with a limit on stretching.

CREATE FUNCTION dtw_find(pattern rleseries, series rleseries, stretch integer DEFAULT 3,
                         top integer DEFAULT NULL, cutoff float8 DEFAULT NULL,
                         metric dtw_metric DEFAULT NULL, costs jsonb DEFAULT NULL,
                         overlap float8 DEFAULT 0.25)
RETURNS TABLE (start_pos bigint, end_pos bigint, distance float8)
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000 ROWS 10;
COMMENT ON FUNCTION dtw_find(rleseries, rleseries, integer, integer, float8, dtw_metric, jsonb, float8) IS
    'where the pattern occurs at up to stretch times its speed, best first, with the average error';

CREATE FUNCTION dtw_find_distance(pattern rleseries, series rleseries, stretch integer DEFAULT 3,
                                  cutoff float8 DEFAULT NULL, metric dtw_metric DEFAULT NULL,
                                  costs jsonb DEFAULT NULL)
RETURNS float8
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5000 SUPPORT dtw_support;
COMMENT ON FUNCTION dtw_find_distance(rleseries, rleseries, integer, float8, dtw_metric, jsonb) IS
    'the distance of the best match of dtw_find; Infinity above cutoff, or if there is none';

CREATE FUNCTION dtw_shape_distance(pattern rleseries, series rleseries, band bigint DEFAULT NULL,
                                   cutoff float8 DEFAULT NULL)
RETURNS float8
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 3000 SUPPORT dtw_support;
COMMENT ON FUNCTION dtw_shape_distance(rleseries, rleseries, bigint, float8) IS
    'the distance of the best match of dtw_shape_search; Infinity above cutoff, or if there is none';

COMMENT ON FUNCTION dtw_support(internal) IS 'planner support for the distances that take a cutoff';
