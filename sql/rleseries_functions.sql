-- Casts, aggregates and functions of rleseries.
\pset tuples_only on
\pset format unaligned
\pset null NULL
\set VERBOSITY sqlstate

-- Arrays become series by assignment, and back.
SELECT ARRAY[1.5, 1.5]::float8[]::rleseries, ARRAY[0.5, 2]::real[]::rleseries,
       ARRAY[1, 1, 2]::rleseries, ARRAY[3]::smallint[]::rleseries, ARRAY[4]::bigint[]::rleseries,
       ARRAY[0.1, 0.10]::rleseries, ARRAY['on', 'on', 'a b']::rleseries,
       ARRAY['x']::varchar[]::rleseries, '{}'::int[]::rleseries;
SELECT '[1.5*2, 7]'::rleseries::float8[], '[on*2, "a b"]'::rleseries::text[],
       '[]'::rleseries::float8[], '[]'::rleseries::text[];
CREATE TEMP TABLE stored (s rleseries);
INSERT INTO stored VALUES (ARRAY[2, 2, 1]) RETURNING s;
SELECT rle_length(ARRAY[1, 2]);  -- but never implicitly
SELECT ARRAY[1, NULL]::rleseries;
SELECT '{1,NaN}'::float8[]::rleseries;
SELECT '{Infinity}'::real[]::rleseries;
SELECT ARRAY[1e400]::rleseries;
SELECT ARRAY[[[1]], [[2]]]::rleseries;
SELECT ARRAY['']::rleseries;
SELECT 'AC'::rleseries::float8[];
SELECT '[1]'::rleseries::text[];
SELECT '[1*1000000000]'::rleseries::float8[];
SELECT '[a*1000000000]'::rleseries::text[];

-- Aggregates skip NULL rows and runs of length 0.
SELECT rle_agg(v ORDER BY i), rle_agg(v, n ORDER BY i), rle_agg(l ORDER BY i),
       rle_agg(l, n ORDER BY i DESC)
FROM (VALUES (1, 5, 'on', 2), (2, NULL, NULL, 9), (3, 6, 'off', 0), (4, 5, 'on', 1000000000000),
             (5, 7, 'end', NULL)) t (i, v, l, n);
SELECT rle_agg(1.0) WHERE false;
SELECT rle_agg(i / 2) OVER (ORDER BY i ROWS 2 PRECEDING) FROM generate_series(1, 4) i;
SELECT rle_agg(1.0, -1);
SELECT rle_agg('NaN'::float8);

SELECT rle_from_text('aa é1'), rle_to_text('[ab*2, "é"]'), rle_to_text('[]') = '';
SELECT rle_to_text('[1]');
SELECT rle_to_text('[a*100000000000]');

SELECT rle_length('[5*3, 6]'), rle_run_count('[5*3, 6]'), rle_length('[]'), rle_length(NULL);
SELECT * FROM rle_runs('[5*3, 6]');
SELECT * FROM rle_runs('ACC');
-- A scan that a LIMIT cuts short starts again for the next row.
SELECT (SELECT rle_runs(s) LIMIT 1) FROM (VALUES ('AC'::rleseries), ('GGT')) t (s);

SELECT rle_at('[5*3, 6]', p), rle_label_at('AAAC', p) FROM unnest('{0,3,4,5}'::int[]) p;
SELECT rle_at('AC', 1);
SELECT rle_label_at('[1]', 1);

SELECT '[1, 2]'::rleseries || '[2, 3]'::rleseries, 'AC'::rleseries || '[]'::rleseries;
SELECT '[1]'::rleseries || 'A'::rleseries;
SELECT rle_append('[1]', 1), rle_append('[]', 2, 3), rle_append('[1]', 2, 0),
       rle_append('[1]', 2, NULL), rle_append(NULL, 1);
SELECT rle_append('[1]', NULL);
SELECT rle_append('[1]', 'Infinity');
SELECT rle_append('AC', 1);

-- Slices are clipped like substr.
SELECT rle_slice('[1*3, 2*3]', 3, 2), rle_slice('[1*3, 2*3]', -1, 4), rle_slice('ACGT', 4, 9),
       rle_slice('ACGT', 5, 1), rle_slice('ACGT', 2, 9223372036854775807),
       rle_slice('ACGT', -9223372036854775808, 9223372036854775807);
SELECT rle_slice('ACGT', 1, -1);
-- Insert, delete, replace and append.
SELECT rle_splice('AAAA', 3, 0, 'C'), rle_splice('AACAA', 3, 1, ''), rle_splice('ACGT', 2, 2, 'TT'),
       rle_splice('AC', 3, 0, 'G'), rle_splice('ACGT', 2, 9223372036854775807, '');
SELECT rle_splice('AC', 4, 0, 'G');
SELECT rle_splice('AC', 1, 2, '[1]');
SELECT rle_splice('AC', NULL, 0, 'G');

-- Mean 1 and deviation 2; then a large offset, huge values and a constant.
SELECT rle_znorm('[0*4, 5]'), rle_znorm('[1000000001, 1000000003]'), rle_znorm('[-1e308, 1e308]'),
       rle_znorm('[7*3]'), rle_znorm('[]');
SELECT rle_quantize('[0.9, 1.1, 1.6, -0.2]', 1), rle_quantize('[0.29, 0.31]', 0.1),
       rle_quantize('[5, 15]', 10), rle_quantize('[1e300]', 1e-300);
SELECT rle_quantize('[1]', 0);
SELECT rle_quantize('[1.7e308]', 1e308);
SELECT rle_znorm('AC');

SELECT rle_sparkline('[0, 1, 2, 3, 4, 5, 6, 7]'), rle_sparkline('[0*1000000000, 9*1000000000]', 4),
       rle_sparkline('[3*5]'), rle_sparkline('AACC', NULL), rle_sparkline('[]') = '';
SELECT rle_sparkline('[1]', 0);
SELECT rle_sparkline('[1*1000000000]', 1000000000);
