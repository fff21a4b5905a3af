-- Averages and clusters.

CREATE TYPE cluster_measure AS ENUM ('dtw', 'msm', 'twe', 'eddc', 'edit');
COMMENT ON TYPE cluster_measure IS 'the distance that dtw_cluster uses';

CREATE TYPE dtw_membership AS (cluster integer, distance float8, is_medoid boolean);
COMMENT ON TYPE dtw_membership IS 'a row''s cluster, and its distance to that cluster''s medoid';

CREATE FUNCTION dtw_cluster(series rleseries, k integer, band bigint DEFAULT NULL,
                            metric dtw_metric DEFAULT NULL, costs jsonb DEFAULT NULL,
                            measure cluster_measure DEFAULT 'dtw', seed bigint DEFAULT 0)
    RETURNS dtw_membership
    AS 'MODULE_PATHNAME'
    LANGUAGE C WINDOW IMMUTABLE PARALLEL SAFE COST 1000;
COMMENT ON FUNCTION dtw_cluster(rleseries, integer, bigint, dtw_metric, jsonb, cluster_measure, bigint) IS
    'k-medoids clustering of the rows of a window partition';

CREATE FUNCTION dtw_warp(series rleseries, reference rleseries, band bigint DEFAULT NULL,
                         metric dtw_metric DEFAULT NULL)
    RETURNS rleseries
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000 SUPPORT dtw_support;
COMMENT ON FUNCTION dtw_warp(rleseries, rleseries, bigint, dtw_metric) IS
    'for each element of the reference, the mean of the elements matched to it';

CREATE FUNCTION dtw_group_step(internal, rleseries)
    RETURNS internal
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION dtw_group_step(internal, rleseries) IS 'row step of dtw_medoid and dtw_average';

CREATE FUNCTION dtw_group_step(internal, rleseries, bigint)
    RETURNS internal
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10;
COMMENT ON FUNCTION dtw_group_step(internal, rleseries, bigint) IS 'row step of dtw_medoid and dtw_average';

CREATE FUNCTION dtw_medoid_final(internal)
    RETURNS rleseries
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION dtw_medoid_final(internal) IS 'last step of dtw_medoid';
CREATE AGGREGATE dtw_medoid(series rleseries) (
    SFUNC = dtw_group_step, STYPE = internal, SSPACE = 262144, FINALFUNC = dtw_medoid_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE dtw_medoid(rleseries) IS
    'the series with the least sum of dtw to the others';
CREATE AGGREGATE dtw_medoid(series rleseries, band bigint) (
    SFUNC = dtw_group_step, STYPE = internal, SSPACE = 262144, FINALFUNC = dtw_medoid_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE dtw_medoid(rleseries, bigint) IS
    'the series with the least sum of dtw to the others, within a band';

CREATE FUNCTION dtw_average_final(internal)
    RETURNS rleseries
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100000;
COMMENT ON FUNCTION dtw_average_final(internal) IS 'last step of dtw_average';
CREATE AGGREGATE dtw_average(series rleseries) (
    SFUNC = dtw_group_step, STYPE = internal, SSPACE = 262144, FINALFUNC = dtw_average_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE dtw_average(rleseries) IS
    'the average under DTW, as long as the medoid';
CREATE AGGREGATE dtw_average(series rleseries, band bigint) (
    SFUNC = dtw_group_step, STYPE = internal, SSPACE = 262144, FINALFUNC = dtw_average_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE dtw_average(rleseries, bigint) IS
    'the average under DTW, as long as the medoid, within a band';
