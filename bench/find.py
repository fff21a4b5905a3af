"""dtw_find beside dtw-python, whose asymmetric step patterns give the same totals.

scripts/bench find [ecg] [stretches] [kettle]
"""

import math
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

STEP_PATTERNS = {2: "asymmetricP1", 3: "asymmetricP05"}


def store(db: Connection, pattern: Floats, series: Floats) -> None:
    db.execute("TRUNCATE stored")
    db.execute("INSERT INTO stored VALUES (%s, %s)", [str(pattern.tolist()), str(series.tolist())])


def find(db: Connection, options: str) -> tuple[int, float]:
    """The number of matches, and the best distance."""
    query = f"SELECT count(*), min(distance) FROM stored, dtw_find(pattern, series, {options})"
    count, distance = db.execute(query).fetchall()[0]
    return count, distance


def best_in_python(pattern: Floats, series: Floats, stretch: int) -> float:
    from dtw import dtw

    found = dtw(
        pattern,
        series,
        dist_method="sqeuclidean",
        step_pattern=STEP_PATTERNS[stretch],
        open_begin=True,
        open_end=True,
        distance_only=True,
    )
    return math.sqrt(found.distance / len(pattern))


def beat_and_stretch() -> tuple[Floats, Floats] | None:
    """A beat from late in the record, and the record's start."""
    if (path := data_file("signal/mitbih_100_MLII.csv")) is None:
        return None
    record = np.loadtxt(path, skiprows=1)
    peak = 200_000 + int(record[200_000:200_300].argmax())
    return record[peak - 100 : peak + 160], record[:100_000]


def ecg(db: Connection) -> None:
    if (inputs := beat_and_stretch()) is None:
        return
    store(db, *inputs)
    rows = []
    for stretch in STEP_PATTERNS:
        theirs = partial(best_in_python, *inputs, stretch)
        ours = {
            options: partial(find, db, f"{stretch}, {options}")
            for options in ("top => 1", "top => 10", "cutoff => 50")
        }
        assert all(math.isclose(run()[1], theirs(), rel_tol=1e-9) for run in ours.values())
        times = best_times({"dtw-python": theirs, **ours})
        for options, run in ours.items():
            ratio = times["dtw-python"] / times[options]
            rows.append(
                [
                    stretch,
                    options,
                    run()[0],
                    duration(times[options]),
                    duration(times["dtw-python"]),
                    at_least(ratio, 40) if options == "top => 1" else f"{ratio:.1f}x",
                ]
            )
    print_table(
        "A beat of 260 samples in 100,000 of the ECG; dtw-python finds only the best match",
        ["Stretch", "Options", "Matches", "dtw_find", "dtw-python", "Faster by"],
        rows,
    )


def stretches(db: Connection) -> None:
    noise = np.random.default_rng(1).normal(size=100_260)
    store(db, noise[:260], noise[260:])
    rows = []
    for stretch in (1, 2, 3, 4, 8, 64):
        runs = {options: partial(find, db, f"{stretch}, {options}") for options in ("1", "99999")}
        rows.append(
            [stretch, *(f"{time * 1e9 / 26e6:.2f}" for time in best_times(runs, 3).values())]
        )
    print_table(
        "Nanoseconds a cell on white noise, where few rows can be skipped",
        ["Stretch", "The best match", "All matches"],
        rows,
    )


def kettle(db: Connection) -> None:
    rows = []
    for idle in (10**4, 10**11):
        series = "[" + ",".join(f"0*{idle},2600*{60 + 20 * boil}" for boil in range(9)) + ",0*99]"
        query = "SELECT count(*) FROM dtw_find('[0*20,2600*100,0*20]', %s, 8, cutoff => 500)"
        run = partial(scalar, db, query, [series])
        rows.append([f"{idle:,}", run(), duration(best_times({"": run})[""])])
    print_table("Nine boils, far apart", ["Idle run", "Matches", "Time"], rows)


if __name__ == "__main__":
    run_sections(
        ecg,
        stretches,
        kettle,
        setup="CREATE TEMP TABLE stored (pattern rleseries, series rleseries)",
    )
