-- The DTW alignment.

CREATE FUNCTION dtw_path(a rleseries, b rleseries, band bigint DEFAULT NULL,
                         metric dtw_metric DEFAULT NULL, costs jsonb DEFAULT NULL)
    RETURNS TABLE (i bigint, j bigint, cost float8)
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000 ROWS 500;
COMMENT ON FUNCTION dtw_path(rleseries, rleseries, bigint, dtw_metric, jsonb) IS
    'an optimal warping path in order: i in a, j in b, and the cost of each cell';

CREATE FUNCTION dtw_svg(a rleseries, b rleseries, band bigint DEFAULT NULL,
                        metric dtw_metric DEFAULT NULL, costs jsonb DEFAULT NULL)
    RETURNS text
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000;
COMMENT ON FUNCTION dtw_svg(rleseries, rleseries, bigint, dtw_metric, jsonb) IS
    'an SVG image of both series and their alignment, under 32 kB';
