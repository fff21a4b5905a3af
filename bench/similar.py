"""What similar series, labels and short series cost, beside a table's every cell."""

from functools import partial

import numpy as np
from harness import (
    Connection,
    Floats,
    at_least,
    at_most,
    best_times,
    data_file,
    duration,
    print_table,
    run_sections,
    scalar,
)

LONG = 30_000
# Too narrow for a call to bound itself, so its time gives that of a cell.
NARROW = 2_990
LABELS = 2_048


def store(db: Connection, a: str, b: str) -> None:
    db.execute("DROP TABLE IF EXISTS pair; CREATE TABLE pair (a rleseries, b rleseries)")
    db.execute("INSERT INTO pair VALUES (%s, %s)", [a, b])


def time_of(db: Connection, call: str, rounds: int = 3) -> float:
    return best_times({"": partial(scalar, db, f"SELECT {call} FROM pair")}, rounds)[""]


def walk(length: int, seed: int) -> Floats:
    return np.random.default_rng(seed).normal(size=length).cumsum()


def warped(values: Floats, seed: int) -> Floats:
    rng = np.random.default_rng(seed)
    places = np.exp(rng.normal(scale=0.5, size=len(values))).cumsum()
    places *= (len(values) - 1) / places[-1]
    return np.asarray(values[places.astype(int)] + rng.normal(scale=0.5, size=len(values)))


def cell_time(db: Connection, length: int = NARROW) -> float:
    store(db, str(walk(length, 1).tolist()), str(walk(length, 2).tolist()))
    return time_of(db, "dtw(a, b)", rounds=200) / length**2


def numbers(db: Connection) -> None:
    cases: list[tuple[str, Floats, Floats, float]] = [
        ("A walk and its warped, noisy copy", walk(LONG, 1), warped(walk(LONG, 1), 2), 10),
        ("Unrelated walks", walk(LONG, 3), walk(LONG, 4), 0.87),
        ("Unrelated walks of 4,000", walk(4000, 5), walk(4000, 6), 0.87),
        ("White noise", np.diff(walk(LONG, 7)), np.diff(walk(LONG, 8)), 0.87),
    ]
    if path := data_file("signal/mitbih_100_MLII.csv"):
        ecg = np.loadtxt(path, skiprows=1)
        lost = np.delete(ecg[:LONG], np.random.default_rng(1).choice(LONG, 10, replace=False))
        cases += [
            ("Two stretches of ECG", ecg[:LONG], ecg[LONG : 2 * LONG], 4),
            ("Two others", ecg[10 * LONG : 11 * LONG], ecg[15 * LONG : 16 * LONG], 4),
            ("ECG with ten samples lost", ecg[:LONG], lost, 15),
        ]
    cell = cell_time(db)
    rows = []
    for name, a, b, target in cases:
        store(db, str(a.tolist()), str(b.tolist()))
        distance = scalar(db, "SELECT dtw(a, b) FROM pair")
        calls = ["dtw(a, b)", f"dtw(a, b, cutoff => {distance!r})"]
        times = [time_of(db, call, rounds=2) for call in calls]
        times.append(time_of(db, "(SELECT count(*) FROM dtw_path(a, b))", rounds=1))
        ratio = at_least(cell * len(a) * len(b) / times[0], target)
        rows.append([name, *map(duration, times), ratio])
    header = ["Series", "`dtw`", "With its distance as cutoff", "Path", "Against every cell"]
    print_table(f"Length {LONG:,}; a cell takes {duration(cell)}", header, rows)


def runs(db: Connection) -> None:
    rng = np.random.default_rng(1)
    rows = []
    for changed in (0, 10, 100):
        values = rng.integers(0, 10, (1, 4000)).repeat(2, axis=0)
        values[1, rng.choice(4000, changed)] += 1
        a, b = (",".join(f"{x}*{rng.integers(1, 201)}" for x in side) for side in values)
        store(db, f"[{a}]", f"[{b},3]")
        distance = scalar(db, "SELECT dtw(a, b) FROM pair")
        plain, cut = (time_of(db, f"dtw(a, b, cutoff => {c})") for c in ("NULL", 1.2 * distance))
        rows.append([changed, duration(plain), duration(cut), at_most(plain / cut, 4)])
    print_table("4,000 similar runs", ["Changed", "No cutoff", "1.2 distances", "Ratio"], rows)


def labels(db: Connection) -> None:
    reference = cell_time(db, LABELS)
    rng = np.random.default_rng(1)
    rows = []
    table = """, costs => '{"A": {"C": 2, "G": 3}, "C": {"T": 5}}'"""
    for letters, costs, target in (("ACGT", "", 2.5), ("ACGT", table, 1), ("ACDEFGHIKT", table, 1)):
        store(db, *("".join(rng.choice(list(letters), LABELS)) for _ in "ab"))
        cell = time_of(db, f"dtw(a, b{costs})", rounds=200) / LABELS**2
        rows.append([letters, bool(costs), duration(cell), at_least(reference / cell, target)])
    print_table("Labels, n = 2,048", ["Letters", "Table", "A cell", "Against numbers"], rows)


def short(db: Connection) -> None:
    db.execute("CREATE TABLE short AS SELECT 0 AS id, NULL::rleseries AS s LIMIT 0")
    for index in range(700):
        db.execute("INSERT INTO short VALUES (%s, %s)", [index, str(walk(24, index).tolist())])
    calls = ["dtw(a.s, b.s)", "rle_length(a.s) + rle_length(b.s)"]
    queries = {c: partial(scalar, db, f"SELECT sum({c}) FROM short a, short b") for c in calls}
    compared, read = (seconds / 700**2 for seconds in best_times(queries, rounds=3).values())
    row = [duration(compared), duration(read), at_most(compared / read, 2.5)]
    print_table("All pairs at length 24", ["`dtw`", "Reading", "Ratio"], [row])


def substring(db: Connection) -> None:
    if not (path := data_file("signal/mitbih_100_MLII.csv")):
        return
    cell = cell_time(db)
    ecg = np.loadtxt(path, skiprows=1)[:100_000]
    noise = np.random.default_rng(1).normal(scale=0.3, size=3000)
    rows = []
    for name, pattern in (("A noisy copy", ecg[95_000:98_000] + noise), ("A walk", walk(3000, 1))):
        store(db, str(pattern.tolist()), str(ecg.tolist()))
        seconds = time_of(db, "dtw_substring(a, b)")
        rows.append([name, duration(seconds), f"{cell * 3e8 / seconds:.1f}x"])
    print_table("3,000 in 100,000 of ECG", ["Pattern", "Time", "Against every cell"], rows)


if __name__ == "__main__":
    run_sections(numbers, runs, labels, short, substring)
