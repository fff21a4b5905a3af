"""Dense DTW: SQL against the Python libraries, each vector target, memory and storage."""

import subprocess
from collections.abc import Callable
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
from harness import (
    Connection,
    Floats,
    at_least,
    best_times,
    connect,
    duration,
    print_table,
    run_sections,
    scalar,
)

# Length, band, series (every pair is compared) and the target ratio.
CASES = [(2048, None, 5, 25), (2048, 204, 7, 4), (256, None, 25, 4)]


def store_walks(db: Connection, table: str, count: int, length: int) -> Floats:
    walks = np.random.default_rng(length).normal(size=(count, length)).cumsum(axis=1)
    db.execute(f"DROP TABLE IF EXISTS {table}")
    db.execute(f"CREATE TABLE {table} (id integer, s rleseries)")
    for index, walk in enumerate(walks):
        db.execute(f"INSERT INTO {table} VALUES (%s, %s)", [index, str(walk.tolist())])
    return walks


def peers(length: int, band: int | None) -> dict[str, Callable[[Floats, Floats], float]]:
    """Each library's fastest exact call, converted to our euclidean distance and band."""
    from aeon.distances import dtw_distance
    from dtaidistance import dtw as dtai
    from tslearn.metrics import dtw as tslearn_dtw

    window = None if band is None else band + 1
    share = None if band is None else (band + 0.5) / length
    constraint = None if band is None else "sakoe_chiba"
    return {
        "dtaidistance": partial(dtai.distance_fast, window=window, use_pruning=False),
        "dtaidistance, pruning": partial(dtai.distance_fast, window=window, use_pruning=True),
        "aeon": lambda a, b: float(np.sqrt(dtw_distance(a, b, window=share))),
        "tslearn": partial(tslearn_dtw, global_constraint=constraint, sakoe_chiba_radius=band),
    }


def compare(db: Connection, length: int, band: int | None, count: int, target: int) -> list[str]:
    pairs = list(combinations(store_walks(db, "walks", count, length), 2))

    def in_sql() -> list[float]:
        query = "SELECT dtw(a.s, b.s, %s) FROM walks a JOIN walks b ON a.id < b.id"
        return [row[0] for row in db.execute(query + " ORDER BY a.id, b.id", [band])]

    def in_python(distance: Callable[[Floats, Floats], float]) -> list[float]:
        return [distance(a, b) for a, b in pairs]

    others = {name: partial(in_python, call) for name, call in peers(length, band).items()}
    ours = in_sql()
    for name, run in others.items():
        np.testing.assert_allclose(run(), ours, rtol=1e-12, err_msg=name)
    times = best_times({"SQL": in_sql, **others}, rounds=5)
    ratio = min(times[name] for name in others) / times["SQL"]
    each = [duration(seconds / len(pairs)) for seconds in times.values()]
    return [str(length), str(band or "none"), *each, at_least(ratio, target)]


def libraries(db: Connection) -> None:
    header = ["Length", "Band", "SQL `dtw`", *peers(1, None), "Against the fastest"]
    print_table("Time for one distance", header, (compare(db, *case) for case in CASES))


def targets(_: Connection) -> None:
    cases = [(2048, 2048), (2048, 204), (256, 256), (240, 12)]
    subprocess.run(["make", "-s", "build/bench-targets"], check=True)
    arguments = [str(number) for case in cases for number in case]
    output = subprocess.check_output(["build/bench-targets", *arguments], text=True)
    rows = [line.split() for line in output.splitlines()]
    print_table(
        "Nanoseconds a cell, kernel alone",
        ["Target", *(f"n = {n}" + (f", band {band}" if band < n else "") for n, band in cases)],
        ([row[0], *(f"{float(cell):.2f}" for cell in row[1:])] for row in rows),
    )


def peak_megabytes(db: Connection) -> float:
    status = Path(f"/proc/{db.info.backend_pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


def long_series(db: Connection) -> None:
    store_walks(db, "long_walks", 2, 100_000)
    pair = "FROM long_walks a, long_walks b WHERE (a.id, b.id) = (0, 1)"
    rows = []
    for name, call in (("`dtw`", "dtw(a.s, b.s)"), ("`dtw_path`", "dtw_path(a.s, b.s)")):
        with connect() as fresh:
            query = f"SELECT count(x) FROM (SELECT {call} x {pair}) q"
            seconds = best_times({name: partial(scalar, fresh, query)}, rounds=1)[name]
            rows.append([name, duration(seconds), f"{peak_megabytes(fresh):.0f} MB"])
    header = ["Call", "Time", "Backend's peak memory"]
    print_table("Two series of 100,000 elements", header, rows)


def storage(db: Connection) -> None:
    store_walks(db, "source", 20, 20_000)

    def scan(table: str) -> None:
        scalar(db, f"SELECT sum(rle_at(s, 1)) FROM {table}")

    def update(table: str) -> None:
        db.execute(f"UPDATE {table} SET s = rle_append(s, 1)")

    rows = []
    for mode in ("external", "extended"):
        db.execute(f"CREATE TABLE {mode}_mode (s rleseries)")
        db.execute(f"ALTER TABLE {mode}_mode ALTER s SET STORAGE {mode}")
        db.execute(f"INSERT INTO {mode}_mode SELECT rle_quantize(s, 0.01) FROM source")
        size = scalar(db, f"SELECT avg(pg_column_size(s))::float8 FROM {mode}_mode")
        table = f"{mode}_mode"
        times = best_times({"scan": partial(scan, table), "update": partial(update, table)}, 3)
        rows.append([mode, f"{size / 1024:.0f} kB", *(duration(t / 20) for t in times.values())])
    print_table("Storage of 20,000 numbers", ["Mode", "Size", "Read", "Append by UPDATE"], rows)


if __name__ == "__main__":
    run_sections(libraries, targets, long_series, storage)
