-- The elastic distances other than dtw.

CREATE FUNCTION adtw(a rleseries, b rleseries, penalty float8, metric dtw_metric DEFAULT NULL,
                     costs jsonb DEFAULT NULL, band bigint DEFAULT NULL,
                     cutoff float8 DEFAULT NULL)
RETURNS float8
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000 SUPPORT dtw_support;
COMMENT ON FUNCTION adtw(rleseries, rleseries, float8, dtw_metric, jsonb, bigint, float8) IS
    'DTW in which each step that stretches pays a penalty';

CREATE FUNCTION dtw_open(a rleseries, b rleseries, a_start bigint DEFAULT 0,
                         a_end bigint DEFAULT 0, b_start bigint DEFAULT 0, b_end bigint DEFAULT 0,
                         metric dtw_metric DEFAULT NULL, costs jsonb DEFAULT NULL,
                         band bigint DEFAULT NULL, cutoff float8 DEFAULT NULL)
RETURNS float8
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000 SUPPORT dtw_support;
COMMENT ON FUNCTION dtw_open(rleseries, rleseries, bigint, bigint, bigint, bigint, dtw_metric, jsonb, bigint, float8) IS
    'DTW that may leave out so many elements at the start and the end of one series';

CREATE FUNCTION dtw_normalized(a rleseries, b rleseries, band bigint DEFAULT NULL,
                               cutoff float8 DEFAULT NULL)
RETURNS float8
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000 SUPPORT dtw_support;
COMMENT ON FUNCTION dtw_normalized(rleseries, rleseries, bigint, float8) IS
    'DTW as a mean gap, which does not grow with the lengths';

CREATE FUNCTION msm(a rleseries, b rleseries, cost float8 DEFAULT 1, band bigint DEFAULT NULL,
                    cutoff float8 DEFAULT NULL)
RETURNS float8
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000 SUPPORT dtw_support;
COMMENT ON FUNCTION msm(rleseries, rleseries, float8, bigint, float8) IS
    'move-split-merge distance';

CREATE FUNCTION twe(a rleseries, b rleseries, stiffness float8 DEFAULT 0.001,
                    penalty float8 DEFAULT 1, band bigint DEFAULT NULL, cutoff float8 DEFAULT NULL)
RETURNS float8
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000 SUPPORT dtw_support;
COMMENT ON FUNCTION twe(rleseries, rleseries, float8, float8, bigint, float8) IS
    'time warp edit distance';

CREATE FUNCTION erp(a rleseries, b rleseries, gap float8 DEFAULT 0, band bigint DEFAULT NULL,
                    cutoff float8 DEFAULT NULL)
RETURNS float8
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000 SUPPORT dtw_support;
COMMENT ON FUNCTION erp(rleseries, rleseries, float8, bigint, float8) IS
    'edit distance with real penalty';

CREATE FUNCTION lcss(a rleseries, b rleseries, epsilon float8 DEFAULT 1, band bigint DEFAULT NULL,
                     cutoff float8 DEFAULT NULL)
RETURNS float8
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000 SUPPORT dtw_support;
COMMENT ON FUNCTION lcss(rleseries, rleseries, float8, bigint, float8) IS
    'the share of the shorter series that is not in the longest common subsequence';

CREATE FUNCTION frechet(a rleseries, b rleseries, band bigint DEFAULT NULL,
                        cutoff float8 DEFAULT NULL)
RETURNS float8
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000 SUPPORT dtw_support;
COMMENT ON FUNCTION frechet(rleseries, rleseries, bigint, float8) IS
    'the widest gap along the best path: discrete Frechet distance';

CREATE FUNCTION rle_derivative(s rleseries)
RETURNS rleseries
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_derivative(rleseries) IS 'the slope at each inner element, for derivative DTW';
