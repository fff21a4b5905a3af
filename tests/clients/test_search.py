"""Substring search on real data, its examples, and cancelling it."""

import time

import numpy as np
import psycopg
import pytest

OTHER_STRAND = str.maketrans("ACGT", "TGCA")


def fasta(path):
    return ["".join(record.split("\n")[1:]) for record in path.read_text().split(">")[1:]]


def run_example(psql, name, query, **variables):
    """The rows of `query`, asked in the session that ran the example."""
    options = [f"--set={key}={value}" for key, value in variables.items()]
    output = psql("-At", *options, "-f", f"examples/{name}.sql", "-c", r"\echo ---", "-c", query)
    return [line.split("|") for line in output.split("---\n")[1].splitlines()]


def best_edit_distance(read, genome):
    letters = np.array(list(genome))
    steps = np.arange(len(genome) + 1)
    row = np.zeros(len(genome) + 1, dtype=int)
    for base in read:
        row = np.append(row[0] + 1, np.minimum(row[1:] + 1, row[:-1] + (letters != base)))
        row = np.minimum.accumulate(row - steps) + steps
    return row.min()


def test_ecg_shapes_are_those_of_the_ucr_suite(db, data):
    ecg = np.loadtxt(data("signal/mitbih_100_MLII.csv"), skiprows=1)
    db.execute("CREATE TABLE ecg (offset_by float8, samples rleseries)")
    for offset in (0, 1e9):
        row = [offset, (ecg + offset).tolist()]
        db.execute("INSERT INTO ecg VALUES (%s, %b::float8[])", row)
    query = """SELECT start_pos, distance FROM ecg, dtw_shape_search(
                   rle_slice(samples, 620001, %s), rle_slice(samples, 1, 600000), %s)"""
    for length, start, distance in ((128, 328_506, 1.007569), (360, 578_360, 1.207107)):
        found = db.execute(query, [length, length // 20]).fetchall()
        assert found == [(start, pytest.approx(distance, abs=1e-6))] * 2


def test_methods_agree_on_a_read_in_a_genome(db, data):
    genome = fasta(data("dna/ecoli_k12_first420kb.fa"))[0][:60_000]
    read = genome[30_000:30_500].replace("GAT", "GCT").replace("AA", "AAA")
    query = "SELECT * FROM kdtw_search(%s::rleseries, %s::rleseries, 20, method => %s)"
    found = [
        db.execute(query, [read, genome, method]).fetchall()
        for method in ("auto", "dense", "blocks", "runs")
    ]
    assert all(rows == found[0] for rows in found)
    first, last, distance = min(found[0], key=lambda row: row[2])
    assert first <= 30_500 <= last
    assert 0 < distance <= genome[30_000:30_500].count("GAT")


def test_homopolymer_errors_move_edit_distance_but_not_dtw(psql):
    query = """SELECT avg(dtw - mutations), avg(edit - mutations), (array_agg(bases))[1],
                      (array_agg(edit))[1], (SELECT bases FROM genome)
               FROM distances GROUP BY rate ORDER BY rate"""
    rows = run_example(psql, "homopolymers", query, reads=30)
    dtw, edit = ([float(row[column]) for row in rows] for column in (0, 1))
    assert max(map(abs, dtw)) < 3
    assert edit == sorted(edit) and abs(edit[0]) < 2 and edit[-1] > 25
    assert float(rows[-1][3]) == best_edit_distance(rows[-1][2], rows[-1][4])


def test_homopolymers_reads_a_fasta_file(psql, data):
    path = data("dna/ecoli_k12_first420kb.fa")
    rows = run_example(psql, "homopolymers", "TABLE genome", file=path, reads=1)
    assert rows == [[fasta(path)[0][100_000:110_000]]]


def test_simulated_reads_are_placed_where_they_came_from(psql):
    query = "SELECT read, strand, start_pos, read IN (SELECT read FROM probe_hits) FROM placements"
    rows = run_example(psql, "genome_reads", query)
    assert len(rows) == 40
    for read, strand, start, has_probe in rows:
        origin = read.split(":")[1]
        assert strand == origin[0] and abs(int(start) - int(origin[1:])) < 10
        assert has_probe == "f" or int(start) <= 10_000 <= int(start) + 800
    assert any(row[3] == "t" for row in rows)


def test_genome_reads_takes_wrapped_fasta_with_several_contigs(psql, tmp_path):
    random = np.random.default_rng(1)
    first, second = ("".join(random.choice(list("ACGT"), 600)) for _ in range(2))
    second = second[:99] + "ACGT" + second[103:297] + "ACGT" + second[301:]
    lines = [">one it's first", first[:300].lower(), first[300:], "", ">two", second]
    (tmp_path / "a genome.fa").write_text("\r\n".join(lines))
    (tmp_path / "reads.fa").write_text(f">r\n{second[100:300].translate(OTHER_STRAND)[::-1]}\n")
    files = {"file": tmp_path / "a genome.fa", "reads": tmp_path / "reads.fa"}
    query = "SELECT * FROM coverage LEFT JOIN placements USING (contig) ORDER BY contig"
    one, two = run_example(psql, "genome_reads", query, **files)
    assert one[:3] == ["one", "[0*600]", ""]
    assert two == ["two", "[0*100,1*200,0*300]", "r", "-", "101", "300", "0", "0"]


def test_no_read_is_placed_on_one_base_and_unknown_bases_count_half(psql, tmp_path):
    bases = "".join(np.random.default_rng(2).choice(list("ACGT"), 600))
    bases = bases[:99] + "AC" + bases[101:]
    (tmp_path / "genome.fa").write_text(f">chr\n{bases[:200]}{'N' * 60}{bases[260:]}\n")
    reads = {"allN": "N" * 100, "polyA": "A" * 200, "r 1:N": bases[100:300], "r 2:N": bases[400:]}
    (tmp_path / "reads.fa").write_text("".join(f">{n}\n{read}\n" for n, read in reads.items()))
    files = {"file": tmp_path / "genome.fa", "reads": tmp_path / "reads.fa"}
    query = "SELECT read, start_pos, distance <= 30 FROM placements ORDER BY 1"
    first, second = run_example(psql, "genome_reads", query, **files)
    assert first == ["r", "101", "t"] and second[0] == "r/2"


def test_real_reads_are_placed(psql, data, tmp_path):
    reads = fasta(data("dna/lambda_reads.fa"))[:20]
    (tmp_path / "reads.fa").write_text("".join(f">{i}\n{r}\n" for i, r in enumerate(reads)))
    query = """SELECT (end_pos - start_pos + 1.0) / length(bases)
               FROM placements JOIN reads USING (read)"""
    files = {"file": data("dna/lambda.fa"), "reads": tmp_path / "reads.fa"}
    spans = [float(row[0]) for row in run_example(psql, "genome_reads", query, **files)]
    assert len(spans) >= 15 and all(0.8 < span < 1.3 for span in spans)


def test_long_searches_can_be_cancelled(db):
    db.execute("""CREATE TABLE t AS
                  SELECT rle_agg(random()) AS noise, rle_agg(floor(random() * 4)::text) AS letters
                  FROM generate_series(1, 400000)""")
    db.execute("SET statement_timeout = '100ms'")
    for search in (
        "kdtw_search(rle_slice(letters, 1, 60000), letters, 60000, method => 'dense')",
        "kdtw_search(letters, letters, 1e5, method => 'blocks')",
        "kdtw_search(noise, noise, 'Infinity', method => 'runs')",
        "dtw_search(noise, noise, 2)",
        "dtw_substring_approx(rle_slice(noise, 1, 5000) || '[7]', noise, 0.1)",
        "dtw_shape_search(rle_slice(noise, 300000, 20000), noise)",
    ):
        start = time.monotonic()
        with pytest.raises(psycopg.errors.QueryCanceled):
            db.execute(f"SELECT count(*) FROM t, {search}")
        assert time.monotonic() - start < 2, search
