-- Planner support for the distances. The planner calls it early, which also loads the library in
-- time for its hooks, so nothing needs preloading.

CREATE FUNCTION dtw_support(internal)
    RETURNS internal
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 1;
COMMENT ON FUNCTION dtw_support(internal) IS 'planner support for dtw, <-> and dtw_substring';
