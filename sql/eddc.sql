-- eddc, eddc_script and rle_edit_distance.
\pset tuples_only on
\pset format unaligned
\pset null NULL
\set maps '{"ins": 20, "del": 20, "dup": 1, "cont": 1, "mut": 5}'

-- Without costs, both are Levenshtein distance.
SELECT eddc('kitten', 'sitting'), rle_edit_distance('kitten', 'sitting');
SELECT eddc('[]', '[]'), eddc('[]', 'abc'), eddc('[1,2]', '[]'), eddc(NULL, 'a'),
       eddc('a', 'b', NULL, NULL), rle_edit_distance('a', NULL);

-- Two duplications; a contraction; a duplication and a mutation; an insertion and two duplications.
SELECT a, b, eddc(a, b, :'maps'), rle_edit_distance(a, b, :'maps')
FROM (VALUES ('ab'::rleseries, 'aaab'::rleseries), ('abb', 'ab'), ('a', 'ab'), ('', 'aaa')) t (a, b);
-- Dear mutations give the longest common subsequence: (7 + 6 - 5) / 2 = 4.
SELECT rle_edit_distance('abcbdab', 'bdcaba', '{"mut": 2}');

-- Table 1 of Pinhas et al.: the cheapest script passes through letters of neither string.
\set table1 '{"ins": 20, "del": 20, "mut": {"a": {"b": 6, "c": 3, "d": 6}, "b": {"c": 3, "d": 6}, "c": {"d": 3, "e": 6, "f": 6}, "d": {"e": 3, "f": 3}, "e": {"f": 6}, "*": 9}}'
SELECT method, eddc('ab', 'ef', :'table1', method) FROM unnest(enum_range(NULL::eddc_method)) method;
SELECT * FROM eddc_script('ab', 'ef', :'table1');

-- Two operations may be cheaper than one, and the script lists both.
SELECT eddc('a', 'b', '{"mut": 9}'), rle_edit_distance('a', 'b', '{"mut": 9}');
SELECT * FROM eddc_script('a', 'b', '{"mut": 9}');
SELECT * FROM eddc_script('', 'a', '{"ins": {"z": 2, "*": 9}}');
SELECT * FROM eddc_script('aa', 'a', '{"del": 20, "cont": {"z": 0.5, "*": 9}}');
-- Naming a label is enough to put it in the alphabet.
SELECT eddc('a', 'b', '{"ins": 9, "del": 9, "mut": {"a": {"b": 9}}}'),
       eddc('a', 'b', '{"ins": 9, "del": 9, "mut": {"a": {"b": 9}, "z": {}}}');

-- The outer key of mut is the old element. A pair given one way holds both ways.
SELECT a, b, eddc(a, b, '{"ins": 9, "del": 7, "mut": {"a": {"b": 2, "c": 3}, "b": {"a": 4}, "*": 8}}')
FROM (VALUES ('a'::rleseries, 'b'::rleseries), ('b', 'a'), ('c', 'a'), ('x', ''), ('', 'x')) t (a, b);
-- Decimal costs add up without rounding.
SELECT eddc('a', 'aaaa', '{"dup": 0.1}'), eddc('a', 'aaaa', '{"dup": 0}');
-- Numbers are named by their printed form.
SELECT * FROM eddc_script('[1.5, 7]', '[1.5*2, 8]', '{"ins": 9, "dup": {"1.5": 0.25, "*": 5}}');
SELECT (SELECT count(*) FROM eddc_script('abc', 'abc')), (SELECT count(*) FROM eddc_script(NULL, 'a'));

-- Costs, kinds and alphabets may change from row to row.
SELECT eddc(a, b, costs)
FROM (VALUES ('ab'::rleseries, 'abb'::rleseries, '{"dup": 0.5}'::jsonb), ('ab', 'abb', '{"dup": 0.25}'),
             ('[1,2]', '[1,3,3]', '{"dup": 0.25}'), ('ab', 'abb', NULL)) t (a, b, costs);
-- The label x opens a cheap way from a to b, but only for the pairs that have it.
SELECT eddc('ab', b, '{"ins": 20, "del": 20, "mut": {"a": {"b": 9}}}', 'matrix')
FROM (VALUES ('bb'::rleseries), ('bbx'), ('bb')) t (b);

-- A long run is not expanded. It is answered against a short series, and refused against a long one.
SELECT eddc('[a*1000000000, b]', 'aab', :'maps'), rle_edit_distance('[a*1000000000, b]', 'c');
SELECT rle_edit_distance('[a*1000000000, b]', '[a*1000000000, c]');
SELECT * FROM eddc_script('[a*1000000000, b]', '[a*1000000000, c]');
SELECT eddc('[a*1000000000]', '[b*1000000000]', :'maps');
\echo :SQLSTATE
\set VERBOSITY sqlstate
SELECT rle_edit_distance('[a*1000000000]', '[b*1000000000]');
SELECT * FROM eddc_script('[a*1000000000]', 'b');
SELECT * FROM eddc_script('[a*1000000000]', 'b', :'maps');
SELECT eddc('[a*1000000000]', 'b', :'maps', 'basic');
SELECT eddc('[a*1000000000]', 'b', :'maps', 'matrix');
SELECT eddc('[a*1000000000]', 'b', :'maps', 'discrete');
SELECT eddc('aa', '', '{"del": 1e308, "cont": 1e308}');
SELECT * FROM eddc_script('aaa', '', '{"del": 1e308, "cont": 9e307}');
SELECT rle_edit_distance('aa', '', '{"del": 1e308}');
SELECT eddc('a', '[1]');
SELECT eddc('a', 'b', '{"sub": 1}');

-- A forced method names the condition that fails.
\set VERBOSITY default
SELECT eddc('ab', 'b', method => 'runs');
SELECT eddc('ab', 'b', '{"ins": 20, "del": 20, "cont": {"a": 3}}', 'runs');
SELECT eddc('a', 'b', '{"dup": 0.5}', 'discrete');

-- A bad table names the key.
SELECT eddc('a', 'b', '{"insert": 1}');
\set VERBOSITY terse
SELECT eddc('a', 'b', '3');
SELECT eddc('a', 'b', '{"ins": "1"}');
SELECT eddc('a', 'b', '{"del": -1}');
SELECT eddc('a', 'b', '{"dup": {"a": null}}');
SELECT eddc('a', 'b', '{"cont": {"": 1}}');
SELECT eddc('a', 'b', '{"mut": 1e999}');
SELECT eddc('a', 'b', '{"mut": {"a": 1}}');
SELECT eddc('a', 'b', '{"mut": {"a": {"a": 1}}}');
SELECT eddc('a', 'b', '{"mut": {"a": {"*": 1}}}');
SELECT eddc('[1]', '[2]', '{"ins": {"1": 2, "1.0": 3}}');
SELECT eddc('', '', '{"mut": []}');
