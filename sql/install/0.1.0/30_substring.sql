-- The distance between a pattern and the best substring of a series.

CREATE FUNCTION dtw_substring(pattern rleseries, series rleseries, cutoff float8 DEFAULT NULL,
                              metric dtw_metric DEFAULT NULL, costs jsonb DEFAULT NULL)
    RETURNS float8
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000 SUPPORT dtw_support;
COMMENT ON FUNCTION dtw_substring(rleseries, rleseries, float8, dtw_metric, jsonb) IS
    'least DTW distance between the pattern and a substring; Infinity above cutoff';

CREATE FUNCTION dtw_substring_approx(pattern rleseries, series rleseries, epsilon float8 DEFAULT 0.5,
                                     metric dtw_metric DEFAULT NULL, costs jsonb DEFAULT NULL,
                                     seed bigint DEFAULT 0)
    RETURNS float8
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000;
COMMENT ON FUNCTION dtw_substring_approx(rleseries, rleseries, float8, dtw_metric, jsonb, bigint) IS
    'an estimate of dtw_substring under a true metric, never too low';
