-- Edit distances, with and without duplications and contractions.

CREATE TYPE eddc_method AS ENUM ('auto', 'basic', 'matrix', 'runs', 'discrete');
COMMENT ON TYPE eddc_method IS 'the algorithm that eddc runs';

CREATE FUNCTION eddc(source rleseries, target rleseries, costs jsonb DEFAULT NULL,
                     method eddc_method DEFAULT 'auto')
    RETURNS float8
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 5000;
COMMENT ON FUNCTION eddc(rleseries, rleseries, jsonb, eddc_method) IS
    'edit distance with duplications and contractions';

CREATE FUNCTION eddc_script(source rleseries, target rleseries, costs jsonb DEFAULT NULL)
    RETURNS TABLE (step bigint, op text, pos bigint, label text, cost float8)
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 10000 ROWS 50;
COMMENT ON FUNCTION eddc_script(rleseries, rleseries, jsonb) IS
    'a cheapest list of operations that turns source into target; its costs add up to eddc';

CREATE FUNCTION rle_edit_distance(source rleseries, target rleseries, costs jsonb DEFAULT NULL)
    RETURNS float8
    AS 'MODULE_PATHNAME'
    LANGUAGE C IMMUTABLE PARALLEL SAFE COST 500;
COMMENT ON FUNCTION rle_edit_distance(rleseries, rleseries, jsonb) IS
    'edit distance with insertions, deletions and mutations';
