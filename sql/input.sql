-- Appending without loss, the casts from text and JSON, and input that is probably a mistake.

-- An empty batch is NULL, which || would spread.
SELECT rle_extend('[1,2,3]', (SELECT rle_agg(v) FROM generate_series(1, 0) v)) AS kept,
       rle_extend(NULL, '[4]') AS first, rle_extend('[4]', '[4,5]') AS joined, rle_extend(NULL, NULL) AS neither;
SELECT rle_append_label('[idle]', 'idle', 2) AS merged, rle_append_label('[]', '5') AS first,
       rle_append_label('AC', 'G', 0) AS none, rle_append_label(NULL, 'G') IS NULL AS unknown;
SELECT rle_append_label('AC', NULL);
SELECT rle_append_label('[1]', 'A');
SELECT rle_append('AC', 1);

-- Drivers send text, varchar and jsonb.
CREATE TEMP TABLE t (s rleseries);
INSERT INTO t VALUES ('[1,2]'::varchar), ('[3*2]'::text);
INSERT INTO t SELECT j FROM (VALUES ('[1,1,2.5]'::jsonb), ('["on","on","a b"]'), ('[[1],[2]]'), ('[]')) AS v (j);
SELECT s, s::jsonb FROM t;
SELECT '[1.5*2,0.1]'::rleseries::real[], '[]'::rleseries::real[] AS empty,
       '[0.30000000000000004,1e-5]'::rleseries::jsonb AS every_digit;
-- Past 32 items jsonb stores offsets, and numbers of different sizes need padding.
SELECT s::jsonb = to_jsonb(s::float8[]) AS same, s::jsonb -> 99 AS last, s::jsonb::rleseries = s AS back
FROM (SELECT rle_agg(i * i * 12.5 ORDER BY i) FROM generate_series(1, 100) AS i) AS numbers (s);
SELECT s::jsonb = to_jsonb(s::text[]) AS same, s::jsonb -> 99 AS last, s::jsonb::rleseries = s AS back
FROM (SELECT rle_agg('é' || i ORDER BY i) FROM generate_series(1, 100) AS i) AS labels (s);

-- JSON's escapes.
SELECT '["caf\u00e9", "\ud83d\uDE00", "a\/b", "\u0041"]'::rleseries, rle_to_text('["\b\f\n\r\t"]') = E'\b\f\n\r\t' AS controls;

CREATE FUNCTION pg_temp.error_of(expression text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE 'SELECT ' || expression;
    RETURN 'accepted';
EXCEPTION WHEN OTHERS THEN
    RETURN SQLSTATE || ' ' || SQLERRM;
END $$;
SELECT expression, pg_temp.error_of(expression) FROM (VALUES
    ($$'["\u0000"]'::rleseries$$), ($$'["\ud83d"]'::rleseries$$), ($$'["\ude00"]'::rleseries$$),
    ($$'["\u12"]'::rleseries$$), ($$'["\u+123"]'::rleseries$$), ($$'["\x41"]'::rleseries$$),
    ($$'[1,null]'::jsonb::rleseries$$), ($$'[1,"a"]'::jsonb::rleseries$$), ($$'[true]'::jsonb::rleseries$$),
    ($$'[[1,"a"]]'::jsonb::rleseries$$), ($$'"[1]"'::jsonb::rleseries$$), ($$'{"a":1}'::jsonb::rleseries$$),
    ($$'[""]'::jsonb::rleseries$$), ($$'[1*99999999]'::rleseries::jsonb$$),
    ($$'[1e300]'::rleseries::real[]$$), ($$'A'::rleseries::real[]$$)) AS bad (expression);

-- Each of these keeps its meaning, and draws one warning.
\set VERBOSITY terse
SELECT word::rleseries FROM unnest('{NA,nan,"Null",None," INF "}'::text[]) AS word;
SELECT list::rleseries FROM unnest(ARRAY['[1,5, 2,5]', '[1,000.5, 2,000]']) AS list;
SELECT string_to_array('0.5, 7', ',')::rleseries, '["0.5"]'::jsonb::rleseries;
SELECT rle_agg(v) FROM (VALUES (1, '0.5'), (2, '0.7')) AS text_column (g, v) GROUP BY g ORDER BY g;
-- These draw none.
SELECT s::rleseries FROM unnest(ARRAY['NAG', '[NA]', '[1,5]', '[1, 5, 2]', '[1,5,2, 5]', '[a,b, c,d]', '["0.5"]']) AS s;
SELECT ARRAY['1', '2']::rleseries, ARRAY['0.5', 'off']::rleseries;

-- The error says which side holds what, whichever side stays the same from row to row.
SELECT s <-> '[1,2,3]' FROM (VALUES ('[1,2]'::rleseries), ('[N,A]')) AS v (s);
SELECT dtw('[1,2,3]', s, cutoff => 9) FROM (VALUES ('[1,2]'::rleseries), ('[N,A]')) AS v (s);

-- Means of equal readings differ in their last digits. That is no signal.
SELECT rle_run_count(s) > 1 AS noisy, rle_znorm(s), rle_sparkline(s)
FROM (SELECT rle_agg(v ORDER BY n)
      FROM (SELECT n, avg(21.3::float8) AS v FROM generate_series(5, 13) AS n, generate_series(1, n) GROUP BY n) AS x
     ) AS means (s);
SELECT start_pos, end_pos FROM dtw_shape_search('[0,0,1,0,0]',
    ARRAY[0.3, 0.3, 0.1::float8 + 0.2, 0.3, 0.3, 5, 5.2, 9, 5.1, 5]::rleseries, band => 1);
SELECT * FROM dtw_shape_search('[1,5,5]', '[2,8,8]', cutoff => 0);
-- 1999^2 * 10000 exactly, so the match must start with the 0.
SELECT * FROM dtw_search('[0, 2000*10000]', '[0*5000, 1*5000]', metric => 'squared');
