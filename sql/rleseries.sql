-- The text form of rleseries.
\pset tuples_only on
\pset format unaligned

-- Equal neighbours merge, and -0 is 0.
SELECT '[1.5*3, 2, 2, 7]'::rleseries, '[0, -0, 0.0*2]'::rleseries;
-- Any pair of brackets; commas throughout or white space throughout.
SELECT '{1,2}'::rleseries, '(1, 2)'::rleseries, '[1. 2.]'::rleseries, '(1,)'::rleseries,
       E' [ 1 * 2\r\n\t+.5e1 ] \r\n'::rleseries;
-- Labels are bare or quoted, and a quoted number is a label.
SELECT '[idle*3600, run]'::rleseries, $$["deep sleep"*4, '1']$$::rleseries,
       $$["a\"b", 'it\'s', "\\", "nan", "Null", "été", "plain"]$$::rleseries;
-- Without brackets each letter is a label.
SELECT 'AAACGG'::rleseries, E'aA\nA c'::rleseries;
SELECT '[]'::rleseries, ''::rleseries, ' { } '::rleseries;

-- Floats print in their shortest exact form, whatever the setting.
SET extra_float_digits = -5;
SELECT '[0.30000000000000004, 1e15, 1e-5, 5e-324, 1.7976931348623157e308]'::rleseries;
RESET extra_float_digits;

-- Nothing expands runs.
SELECT rle_length('[1*1099511627775, 2]'), pg_column_size('[1*1099511627775, 2]'::rleseries);

-- Every mistake gets a SQLSTATE, a position and a hint.
CREATE FUNCTION pg_temp.refusal(input text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    detail text;
    hint text;
BEGIN
    RETURN input::rleseries;
EXCEPTION WHEN OTHERS THEN
    GET STACKED DIAGNOSTICS detail = pg_exception_detail, hint = pg_exception_hint;
    RETURN concat_ws(E'\n    ', '', SQLSTATE || ' ' || coalesce(nullif(detail, ''), SQLERRM),
                     nullif(hint, ''));
END $$;

SELECT input || pg_temp.refusal(input) FROM unnest(ARRAY[
    '1,2,3', '[1,5; 2,5]', '[1,,2]', '[1,2,]', '[1, a]', '[1 2 ... 9]', '[1, −2]', '[1,5 2,5]',
    '[1, 2)', '[1, 2', '[1] [2]', '[[[1]], [[2]]]', 'array([1., 2.])', '[np.float64(1.0)]',
    '[1, None]', '[1-2]', '[0x10]', '[1*0]', '[1*2.5]', '[1*-1]', '["é", ""]', '["open]', '["\q"]',
    '>read ACGT', '[1, NaN]', '[-inf]', '[1e999]', '{1,NULL}', '[1*1099511627776, 2]',
    '[1*99999999999999999999]']) input;
