-- From timestamped rows to series, and from positions back to times.

CREATE TYPE rle_fill AS ENUM ('hold', 'linear', 'zero');
COMMENT ON TYPE rle_fill IS 'what rle_resample puts in a slot that has no reading';

CREATE FUNCTION rle_resample_final(internal)
RETURNS rleseries
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION rle_resample_final(internal) IS 'last step of rle_resample';

CREATE FUNCTION rle_resample_step(internal, timestamptz, float8, interval)
RETURNS internal
AS 'MODULE_PATHNAME', 'rle_resample_number_step'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rle_resample_step(internal, timestamptz, float8, interval) IS
    'row step of rle_resample';
CREATE AGGREGATE rle_resample(at timestamptz, value float8, step interval) (
    SFUNC = rle_resample_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_resample_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_resample(timestamptz, float8, interval) IS
    'the mean of the readings in each slot of time, from the first to the last';

CREATE FUNCTION rle_resample_step(internal, timestamptz, float8, interval, tstzrange)
RETURNS internal
AS 'MODULE_PATHNAME', 'rle_resample_number_step'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rle_resample_step(internal, timestamptz, float8, interval, tstzrange) IS
    'row step of rle_resample';
CREATE AGGREGATE rle_resample(at timestamptz, value float8, step interval, during tstzrange) (
    SFUNC = rle_resample_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_resample_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_resample(timestamptz, float8, interval, tstzrange) IS
    'the mean of the readings in each slot of time, over a range';

CREATE FUNCTION rle_resample_step(internal, timestamptz, float8, interval, tstzrange, rle_fill)
RETURNS internal
AS 'MODULE_PATHNAME', 'rle_resample_number_step'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rle_resample_step(internal, timestamptz, float8, interval, tstzrange, rle_fill) IS
    'row step of rle_resample';
CREATE AGGREGATE rle_resample(at timestamptz, value float8, step interval, during tstzrange, fill rle_fill) (
    SFUNC = rle_resample_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_resample_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_resample(timestamptz, float8, interval, tstzrange, rle_fill) IS
    'the mean of the readings in each slot of time, over a range, with a rule for empty slots';

CREATE FUNCTION rle_resample_step(internal, timestamptz, text, interval)
RETURNS internal
AS 'MODULE_PATHNAME', 'rle_resample_label_step'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rle_resample_step(internal, timestamptz, text, interval) IS
    'row step of rle_resample';
CREATE AGGREGATE rle_resample(at timestamptz, value text, step interval) (
    SFUNC = rle_resample_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_resample_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_resample(timestamptz, text, interval) IS
    'the last label in each slot of time, from the first to the last';

CREATE FUNCTION rle_resample_step(internal, timestamptz, text, interval, tstzrange)
RETURNS internal
AS 'MODULE_PATHNAME', 'rle_resample_label_step'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rle_resample_step(internal, timestamptz, text, interval, tstzrange) IS
    'row step of rle_resample';
CREATE AGGREGATE rle_resample(at timestamptz, value text, step interval, during tstzrange) (
    SFUNC = rle_resample_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_resample_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_resample(timestamptz, text, interval, tstzrange) IS
    'the last label in each slot of time, over a range';

CREATE FUNCTION rle_resample_step(internal, timestamptz, text, interval, tstzrange, rle_fill)
RETURNS internal
AS 'MODULE_PATHNAME', 'rle_resample_label_step'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rle_resample_step(internal, timestamptz, text, interval, tstzrange, rle_fill) IS
    'row step of rle_resample';
CREATE AGGREGATE rle_resample(at timestamptz, value text, step interval, during tstzrange, fill rle_fill) (
    SFUNC = rle_resample_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_resample_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_resample(timestamptz, text, interval, tstzrange, rle_fill) IS
    'the last label in each slot of time, over a range, with a rule for empty slots';

CREATE FUNCTION rle_resample_step(internal, timestamptz, float8[], interval)
RETURNS internal
AS 'MODULE_PATHNAME', 'rle_resample_channels_step'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rle_resample_step(internal, timestamptz, float8[], interval) IS
    'row step of rle_resample';
CREATE AGGREGATE rle_resample(at timestamptz, value float8[], step interval) (
    SFUNC = rle_resample_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_resample_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_resample(timestamptz, float8[], interval) IS
    'the mean of each channel in each slot of time, from the first to the last';

CREATE FUNCTION rle_resample_step(internal, timestamptz, float8[], interval, tstzrange)
RETURNS internal
AS 'MODULE_PATHNAME', 'rle_resample_channels_step'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rle_resample_step(internal, timestamptz, float8[], interval, tstzrange) IS
    'row step of rle_resample';
CREATE AGGREGATE rle_resample(at timestamptz, value float8[], step interval, during tstzrange) (
    SFUNC = rle_resample_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_resample_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_resample(timestamptz, float8[], interval, tstzrange) IS
    'the mean of each channel in each slot of time, over a range';

CREATE FUNCTION rle_resample_step(internal, timestamptz, float8[], interval, tstzrange, rle_fill)
RETURNS internal
AS 'MODULE_PATHNAME', 'rle_resample_channels_step'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rle_resample_step(internal, timestamptz, float8[], interval, tstzrange, rle_fill) IS
    'row step of rle_resample';
CREATE AGGREGATE rle_resample(at timestamptz, value float8[], step interval, during tstzrange, fill rle_fill) (
    SFUNC = rle_resample_step, STYPE = internal, SSPACE = 8192, FINALFUNC = rle_resample_final,
    PARALLEL = SAFE
);
COMMENT ON AGGREGATE rle_resample(timestamptz, float8[], interval, tstzrange, rle_fill) IS
    'the mean of each channel in each slot of time, over a range, with a rule for empty slots';

CREATE FUNCTION rle_period(start timestamptz, step interval, start_pos bigint, end_pos bigint)
RETURNS tstzrange
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 2;
COMMENT ON FUNCTION rle_period(timestamptz, interval, bigint, bigint) IS
    'the time from the start of one position''s slot to the end of another''s';

CREATE FUNCTION rle_during(series rleseries, start timestamptz, step interval, during tstzrange)
RETURNS rleseries
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_during(rleseries, timestamptz, interval, tstzrange) IS
    'the part of a series whose slots touch a range of time';

CREATE FUNCTION rle_points(series rleseries, start timestamptz, step interval,
                           max_points integer DEFAULT NULL)
RETURNS TABLE ("time" timestamptz, channel integer, value float8, label text)
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 20 ROWS 200;
COMMENT ON FUNCTION rle_points(rleseries, timestamptz, interval, integer) IS
    'the points of a step chart; with max_points, the least and greatest of each stretch';

CREATE FUNCTION dtw_segments(a rleseries, b rleseries, band bigint DEFAULT NULL,
                             metric dtw_metric DEFAULT NULL, costs jsonb DEFAULT NULL)
RETURNS TABLE (a_from bigint, a_to bigint, b_from bigint, b_to bigint, cost float8)
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 2000 ROWS 200;
COMMENT ON FUNCTION dtw_segments(rleseries, rleseries, bigint, dtw_metric, jsonb) IS
    'the path of dtw_path, with one row for each pair of runs that it crosses';
