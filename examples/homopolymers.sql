-- The experiment of Gourdel, Driemel, Peterlongo and Starikovskaya, "Pattern matching under DTW
-- distance" (2022), section 5. Long-read sequencers miscount repeated bases. As they do so more
-- often, a read's DTW distance to the genome stays near its true number of mutations, while its
-- edit distance drifts away.
--
--   scripts/demo --example homopolymers                      on a random genome
--   scripts/demo --example homopolymers -v file=genome.fa    on 10,000 bases of a FASTA file
--
-- -v reads=N sets the number of reads, 600 as in the paper. Everything it makes is temporary.
\ir begin.psql
DROP TABLE IF EXISTS pg_temp.genome, pg_temp.relative, pg_temp.simulated_reads, pg_temp.distances;
\if :{?reads} \else \set reads 600 \endif
DO $$ BEGIN PERFORM setseed(0.5); END $$;

CREATE OR REPLACE FUNCTION pg_temp.random_base(other_than text DEFAULT '') RETURNS text
    RETURN substr(replace('ACGT', other_than, ''), 1 + floor(random() * (4 - length(other_than)))::int, 1);

\if :{?file}
    \set load_kind sequences
    \set load_file :file
    \set load_options :options
    \ir load.psql
    -- The paper takes positions 100,001 to 110,000.
    CREATE TEMP TABLE genome AS
    SELECT right(left(string_agg(rle_to_text(series), '' ORDER BY ctid), 110000), 10000) AS bases FROM loaded;
\else
    CREATE TEMP TABLE genome AS
    SELECT string_agg(pg_temp.random_base(), '') AS bases FROM generate_series(1, 10000);
\endif

-- A relative of the genome: 1% substitutions, and 0.05% insertions or deletions of 1 to 10 bases.
-- Each base carries the number of mutations that lead to it.
CREATE TEMP TABLE relative (pos serial PRIMARY KEY, base text, mutations int);
DO $$
DECLARE
    original text[] := string_to_array((SELECT bases FROM genome), NULL);
    next_base int := 1;
    deleted int := 0;
    size int;
BEGIN
    WHILE next_base <= cardinality(original) LOOP
        size := 1 + floor(random() * 10);
        IF random() < 0.01 THEN
            INSERT INTO relative (base, mutations)
            VALUES (pg_temp.random_base(original[next_base]), deleted + 1);
        ELSIF random() >= 0.0005 THEN
            INSERT INTO relative (base, mutations) VALUES (original[next_base], deleted);
        ELSIF random() < 0.5 THEN
            deleted := deleted + size;
            next_base := next_base + size;
            CONTINUE;
        ELSE
            INSERT INTO relative (base, mutations)
            SELECT pg_temp.random_base(), 1 FROM generate_series(1, size);
            CONTINUE;
        END IF;
        deleted := 0;
        next_base := next_base + 1;
    END LOOP;
END $$;

-- Reads of 500 bases, with 0.1% wrong bases. A repeated base is read once more at the given rate.
CREATE TEMP TABLE simulated_reads AS
WITH starts AS MATERIALIZED (
    SELECT 1 + floor(random() * ((SELECT count(*) FROM relative) - 499))::int AS start
    FROM generate_series(1, :reads)
)
SELECT rate, read.*
FROM unnest('{0,0.05,0.1,0.15,0.2,0.25,0.3}'::float8[]) rate, starts, LATERAL (
    SELECT sum(mutations) AS mutations,
           string_agg(repeat(CASE WHEN random() < 0.001 THEN pg_temp.random_base(base) ELSE base END,
                             CASE WHEN base = previous AND random() < rate THEN 2 ELSE 1 END),
                      '' ORDER BY pos) AS bases
    FROM (SELECT *, lag(base) OVER (ORDER BY pos) AS previous
          FROM relative WHERE pos BETWEEN start AND start + 499) piece
) read;

-- With a gap before, between and after the letters, DTW is the edit distance: a letter that is
-- matched with a gap is inserted or deleted. So one function measures both.
CREATE OR REPLACE FUNCTION pg_temp.gapped(bases text) RETURNS rleseries IMMUTABLE
    RETURN rle_from_text('-' || array_to_string(string_to_array(bases, NULL), '-') || '-');

CREATE TEMP TABLE distances AS
SELECT rate, mutations, bases,
       dtw_substring(rle_from_text(bases), (SELECT rle_from_text(bases) FROM genome)) AS dtw,
       dtw_substring(pg_temp.gapped(bases), (SELECT pg_temp.gapped(bases) FROM genome)) AS edit
FROM simulated_reads;

-- The paper's Figure 4: each distance less the true number of mutations.
SELECT rate AS homopolymer_error_rate,
       round(avg(mutations), 1) AS mutations,
       round(avg(dtw - mutations)::numeric, 1) AS dtw_excess,
       round(avg(edit - mutations)::numeric, 1) AS edit_excess
FROM distances GROUP BY rate ORDER BY rate;
