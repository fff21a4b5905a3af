-- More ways in and out of a series, and appends that lose nothing.

CREATE FUNCTION rle_extend(s rleseries, more rleseries)
RETURNS rleseries
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_extend(rleseries, rleseries) IS
    'one series after another; a NULL on either side counts as empty';

CREATE FUNCTION rle_append_label(s rleseries, label text, times bigint DEFAULT 1)
RETURNS rleseries
AS 'MODULE_PATHNAME'
LANGUAGE C IMMUTABLE PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_append_label(rleseries, text, bigint) IS
    'the series with a run of a label added at its end';

CREATE CAST (text AS rleseries) WITH INOUT AS ASSIGNMENT;
CREATE CAST (varchar AS rleseries) WITH INOUT AS ASSIGNMENT;

CREATE FUNCTION rle_from_jsonb(jsonb)
RETURNS rleseries
AS 'MODULE_PATHNAME', 'rleseries_from_jsonb'
LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION rle_from_jsonb(jsonb) IS 'the series of a JSON array of numbers or of strings';
CREATE CAST (jsonb AS rleseries) WITH FUNCTION rle_from_jsonb(jsonb) AS ASSIGNMENT;

-- There is no cast to json, because to_json() and to_jsonb() would start to use it.
CREATE FUNCTION rle_to_jsonb(rleseries)
RETURNS jsonb
AS 'MODULE_PATHNAME', 'rleseries_to_jsonb'
LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 200;
COMMENT ON FUNCTION rle_to_jsonb(rleseries) IS 'the elements of a series as a JSON array, expanded';
CREATE CAST (rleseries AS jsonb) WITH FUNCTION rle_to_jsonb(rleseries) AS ASSIGNMENT;

CREATE FUNCTION rle_to_real_array(rleseries)
RETURNS real[]
AS 'MODULE_PATHNAME', 'rleseries_to_real_array'
LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_to_real_array(rleseries) IS 'the numbers of a series, expanded and rounded to real';
CREATE CAST (rleseries AS real[]) WITH FUNCTION rle_to_real_array(rleseries) AS ASSIGNMENT;
