-- The distance between a pattern and the best substring of a series.

CREATE FUNCTION dtw_substring(pattern rleseries, series rleseries, cutoff float8 DEFAULT NULL,
                              metric dtw_metric DEFAULT NULL, costs jsonb DEFAULT NULL)
    RETURNS float8
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000 SUPPORT dtw_support;
COMMENT ON FUNCTION dtw_substring(rleseries, rleseries, float8, dtw_metric, jsonb) IS
    'least DTW distance between the pattern and a substring; Infinity above cutoff';
