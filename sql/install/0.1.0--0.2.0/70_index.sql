-- The index for nearest rows, and parallel workers for the other costly functions.

CREATE FUNCTION timewarp_handler(internal)
    RETURNS index_am_handler
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION timewarp_handler(internal) IS 'the handler of the timewarp access method';

CREATE ACCESS METHOD timewarp TYPE INDEX HANDLER timewarp_handler;
COMMENT ON ACCESS METHOD timewarp IS 'exact index for nearest rows by DTW';

CREATE OPERATOR CLASS rleseries_ops DEFAULT FOR TYPE rleseries USING timewarp AS STORAGE rleseries;

ALTER FUNCTION dtw_path(rleseries, rleseries, bigint, dtw_metric, jsonb)
    SUPPORT dtw_support;
ALTER FUNCTION dtw_segments(rleseries, rleseries, bigint, dtw_metric, jsonb)
    SUPPORT dtw_support;
ALTER FUNCTION dtw_svg(rleseries, rleseries, bigint, dtw_metric, jsonb)
    SUPPORT dtw_support;
ALTER FUNCTION dtw_find(rleseries, rleseries, integer, integer, float8, dtw_metric, jsonb, float8)
    SUPPORT dtw_support;
ALTER FUNCTION dtw_search(rleseries, rleseries, integer, float8, dtw_metric, jsonb)
    SUPPORT dtw_support;
ALTER FUNCTION dtw_shape_search(rleseries, rleseries, bigint, integer, float8)
    SUPPORT dtw_support;
ALTER FUNCTION dtw_substring_approx(rleseries, rleseries, float8, dtw_metric, jsonb, bigint)
    SUPPORT dtw_support;
ALTER FUNCTION kdtw_search(rleseries, rleseries, float8, dtw_metric, jsonb, kdtw_method)
    SUPPORT dtw_support;
ALTER FUNCTION dtw_sliding(rleseries, rleseries, bigint, dtw_metric, jsonb)
    SUPPORT dtw_support;
ALTER FUNCTION eddc(rleseries, rleseries, jsonb, eddc_method)
    SUPPORT dtw_support;
ALTER FUNCTION eddc_script(rleseries, rleseries, jsonb)
    SUPPORT dtw_support;
ALTER FUNCTION rle_edit_distance(rleseries, rleseries, jsonb)
    SUPPORT dtw_support;
