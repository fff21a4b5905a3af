"""The timewarp index beside the pruned scan: time, size, growth and the cost of writes."""

import struct
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from harness import (
    Connection,
    Floats,
    at_least,
    best_times,
    data_file,
    duration,
    print_table,
    run_sections,
    scalar,
)

NEAREST = "SELECT id FROM {} ORDER BY dtw(s, %s::rleseries, %s), id LIMIT 10"
CHUNK = 5_000
QUERIES = 6
# Makes this many rows of this length, from a seed.
Source = Callable[[int, int, int], Floats]


def normalised(rows: Floats) -> Floats:
    centred = rows - rows.mean(axis=1, keepdims=True)
    return np.asarray(centred / centred.std(axis=1, keepdims=True))


def noise(count: int, length: int, seed: int) -> Floats:
    return np.random.default_rng(seed).normal(size=(count, length))


def walks(count: int, length: int, seed: int) -> Floats:
    return normalised(noise(count, length, seed).cumsum(axis=1))


def windows(signal: Floats, count: int, length: int, seed: int) -> Floats:
    """Seed 0, which makes the queries, has the last twentieth of the signal to itself."""
    split = len(signal) * 19 // 20
    low, high = (split, len(signal) - length) if seed == 0 else (0, split - length)
    starts = np.random.default_rng(seed).integers(low, high, count)
    return normalised(signal[starts[:, None] + np.arange(length)])


def copy_rows(source: Source, rows: int, length: int) -> Iterator[bytes]:
    header = struct.pack(">4BI", 1, 1, 1, 0, length)
    yield b"PGCOPY\n\xff\r\n\0" + bytes(8)
    for start in range(0, rows, CHUNK):
        chunk = source(CHUNK, length, start + 1).astype(">f8")
        yield b"".join(
            struct.pack(">hiii", 2, 4, row, len(header) + 8 * length) + header + values.tobytes()
            for row, values in enumerate(chunk, start)
        )
    yield struct.pack(">h", -1)


def load(db: Connection, table: str, source: Source, rows: int, length: int) -> None:
    if scalar(db, "SELECT to_regclass(%s)", [table]) is not None:
        return
    with db.transaction():
        db.execute(f"CREATE UNLOGGED TABLE {table} (id integer, s rleseries)")
        with db.cursor().copy(f"COPY {table} FROM STDIN (FORMAT binary, FREEZE)") as copy:
            for block in copy_rows(source, rows, length):
                copy.write(block)
    db.execute(f"CREATE INDEX {table}_index ON {table} USING timewarp (s); ANALYZE {table}")
    db.execute("CREATE EXTENSION IF NOT EXISTS pg_prewarm")
    db.execute("SELECT pg_prewarm(%s)", [table])


def search(db: Connection, table: str, queries: Floats, band: int | None, index: bool) -> object:
    db.execute(f"SET enable_indexscan = {index}")
    return [
        db.execute(NEAREST.format(table), [str(query.tolist()), band], prepare=False).fetchall()
        for query in queries
    ]


def nearest(db: Connection) -> None:
    cases: list[tuple[str, Source, int, int, int | None, float | None]] = [
        ("walks", walks, 50_000, 240, 12, None),
        ("walks", walks, 50_000, 240, None, 1 / 1.2),
        ("walks", walks, 50_000, 256, 12, None),
        ("walks", walks, 500_000, 240, 12, 8),
        ("walks", walks, 60_000, 1024, 51, 15),
        ("noise", noise, 50_000, 240, 12, 1 / 1.2),
    ]
    if path := data_file("signal/mitbih_100_MLII.csv"):
        cases.append(("ecg", partial(windows, np.loadtxt(path, skiprows=1)), 100_000, 256, 12, 10))
    table_rows = []
    for name, source, rows, length, band, target in cases:
        table = f"{name}_{rows}_{length}"
        load(db, table, source, rows, length)
        queries = source(QUERIES, length, 0)
        runs = {str(on): partial(search, db, table, queries, band, on) for on in (False, True)}
        assert runs["False"]() == runs["True"]()
        scan, index = (seconds / QUERIES for seconds in best_times(runs, rounds=2).values())
        share = scalar(db, f"SELECT pg_indexes_size('{table}') / pg_table_size('{table}')::float8")
        ratio = at_least(scan / index, round(target, 2)) if target else f"{scan / index:.1f}x"
        shown = [f"{rows:,} {name} of {length}", band or "none", duration(scan), duration(index)]
        table_rows.append([*shown, ratio, f"{share:.0%}"])
    header = ["Rows", "Band", "Pruned scan", "Index", "Speed-up", "Size of table"]
    print_table("The 10 nearest", header, table_rows)


def toast(db: Connection) -> None:
    rows = []
    for length, options in ((240, ""), (256, ""), (256, "WITH (toast_tuple_target = 8160)")):
        load(db, f"walks_50000_{length}", walks, 50_000, length)
        db.execute(f"""
            CREATE UNLOGGED TABLE scanned {options} AS SELECT id, s || '[]' AS s
            FROM walks_50000_{length}; ANALYZE scanned""")
        run = partial(search, db, "scanned", walks(QUERIES, length, 0), 12, False)
        rows.append([length, options, duration(best_times({"": run}, 3)[""] / QUERIES / 50_000)])
        db.execute("DROP TABLE scanned")
    print_table("A pruned scan in band 12", ["Length", "Table options", "A row"], rows)


def writes(db: Connection) -> None:
    rows = 20_000
    load(db, "walks_50000_240", walks, 50_000, 240)
    fill = f"INSERT INTO written SELECT * FROM walks_50000_240 WHERE id < {rows}"
    build = "CREATE INDEX ON written USING timewarp (s)"
    cases = {"Insert": ("", fill), "Insert, indexed": (build, fill), "Build": (fill, build)}
    table = []
    for name, (before, timed) in cases.items():
        best = float("inf")
        for _ in range(3):
            db.execute(f"CREATE TABLE written (id integer, s rleseries); {before}")
            best = min(best, best_times({name: partial(db.execute, timed)}, rounds=1)[name])
            db.execute("DROP TABLE written")
        table.append([name, duration(best / rows)])
    print_table("Walks of 240, logged", ["Work", "A row"], table)


if __name__ == "__main__":
    run_sections(nearest, toast, writes)
