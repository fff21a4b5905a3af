"""Substring search beside sassy, edlib and the UCR Suite, and its methods beside each other.

    scripts/bench search [ecoli] [lambda_reads] [linear] [methods] [matches] [shapes] [approx]

`shapes` compares with the UCR Suite's DTW program if TIMEWARP_UCR_DTW is the path of its binary.
"""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from statistics import median

import edlib
import numpy as np
import sassy
from harness import (
    Connection,
    at_least,
    at_most,
    best_times,
    data_file,
    duration,
    print_table,
    run_sections,
    scalar,
)
from search_shapes import ECG, shapes, store_numbers

OTHER_STRAND = str.maketrans("ACGT", "TGCA")


def fasta(path: Path) -> list[str]:
    return ["".join(record.split("\n")[1:]) for record in path.read_text().split(">")[1:]]


def store_text(db: Connection, name: str, text: str) -> None:
    db.execute("INSERT INTO stored VALUES (%s, rle_from_text(%s))", [name, text])


def ends(
    db: Connection, pattern: str, series: str, k: float, options: str = ""
) -> Sequence[tuple[int, int, float]]:
    """kdtw_search of one stored series in another."""
    query = f"""SELECT found.* FROM stored p, stored s,
                    kdtw_search(p.value, s.value, %s{options}) found
                WHERE p.name = %s AND s.name = %s"""
    return db.execute(query, [k, pattern, series], prepare=True).fetchall()


def require_same_edit_distance(db: Connection, read: str, genome: str, k: int) -> None:
    """DTW is not edlib's distance, but it is once gaps are put around all letters."""
    gapped = [f"-{'-'.join(bases)}-" for bases in (read, genome)]
    query = "SELECT dtw_substring(rle_from_text(%s), rle_from_text(%s), %s)"
    expected = edlib.align(read, genome, mode="HW", k=k)["editDistance"]
    assert scalar(db, query, [*gapped, k]) == (expected if expected >= 0 else float("inf"))


def ecoli(db: Connection) -> None:
    if not (path := data_file("dna/ecoli_k12_first420kb.fa")):
        return
    genome = fasta(path)[0]
    store_text(db, "ecoli", genome)
    random = np.random.default_rng(1)
    rows = []
    searcher = sassy.Searcher("dna", rc=False)
    # The series is fetched once for all of a query's patterns, as sassy is handed it in memory.
    query = """SELECT count(*) FROM stored p, kdtw_search(
                   p.value, (SELECT value FROM stored WHERE name = 'ecoli'), %s)
               WHERE p.name ^@ %s"""

    def by_sassy(reads: list[str], k: int, text: bytes = genome.encode()) -> None:
        for read in reads:
            assert searcher.search(read.encode(), text, k)

    for length, k in ((23, 3), (100, 5), (500, 1), (500, 20), (500, 50)):
        reads, prefix = [], f"read {length} {k} "
        for start in range(20_000, 420_000, 20_000):
            bases = list(genome[start : start + length])
            for at in random.choice(length, min(k, length // 50), replace=False):
                bases[at] = bases[at].translate(OTHER_STRAND)
            reads.append("".join(bases))
            store_text(db, name := f"{prefix}{start}", reads[-1])
            found = ends(db, name, "ecoli", k)
            assert any(first <= start + length <= last for first, last, _ in found)
        assert found == ends(db, name, "ecoli", k, ", method => 'dense'")
        require_same_edit_distance(db, reads[-1], genome, k)
        many = {
            "sql": partial(scalar, db, query, [k, prefix]),
            "sassy": partial(by_sassy, reads, k),
        }
        ours, theirs = (seconds / len(reads) for seconds in best_times(many, rounds=5).values())
        alone = best_times({"": partial(ends, db, name, "ecoli", k)}, rounds=10)[""]
        rows.append([length, k, *map(duration, (alone, ours, theirs)), at_least(theirs / ours, 1)])
    header = ["Length", "k", "One a query", "20 a query", "sassy", "Faster by"]
    print_table("A read in 420,000 bases of E. coli", header, rows)


def lambda_reads(db: Connection) -> None:
    genome_path, reads_path = data_file("dna/lambda.fa"), data_file("dna/lambda_reads.fa")
    if not genome_path or not reads_path:
        return
    genome = fasta(genome_path)[0]
    store_text(db, "lambda", genome)
    db.execute("CREATE TEMP TABLE strands (read int, value rleseries, k int)")
    query = """SELECT count(DISTINCT read) FROM strands r, kdtw_search(
                   r.value, (SELECT value FROM stored WHERE name = 'lambda'), r.k)"""

    def edlib_finds(strands: list[tuple[int, str, int]]) -> int:
        found = [edlib.align(bases, genome, mode="HW", k=k) for _, bases, k in strands]
        return len({s[0] for s, f in zip(strands, found, strict=True) if f["editDistance"] >= 0})

    rows = []
    for title, reads in (
        ("bases 501 to 1,000 of every read", [read[500:1000] for read in fasta(reads_path)]),
        ("every tenth read, whole", fasta(reads_path)[::10]),
    ):
        strands = [
            (index, bases, len(read) // 5)
            for index, read in enumerate(reads)
            for bases in (read, read.translate(OTHER_STRAND)[::-1])
            if read
        ]
        require_same_edit_distance(db, strands[0][1], genome, strands[0][2])
        db.execute("TRUNCATE strands")
        db.cursor().executemany("INSERT INTO strands VALUES (%s, rle_from_text(%s), %s)", strands)
        times = best_times(
            {"sql": partial(scalar, db, query), "edlib": partial(edlib_finds, strands)}, rounds=2
        )
        rows.append(
            [title, len(strands) // 2, scalar(db, query), edlib_finds(strands)]
            + [*map(duration, times.values()), f"{times['edlib'] / times['sql']:.1f}x"]
        )
    header = ["Patterns", "Reads", "Found", "Found by edlib", "kdtw_search", "edlib", "Faster by"]
    print_table("Lambda reads in their genome, both strands, k = length / 5", header, rows)


def linear(db: Connection) -> None:
    store_text(db, "periodic", "AC" * 500_000)
    searches: dict[str, Callable[[], object]] = {}
    for length in (100, 10_000):
        name = f"period {length}"
        store_text(db, name, "AC" * (length // 2 - 1) + "AG")
        for method in ("linear", "dense"):
            searches[f"{method} {length}"] = partial(
                ends, db, name, "periodic", 1, f", method => '{method}'"
            )
        assert searches[f"linear {length}"]() == searches[f"dense {length}"]()
    times = best_times(searches)
    rows = []
    for method in ("linear", "dense"):
        short, long = times[f"{method} 100"], times[f"{method} 10000"]
        growth = at_most(long / short, 2) if method == "linear" else f"{long / short:.1f}x"
        rows.append([method, duration(short), duration(long), growth])
    header = ["Method", "Pattern of 100", "Pattern of 10,000", "Growth"]
    print_table("ACAC...AG in 1,000,000 bases of ACAC..., k = 1", header, rows)


def methods(db: Connection) -> None:
    random = np.random.default_rng(2)

    def store_runs(name: str, runs: int, longest: int) -> None:
        states = np.cumsum(random.integers(1, 4, runs)) % 4
        lengths = random.integers(1, longest + 1, runs)
        literal = ",".join(f"s{s}*{n}" for s, n in zip(states, lengths, strict=True))
        db.execute("INSERT INTO stored VALUES (%s, %s::rleseries)", [name, f"[{literal}]"])

    names = ["auto", "dense", "blocks", "runs", "linear"]
    rows = []
    for longest, k in ((2, 1), (2, 10), (30, 10), (30, 200), (1000, 10), (10**7, 1), (10**7, 200)):
        pattern, series = f"pattern {longest} {k}", f"series {longest} {k}"
        store_runs(pattern, 40, longest)
        store_runs(series, 10_000, longest)
        searches = {
            name: partial(ends, db, pattern, series, k, f", method => '{name}'")
            for name in names
            if (name != "linear" or k <= 1) and (name != "dense" or longest <= 1000)
        }
        assert all(search() == searches["auto"]() for search in searches.values())
        times = best_times(searches, rounds=3)
        rows.append([f"{longest:,}", k, *(duration(times[n]) if n in times else "" for n in names)])
    print_table("40 runs in 10,000 runs of four states", ["Longest run", "k", *names], rows)


def store_ecg(db: Connection, name: str, length: int, samples: int) -> bool:
    if not (path := data_file(ECG)):
        return False
    ecg = np.loadtxt(path, skiprows=1)
    store_numbers(db, f"{name} pattern", ecg[620_000 : 620_000 + length])
    store_numbers(db, f"{name} series", ecg[:samples])
    return True


def on_stored(db: Connection, name: str, select: str) -> float:
    query = f"SELECT {select} FROM stored p, stored s WHERE p.name = %s AND s.name = %s"
    return float(scalar(db, query, [f"{name} pattern", f"{name} series"]))


def matches(db: Connection) -> None:
    if not store_ecg(db, "matches", 128, 600_000):
        return
    tops = (1, 10, 100, 1000, 10_000)
    searches = {
        f"{top:,}": partial(
            on_stored, db, "matches", f"(SELECT count(*) FROM dtw_search(p.value, s.value, {top}))"
        )
        for top in tops
    }
    assert [search() for search in searches.values()] == list(tops)
    times = best_times(searches, rounds=3)
    title = "dtw_search for 128 samples in 600,000 of the ECG"
    print_table(title, ["top", *times], [["Time", *map(duration, times.values())]])


def approx(db: Connection) -> None:
    cases = {}
    if store_ecg(db, "ecg", 64, 3000):
        cases["64 ECG samples in 3,000"] = ("ecg", "absolute")
    if path := data_file("dna/lambda.fa"):
        genome = fasta(path)[0]
        store_text(db, "dna pattern", genome[3000:3300].replace("GAT", "GCT"))
        store_text(db, "dna series", genome[:10_000])
        cases["300 bases in 10,000"] = ("dna", "mismatch")
    random = np.random.default_rng(3)
    for name, runs in (("steps pattern", 50), ("steps series", 2000)):
        steps = zip(random.normal(0, 10, runs), random.integers(1, 10**6, runs), strict=True)
        literal = ",".join(f"{value}*{length}" for value, length in steps)
        db.execute("INSERT INTO stored VALUES (%s, %s::rleseries)", [name, f"[{literal}]"])
    cases["50 long runs in 2,000"] = ("steps", "absolute")

    rows = []
    for title, (name, metric) in cases.items():
        exact = partial(on_stored, db, name, f"dtw_substring(p.value, s.value, NULL, '{metric}')")
        for epsilon in (0.75, 0.9) if name == "steps" else (0.25, 0.5, 0.9):
            call = f"dtw_substring_approx(p.value, s.value, {epsilon}, seed => {{}})"
            estimates = [partial(on_stored, db, name, call.format(seed)) for seed in range(3)]
            ratios = [estimate() / exact() for estimate in estimates]
            assert min(ratios) >= 1
            times = best_times({"approx": estimates[0], "exact": exact}, rounds=1)
            errors = [f"{median(ratios):.1f}x", f"{max(ratios):.1f}x"]
            rows.append([title, epsilon, *errors, *map(duration, times.values())])
    header = ["Input", "epsilon", "Median / exact", "Worst / exact", "Time", "dtw_substring"]
    print_table("dtw_substring_approx, three seeds", header, rows)


if __name__ == "__main__":
    run_sections(
        ecoli,
        lambda_reads,
        linear,
        methods,
        matches,
        shapes,
        approx,
        setup="CREATE TEMP TABLE stored (name text PRIMARY KEY, value rleseries)",
    )
