-- The DTW distance.

CREATE TYPE dtw_metric AS ENUM ('euclidean', 'squared', 'absolute', 'mismatch');
COMMENT ON TYPE dtw_metric IS 'the cost of matching two elements';

CREATE TYPE dtw_method AS ENUM ('auto', 'dense', 'borders', 'runs');
COMMENT ON TYPE dtw_method IS 'the algorithm that dtw runs';

CREATE FUNCTION dtw(a rleseries, b rleseries, band bigint DEFAULT NULL,
                    metric dtw_metric DEFAULT NULL, cutoff float8 DEFAULT NULL,
                    costs jsonb DEFAULT NULL, method dtw_method DEFAULT 'auto')
    RETURNS float8
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 1000 SUPPORT dtw_support;
COMMENT ON FUNCTION dtw(rleseries, rleseries, bigint, dtw_metric, float8, jsonb, dtw_method) IS
    'dynamic time warping distance; Infinity above cutoff';

CREATE FUNCTION dtw_operator(a rleseries, b rleseries)
    RETURNS float8
    AS 'MODULE_PATHNAME', 'dtw'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1000 SUPPORT dtw_support;
COMMENT ON FUNCTION dtw_operator(rleseries, rleseries) IS 'implementation of the <-> operator';

CREATE OPERATOR <-> (
    LEFTARG = rleseries, RIGHTARG = rleseries, FUNCTION = dtw_operator, COMMUTATOR = <->
);
COMMENT ON OPERATOR <-> (rleseries, rleseries) IS 'dynamic time warping distance';
