-- Finds sequencing reads in a genome, from FASTA or FASTQ files. DTW forgives the commonest error of
-- long reads, a miscounted run of one base.
--
--   scripts/demo --example genome_reads                        on data that it makes
--   scripts/demo --example genome_reads -v file=genome.fa      reads made from your genome
--   scripts/demo --example genome_reads -v file=genome.fa -v reads=reads.fastq.gz
--
-- Every read is compared with the whole genome, so this suits viruses, plasmids and genes.
-- Everything it makes is temporary.
\ir begin.psql
DROP TABLE IF EXISTS pg_temp.contigs, pg_temp.reads, pg_temp.placements, pg_temp.coverage, pg_temp.probe_hits;
DO $$ BEGIN PERFORM setseed(0.25); END $$;
\set load_kind sequences
\set load_options :options

-- 1. Load the files. A name that comes again, as those of paired reads do, gets a number.
\set distinct_name 'concat_ws($$/$$, name, nullif(row_number() OVER (PARTITION BY name ORDER BY ctid), 1))'
CREATE OR REPLACE FUNCTION pg_temp.other_strand(bases text) RETURNS text IMMUTABLE
    RETURN reverse(translate(bases, 'ACGT', 'TGCA'));

CREATE TEMP TABLE contigs (contig text PRIMARY KEY, sequence rleseries NOT NULL);
\if :{?file}
    \set load_file :file
    \ir load.psql
    INSERT INTO contigs SELECT :distinct_name, series FROM loaded;
\else
    INSERT INTO contigs
    SELECT 'random', rle_agg(substr('ACGT', 1 + floor(random() * 4)::int, 1)) FROM generate_series(1, 20000);
\endif

CREATE TEMP TABLE reads (read text PRIMARY KEY, bases text NOT NULL);
\if :{?reads}
    \set load_file :reads
    \ir load.psql
    INSERT INTO reads SELECT :distinct_name, rle_to_text(series) FROM loaded WHERE rle_length(series) > 0;
\else
    -- Forty pieces of the longest contig, named for their strand and start. One run in five is read
    -- a base too long, and one in fifty as an A. The last read comes from elsewhere.
    INSERT INTO reads
    SELECT format('%s:%s%s', i, strand, start), CASE strand WHEN '+' THEN bases ELSE pg_temp.other_strand(bases) END
    FROM (SELECT sequence FROM contigs ORDER BY rle_length(sequence) DESC LIMIT 1) longest,
         generate_series(1, 40) i,
         substr('+-', 1 + i % 2, 1) strand,
         LATERAL (SELECT 1 + greatest(rle_length(sequence) - 800, 0) * (i - 1) / 39) piece (start),
         LATERAL (SELECT string_agg(repeat(CASE WHEN random() < 0.02 THEN 'A' ELSE label END,
                                           length::int + (random() < 0.2)::int), '' ORDER BY start_pos)
                  FROM rle_runs(rle_slice(sequence, start, 800))) noisy (bases)
    UNION ALL
    SELECT 'stranger', string_agg(substr('ACGT', 1 + floor(random() * 4)::int, 1), '')
    FROM generate_series(1, 800);
\endif

-- 2. Place each read: its best match on either strand of any contig. Unrelated DNA is about 0.3 a
-- base away, so a cutoff of 0.27 a base rejects it, and lets the search skip much of its work.
-- An unknown base of the genome, N, counts as half an error: were it free, every read would match it.
SELECT CASE WHEN has_unknown THEN '{"*": 2, "N": {"A": 1, "C": 1, "G": 1, "T": 1}}' ELSE '{}' END AS costs,
       CASE WHEN has_unknown THEN 2 ELSE 1 END AS error
FROM (SELECT bool_or(rle_to_text(sequence) ~ 'N') FROM contigs) AS genome (has_unknown) \gset
CREATE TEMP TABLE placements AS
SELECT DISTINCT ON (read) read, contig, strand, start_pos, end_pos, found.distance / :error AS distance,
       found.distance / :error / length(bases) AS per_base
FROM reads,
     LATERAL (VALUES ('+', bases), ('-', pg_temp.other_strand(bases))) strands (strand, oriented),
     contigs,
     dtw_search(rle_from_text(oriented), sequence, top => 1, cutoff => 0.27 * :error * length(bases),
                costs => nullif(:'costs', '{}')::jsonb) AS found
-- A read of one base over and over matches a single base for nothing, and that is no place.
WHERE end_pos - start_pos + 1 >= greatest(length(bases) / 2, 2)
ORDER BY read, distance, contig, strand;

SELECT count(*) AS reads, count(contig) AS placed, round(avg(per_base)::numeric, 3) AS distance_per_base
FROM reads LEFT JOIN placements USING (read);

SELECT read, contig, strand, start_pos, end_pos, distance
FROM placements ORDER BY contig, start_pos, read LIMIT 5;

-- 3. Depth of coverage, as a series: it changes only where a read starts or ends.
CREATE TEMP TABLE coverage AS
WITH changes (contig, pos, change) AS (
    SELECT contig, start_pos, 1 FROM placements
    UNION ALL SELECT contig, end_pos + 1, -1 FROM placements
    UNION ALL SELECT contig, unnest(ARRAY[1, rle_length(sequence) + 1]), 0 FROM contigs
), levels AS (
    SELECT contig, pos, sum(sum(change)) OVER along AS depth, lead(pos) OVER along - pos AS width
    FROM changes GROUP BY contig, pos WINDOW along AS (PARTITION BY contig ORDER BY pos)
)
SELECT contig, rle_agg(depth::float8, width ORDER BY pos) AS depth
FROM levels WHERE width > 0 GROUP BY contig;

SELECT contig, rle_length(depth) AS length, rle_sparkline(depth, 60) AS depth FROM coverage ORDER BY contig;

-- 4. Which reads hold a probe, with at most two errors other than miscounted runs? The probe is 40
-- bases from the middle of the longest contig.
CREATE TEMP TABLE probe_hits AS
WITH probe AS MATERIALIZED (
    SELECT rle_to_text(rle_slice(sequence, rle_length(sequence) / 2, 40)) AS bases
    FROM contigs ORDER BY rle_length(sequence) DESC LIMIT 1
)
SELECT DISTINCT ON (read) read, strand, end_from AS probe_ends_at, distance
FROM probe,
     LATERAL (VALUES ('+', probe.bases), ('-', pg_temp.other_strand(probe.bases))) strands (strand, oriented),
     reads,
     kdtw_search(rle_from_text(oriented), rle_from_text(reads.bases), k => 2)
ORDER BY read, distance, end_from;

SELECT * FROM probe_hits ORDER BY distance, read LIMIT 5;
