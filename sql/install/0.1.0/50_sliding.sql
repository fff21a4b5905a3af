-- The DTW distance of every window.

CREATE FUNCTION dtw_sliding(pattern rleseries, series rleseries, width bigint DEFAULT NULL,
                            metric dtw_metric DEFAULT NULL, costs jsonb DEFAULT NULL)
    RETURNS TABLE (start_pos bigint, distance float8)
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000 ROWS 1000;
COMMENT ON FUNCTION dtw_sliding(rleseries, rleseries, bigint, dtw_metric, jsonb) IS
    'DTW distance between the pattern and each window of the series';
