-- Sorting, hashing and storage of rleseries.
\pset tuples_only on
\pset format unaligned

CREATE TEMP TABLE items (s rleseries);
INSERT INTO items VALUES ('[b]'), ('[1*1000000000000, 2]'), ('[1, 1]'), ('[B, a]'), ('[]'), ('[1]'),
    ('[-1, 5]'), ('[1*2]'), ('[1, 0]'), ('[ab]'), ('[1*1000000000001]');

-- Empty, then numbers as their arrays would sort, then labels by their bytes.
SELECT s, count(*) FROM items GROUP BY s ORDER BY s;
SELECT a < b, a <= b, a = b, a <> b, a >= b, a > b
FROM (VALUES ('[1]'::rleseries, 'A'::rleseries), ('CA', rle_slice('GCA', 2, 2))) t (a, b);

SET enable_seqscan = off;
CREATE INDEX ordered ON items (s);
SELECT s FROM items WHERE s > '[1, 1]' AND s < 'A' ORDER BY s;
DROP INDEX ordered;
CREATE INDEX ON items USING hash (s);
SELECT count(*) FROM items WHERE s = ARRAY[1, 1]::rleseries;
RESET enable_seqscan;
SELECT bool_and(amvalidate(oid)) FROM pg_opclass WHERE opcname = 'rleseries_ops';

-- Sizes: as small as the array, 12 bytes a run, a byte a base.
SELECT pg_column_size(a::rleseries), pg_column_size(a)
FROM (SELECT array_agg(i::float8) a FROM generate_series(1, 1000) i) t;
SELECT pg_column_size(rle_agg(i, 100000000)) FROM generate_series(1, 1000) i;
SELECT pg_column_size(repeat('ACGT', 250)::rleseries);

-- Values read the same inline, out of line and compressed.
CREATE TEMP TABLE big (id int, plain rleseries, packed rleseries);
ALTER TABLE big ALTER packed SET STORAGE extended;
INSERT INTO big SELECT n, s, s FROM unnest('{3,1000,100000}'::int[]) n,
    LATERAL (SELECT rle_agg(i % 7 ORDER BY i) s FROM generate_series(1, n) i) t;
SELECT rle_length(plain), rle_run_count(packed), plain = packed, rle_at(packed, id),
       (SELECT sum(rle_at(plain, p)) FROM generate_series(1, 7) p), pg_column_compression(packed)
FROM big ORDER BY id;
