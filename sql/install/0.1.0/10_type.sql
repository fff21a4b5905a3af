-- The type and its casts.

CREATE TYPE rleseries;

CREATE FUNCTION rleseries_in(cstring)
    RETURNS rleseries
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION rleseries_in(cstring) IS
    'text input';

CREATE FUNCTION rleseries_out(rleseries)
    RETURNS cstring
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 50;
COMMENT ON FUNCTION rleseries_out(rleseries) IS
    'text output';

CREATE FUNCTION rleseries_recv(internal)
    RETURNS rleseries
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rleseries_recv(internal) IS
    'binary input';

CREATE FUNCTION rleseries_send(rleseries)
    RETURNS bytea
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rleseries_send(rleseries) IS
    'binary output';

-- Storage is external because trying to compress floats is slow and gains little.
CREATE TYPE rleseries (
    INPUT = rleseries_in,
    OUTPUT = rleseries_out,
    RECEIVE = rleseries_recv,
    SEND = rleseries_send,
    INTERNALLENGTH = VARIABLE,
    ALIGNMENT = double,
    STORAGE = external
);
COMMENT ON TYPE rleseries IS 'a series of numbers or labels, stored as runs';

CREATE FUNCTION rle_from_array(float8[])
    RETURNS rleseries
    AS 'MODULE_PATHNAME', 'rleseries_from_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_from_array(float8[]) IS
    'the series of an array of numbers';
CREATE CAST (float8[] AS rleseries) WITH FUNCTION rle_from_array(float8[]) AS ASSIGNMENT;

CREATE FUNCTION rle_from_array(real[])
    RETURNS rleseries
    AS 'MODULE_PATHNAME', 'rleseries_from_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_from_array(real[]) IS
    'the series of an array of numbers';
CREATE CAST (real[] AS rleseries) WITH FUNCTION rle_from_array(real[]) AS ASSIGNMENT;

CREATE FUNCTION rle_from_array(smallint[])
    RETURNS rleseries
    AS 'MODULE_PATHNAME', 'rleseries_from_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_from_array(smallint[]) IS
    'the series of an array of numbers';
CREATE CAST (smallint[] AS rleseries) WITH FUNCTION rle_from_array(smallint[]) AS ASSIGNMENT;

CREATE FUNCTION rle_from_array(integer[])
    RETURNS rleseries
    AS 'MODULE_PATHNAME', 'rleseries_from_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_from_array(integer[]) IS
    'the series of an array of numbers';
CREATE CAST (integer[] AS rleseries) WITH FUNCTION rle_from_array(integer[]) AS ASSIGNMENT;

CREATE FUNCTION rle_from_array(bigint[])
    RETURNS rleseries
    AS 'MODULE_PATHNAME', 'rleseries_from_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_from_array(bigint[]) IS
    'the series of an array of numbers';
CREATE CAST (bigint[] AS rleseries) WITH FUNCTION rle_from_array(bigint[]) AS ASSIGNMENT;

CREATE FUNCTION rle_from_array(numeric[])
    RETURNS rleseries
    AS 'MODULE_PATHNAME', 'rleseries_from_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION rle_from_array(numeric[]) IS
    'the series of an array of numbers';
CREATE CAST (numeric[] AS rleseries) WITH FUNCTION rle_from_array(numeric[]) AS ASSIGNMENT;

CREATE FUNCTION rle_from_array(text[])
    RETURNS rleseries
    AS 'MODULE_PATHNAME', 'rleseries_from_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_from_array(text[]) IS
    'the series of an array of labels';
CREATE CAST (text[] AS rleseries) WITH FUNCTION rle_from_array(text[]) AS ASSIGNMENT;

CREATE FUNCTION rle_from_array(varchar[])
    RETURNS rleseries
    AS 'MODULE_PATHNAME', 'rleseries_from_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_from_array(varchar[]) IS
    'the series of an array of labels';
CREATE CAST (varchar[] AS rleseries) WITH FUNCTION rle_from_array(varchar[]) AS ASSIGNMENT;

CREATE FUNCTION rle_to_float8_array(rleseries)
    RETURNS float8[]
    AS 'MODULE_PATHNAME', 'rleseries_to_float8_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_to_float8_array(rleseries) IS
    'the numbers of a series, expanded';
CREATE CAST (rleseries AS float8[]) WITH FUNCTION rle_to_float8_array(rleseries) AS ASSIGNMENT;

CREATE FUNCTION rle_to_text_array(rleseries)
    RETURNS text[]
    AS 'MODULE_PATHNAME', 'rleseries_to_text_array'
    LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 20;
COMMENT ON FUNCTION rle_to_text_array(rleseries) IS
    'the labels of a series, expanded';
CREATE CAST (rleseries AS text[]) WITH FUNCTION rle_to_text_array(rleseries) AS ASSIGNMENT;
