-- Series with several channels.

CREATE FUNCTION rle_zip(VARIADIC channels rleseries[])
RETURNS rleseries
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 40;
COMMENT ON FUNCTION rle_zip(rleseries[]) IS 'one series with the channels of several that are equally long';

CREATE FUNCTION rle_channel(s rleseries, channel integer)
RETURNS rleseries
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_channel(rleseries, integer) IS 'one channel of a series, counted from 1';

CREATE FUNCTION rle_channel_count(s rleseries)
RETURNS integer
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION rle_channel_count(rleseries) IS 'the number of channels';

CREATE FUNCTION rle_agg_step(internal, float8[])
RETURNS internal
AS 'MODULE_PATHNAME', 'rle_agg_channels_step'
LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION rle_agg_step(internal, float8[]) IS 'row step of rle_agg';
CREATE AGGREGATE rle_agg(channels float8[]) (
    SFUNC = rle_agg_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_agg_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_agg(float8[]) IS
    'a series with one element of several channels a row; use it with ORDER BY';

CREATE FUNCTION rle_agg_step(internal, float8[], bigint)
RETURNS internal
AS 'MODULE_PATHNAME', 'rle_agg_channels_step'
LANGUAGE C IMMUTABLE PARALLEL SAFE;
COMMENT ON FUNCTION rle_agg_step(internal, float8[], bigint) IS 'row step of rle_agg';
CREATE AGGREGATE rle_agg(channels float8[], times bigint) (
    SFUNC = rle_agg_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_agg_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_agg(float8[], bigint) IS
    'a series with one run of several channels a row; use it with ORDER BY';
