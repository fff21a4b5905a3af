-- rle_agg.

CREATE FUNCTION rle_agg_final(internal)
    RETURNS rleseries
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_agg_final(internal) IS
    'final step of rle_agg';

CREATE FUNCTION rle_agg_step(internal, float8)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'rle_agg_number_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION rle_agg_step(internal, float8) IS
    'row step of rle_agg';
CREATE AGGREGATE rle_agg(value float8) (
    SFUNC = rle_agg_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_agg_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_agg(float8) IS
    'a series with one number a row; use it with ORDER BY';

CREATE FUNCTION rle_agg_step(internal, float8, bigint)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'rle_agg_number_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION rle_agg_step(internal, float8, bigint) IS
    'row step of rle_agg';
CREATE AGGREGATE rle_agg(value float8, times bigint) (
    SFUNC = rle_agg_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_agg_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_agg(float8, bigint) IS
    'a series with one run a row; use it with ORDER BY';

CREATE FUNCTION rle_agg_step(internal, text)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'rle_agg_label_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION rle_agg_step(internal, text) IS
    'row step of rle_agg';
CREATE AGGREGATE rle_agg(label text) (
    SFUNC = rle_agg_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_agg_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_agg(text) IS
    'a series with one label a row; use it with ORDER BY';

CREATE FUNCTION rle_agg_step(internal, text, bigint)
    RETURNS internal
    AS 'MODULE_PATHNAME', 'rle_agg_label_step'
    LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION rle_agg_step(internal, text, bigint) IS
    'row step of rle_agg';
CREATE AGGREGATE rle_agg(label text, times bigint) (
    SFUNC = rle_agg_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_agg_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_agg(text, bigint) IS
    'a series with one run a row; use it with ORDER BY';
