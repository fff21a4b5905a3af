-- Functions that make, read and edit a series.

CREATE FUNCTION rle_from_text(text)
    RETURNS rleseries
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_from_text(text) IS
    'a series with each character as a label';

CREATE FUNCTION rle_to_text(s rleseries)
    RETURNS text
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_to_text(rleseries) IS
    'the labels, expanded and joined';

CREATE FUNCTION rle_length(s rleseries)
    RETURNS bigint
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION rle_length(rleseries) IS
    'the number of elements';

CREATE FUNCTION rle_run_count(s rleseries)
    RETURNS bigint
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE;
COMMENT ON FUNCTION rle_run_count(rleseries) IS
    'the number of runs';

CREATE FUNCTION rle_runs(s rleseries)
    RETURNS TABLE (start_pos bigint, length bigint, value float8, label text)
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 5 ROWS 100;
COMMENT ON FUNCTION rle_runs(rleseries) IS
    'one row for each run';

CREATE FUNCTION rle_at(s rleseries, pos bigint)
    RETURNS float8
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 5;
COMMENT ON FUNCTION rle_at(rleseries, bigint) IS
    'the number at a position; NULL outside the series';

CREATE FUNCTION rle_label_at(s rleseries, pos bigint)
    RETURNS text
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 5;
COMMENT ON FUNCTION rle_label_at(rleseries, bigint) IS
    'the label at a position; NULL outside the series';

CREATE FUNCTION rle_concat(s rleseries, t rleseries)
    RETURNS rleseries
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_concat(rleseries, rleseries) IS
    'one series after another';
CREATE OPERATOR || (LEFTARG = rleseries, RIGHTARG = rleseries, FUNCTION = rle_concat);

CREATE FUNCTION rle_append(s rleseries, value float8, times bigint DEFAULT 1)
    RETURNS rleseries
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_append(rleseries, float8, bigint) IS
    'the series with a run added at its end';

CREATE FUNCTION rle_slice(s rleseries, start_pos bigint, count bigint)
    RETURNS rleseries
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_slice(rleseries, bigint, bigint) IS
    'count elements from start_pos on, clipped to the series';

CREATE FUNCTION rle_splice(s rleseries, start_pos bigint, count bigint, replacement rleseries)
    RETURNS rleseries
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_splice(rleseries, bigint, bigint, rleseries) IS
    'the series with count elements from start_pos on replaced';

CREATE FUNCTION rle_znorm(s rleseries)
    RETURNS rleseries
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION rle_znorm(rleseries) IS
    'the series scaled to mean 0 and population deviation 1';

CREATE FUNCTION rle_quantize(s rleseries, step float8)
    RETURNS rleseries
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 30;
COMMENT ON FUNCTION rle_quantize(rleseries, float8) IS
    'each number rounded to the nearest multiple of step';

CREATE FUNCTION rle_sparkline(s rleseries, width integer DEFAULT 40)
    RETURNS text
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_sparkline(rleseries, integer) IS
    'the series drawn as one line of text';
