-- The methods of dtw, and series with long runs.
\pset tuples_only on
\pset format unaligned

CREATE VIEW methods AS SELECT unnest(enum_range(NULL::dtw_method)) AS method;

-- The zeros match for nothing. Then 40 fives meet fours, and 30 twos meet the 10 zeros at the end.
SELECT method, dtw(a, b, metric => 'absolute', method => method) AS "40 + 30 * 2",
       dtw(a, b, metric => 'squared', method => method) AS "40 + 30 * 4",
       dtw(a, b, metric => 'mismatch', method => method) AS "40 + 30"
FROM methods, (VALUES ('[0*100, 5*40, 2*30]'::rleseries, '[0*7, 4*25, 0*10]'::rleseries)) t (a, b);

-- The pulse is 30 places later, so each of its edges pays for what the band cannot reach.
SELECT band, array_agg(dtw('[0*20, 1*50, 0*80]', '[0*50, 1*50, 0*50]', band, 'absolute', method => method))
FROM methods, unnest('{0,10,29,30}'::bigint[]) band GROUP BY band ORDER BY band;

-- Labels and cost tables. The 5 "off" are best spent on "idle".
SELECT method, dtw('[idle*60, run*20]', '[off*5, idle*30, run*45]', method => method),
       dtw('[idle*60, run*20]', '[off*5, idle*30, run*45]', costs => '{"idle": {"off": 0.25}}', method => method)
FROM methods;

-- A cutoff is inclusive for every method, and changes no bit of what it lets through.
SELECT method, array_agg(dtw('[0*16]', '[1*9]', cutoff => cutoff, method => method) ORDER BY cutoff)
FROM methods, unnest('{0,3.99,4}'::float8[]) cutoff GROUP BY method ORDER BY method;
SELECT method, bool_and(dtw(a, b, cutoff => dtw(a, b, method => method), method => method) = dtw(a, b, method => method))
FROM methods, generate_series(1, 50) i,
     LATERAL (SELECT rle_append('[0.1*70]', i / 7.0, 10 * i), '[0.3*90, 2.7*200, 1e-9*5]'::rleseries) t (a, b)
GROUP BY method ORDER BY method;

-- Small sums survive beside huge costs, and a true 0 is 0.
SELECT method, dtw('[1e300*50, 0*8]', '[1e300*9, 0.125*3]', metric => 'absolute', method => method),
       dtw('[0.1*50, 1e200*7, 0.3*2]', '[0.1, 1e200*90, 0.3*40]', method => method)
FROM methods;

-- Time and memory follow the runs.
SET timewarp.max_memory = '64kB';
CREATE TABLE long_pair AS
SELECT '[0*100000000000, 5*100000000000]'::rleseries AS a, '[1*300000000000, 5*7]'::rleseries AS b;
SELECT dtw(a, b, metric => 'absolute'), dtw(a, b, metric => 'absolute', method => 'runs') FROM long_pair;
SELECT dtw_path(a, b) FROM long_pair LIMIT 3;
SELECT dtw_path(a, a) FROM long_pair LIMIT 3;
-- A forced method never falls back.
SELECT dtw(a, b, method => 'dense') FROM long_pair;
SELECT dtw(a, b, method => 'borders') FROM long_pair;
\echo :LAST_ERROR_SQLSTATE
SELECT dtw(s, s, method => 'runs') FROM (SELECT rle_agg(i ORDER BY i) FROM generate_series(1, 1500) i) t (s);
\echo :LAST_ERROR_SQLSTATE
RESET timewarp.max_memory;

-- A sum too large for float8 is an error, unless a cutoff rules it out.
SELECT dtw('[1e300*1000000000]', '[0]', metric => 'absolute');
SELECT dtw('[1e300*1000000000]', '[0]', metric => 'absolute', cutoff => 1e308);

DROP TABLE long_pair;
DROP VIEW methods;
