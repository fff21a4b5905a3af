"""Tracked distances beside a generated column, and dtw_sliding beside dtw on each window.

Arguments select sections: updates, window, sliding.
"""

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from harness import (
    Connection,
    Floats,
    at_least,
    at_most,
    best_times,
    connect,
    data_file,
    duration,
    print_table,
    run_sections,
    scalar,
)

TABLES = ("tracked", "generated")
EDITS = 40


@dataclass
class Cost:
    seconds: float = 0
    wal: int = 0


def create_tables(db: Connection, reference: Floats, series: Floats) -> None:
    literal = str(reference.tolist())
    db.execute("DROP TABLE IF EXISTS tracked, generated")
    db.execute("CREATE TABLE tracked (s rleseries)")
    db.execute("SELECT dtw_track('tracked', 's', 'd', %s)", [literal])
    db.execute(
        "CREATE TABLE generated"
        f" (s rleseries, d float8 GENERATED ALWAYS AS (dtw('{literal}', s)) STORED)"
    )
    for table in TABLES:
        db.execute(f"INSERT INTO {table} (s) VALUES (%s)", [str(series.tolist())])


def run_updates(db: Connection, values: Sequence[str], reconnect: bool) -> list[Cost]:
    """Sets s to each expression in both tables, and gives each table's mean cost.

    Every table starts on a new connection, so nothing is cached before the first update.
    """
    costs = [Cost() for _ in TABLES]
    writers = [connect() for _ in TABLES]
    for value in values:
        distances = []
        for index, (table, cost) in enumerate(zip(TABLES, costs, strict=True)):
            if reconnect:
                writers[index].close()
                writers[index] = connect()
            position = scalar(db, "SELECT pg_current_wal_insert_lsn()")
            start = time.perf_counter()
            distances.append(scalar(writers[index], f"UPDATE {table} SET s = {value} RETURNING d"))
            cost.seconds += (time.perf_counter() - start) / len(values)
            written = scalar(db, "SELECT pg_current_wal_insert_lsn() - %s::pg_lsn", [position])
            cost.wal += int(written) // len(values)
        np.testing.assert_allclose(distances[0], distances[1], rtol=1e-9)
    for writer in writers:
        writer.close()
    return costs


def kilobytes(size: int) -> str:
    return f"{size / 1024:.0f} kB" if size >= 1024 else f"{size} B"


def updates(db: Connection) -> None:
    path = data_file("signal/mitbih_100_MLII.csv")
    if path is None:
        return
    ecg = np.loadtxt(path, skiprows=1, max_rows=41_000)
    reference, series, following = ecg[:20_000], ecg[20_000:40_000], ecg[40_000:]
    random = np.random.default_rng(1)

    def edits(places: Sequence[int]) -> list[str]:
        """Replacements, insertions and deletions in turn, of samples from the record."""
        new = [f"[{random.choice(ecg)}]" if turn % 3 < 2 else "[]" for turn in range(len(places))]
        return [
            f"rle_splice(s, {place}, {int(turn % 3 != 1)}, '{new[turn]}')"
            for turn, place in enumerate(places)
        ]

    appends = [f"rle_append(s, {value})" for value in following[:10]]
    nearby = (10_000 + random.integers(-50, 51, EDITS).cumsum()).tolist()
    anywhere = random.integers(1, 19_900, EDITS).tolist()
    cases: list[tuple[str, list[str], bool, Callable[[float], str]]] = [
        ("Append, new connection", appends, True, lambda ratio: at_least(ratio, 10)),
        ("Append, same connection", appends, False, lambda ratio: f"{ratio:.1f}x"),
        ("Edits within 50 places", edits(nearby), False, lambda ratio: at_least(ratio, 8)),
        ("Edits at random places", edits(anywhere), False, lambda ratio: at_least(ratio, 1.5)),
        (
            "One edit, new connection",
            edits(anywhere[:10]),
            True,
            lambda ratio: at_most(1 / ratio, 1.3) + " as long",
        ),
    ]
    rows = []
    for name, values, reconnect, verdict in cases:
        create_tables(db, reference, series)
        ours, theirs = run_updates(db, values, reconnect)
        state = scalar(db, "SELECT length(d_state) FROM tracked")
        times = [duration(cost.seconds) for cost in (ours, theirs)]
        sizes = [kilobytes(size) for size in (state, ours.wal, theirs.wal)]
        rows.append([name, *times, verdict(theirs.seconds / ours.seconds), *sizes])
    print_table(
        "One UPDATE of 20,000 ECG samples, against a reference of 20,000",
        ["Workload", "Tracked", "Generated", "Ratio", "State", "WAL, tracked", "WAL, generated"],
        rows,
    )


def random_walk(length: int, seed: int) -> Floats:
    return np.random.default_rng(seed).normal(size=length).cumsum()


def window(db: Connection) -> None:
    width, steps = 3000, 300
    stream = random_walk(width + 2 * steps, 2)
    moves = [f"rle_append(rle_slice(s, 2, {width}), {value})" for value in stream[width:]]
    create_tables(db, random_walk(width, 1), stream[:width])
    ours, theirs = run_updates(db, moves, reconnect=False)
    times = [duration(cost.seconds) for cost in (ours, theirs)]
    print_table(
        "A row that holds the last 3,000 steps of a random walk",
        ["Updates", "Tracked", "Generated", "Ratio"],
        [[len(moves), *times, f"{theirs.seconds / ours.seconds:.1f}x"]],
    )


def compare_sliding(db: Connection, width: int, windows: int, seed: int) -> list[object]:
    db.execute("DROP TABLE IF EXISTS walks")
    db.execute("CREATE TABLE walks (pattern rleseries, series rleseries)")
    walks = [random_walk(width, seed), random_walk(width + windows - 1, seed + 1)]
    db.execute("INSERT INTO walks VALUES (%s, %s)", [str(walk.tolist()) for walk in walks])

    def sliding() -> list[float]:
        query = "SELECT distance FROM walks, dtw_sliding(pattern, series)"
        return [row[0] for row in db.execute(query)]

    def each_window() -> list[float]:
        query = (
            f"SELECT dtw(pattern, rle_slice(series, start, {width}))"
            f" FROM walks, generate_series(1, {windows}) AS start"
        )
        return [row[0] for row in db.execute(query)]

    np.testing.assert_allclose(sliding(), each_window(), rtol=1e-9)
    times = best_times({"sliding": sliding, "each": each_window}, rounds=1)
    ratio = times["each"] / times["sliding"]
    verdict = at_least(ratio, {1000: 2.5, 3000: 6}[width]) if width >= 1000 else f"{ratio:.1f}x"
    return [width, seed, *(duration(seconds / windows) for seconds in times.values()), verdict]


def sliding(db: Connection) -> None:
    print_table(
        "dtw_sliding over 1,000 windows of a random walk, for each window",
        ["Width", "Seed", "dtw_sliding", "dtw", "Ratio"],
        [
            compare_sliding(db, width, 1000, seed)
            for width, seed in [(100, 1), (300, 1), (1000, 1), (3000, 1), (3000, 3), (3000, 5)]
        ],
    )


if __name__ == "__main__":
    run_sections(updates, window, sliding)
