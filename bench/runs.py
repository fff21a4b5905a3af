"""DTW on series with long runs: methods borders and runs, and the choice that auto makes.

scripts/bench runs [SECTION...] runs some of: telemetry, lengths, staircase, cutoff, auto.
Two more run only when named: peer, in which dtaidistance takes two minutes, and fit, which prints
the times behind src/core/costs/step_times.hpp.
"""

import math
from collections.abc import Sequence
from functools import partial
from itertools import count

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
from numpy.typing import NDArray

Lengths = NDArray[np.int64]
Runs = tuple[Floats, Lengths]
FORCED = ("dense", "borders", "runs")
STYLES = ("levels", "walk", "floats")
PAIR_IDS = count()
random = np.random.default_rng(1)


class Pair:
    """Two series, stored in a row of the table pairs."""

    def __init__(self, db: Connection, a: Runs, b: Runs, band: int | None = None) -> None:
        self.db = db
        self.id = next(PAIR_IDS)
        self.band = band
        self.m, self.n = int(a[1].sum()), int(b[1].sum())
        self.runs_a, self.runs_b = db.execute(
            "INSERT INTO pairs VALUES (%s, %s, %s) RETURNING rle_run_count(a), rle_run_count(b)",
            (self.id, literal(a), literal(b)),
        ).fetchall()[0]

    def dtw(self, method: str = "auto", cutoff: float | None = None) -> float:
        query = "SELECT dtw(a, b, %s, cutoff => %s, method => %s) FROM pairs WHERE id = %s"
        return float(scalar(self.db, query, (self.band, cutoff, method, self.id)))

    def sensible_methods(self) -> list[str]:
        """Leaves out a method that has 200 times the steps of another, and would take long."""
        steps = {
            "dense": self.m * self.n / 8,
            "borders": self.m * self.runs_b + self.n * self.runs_a,
            "runs": self.runs_a * self.runs_b * 40,
        }
        return [method for method in FORCED if steps[method] < 200 * min(steps.values())]

    def times(self, methods: Sequence[str], rounds: int) -> dict[str, float]:
        distances = [self.dtw(method) for method in methods]
        assert all(math.isclose(d, distances[0], rel_tol=1e-9) for d in distances), distances
        return best_times({method: partial(self.dtw, method) for method in methods}, rounds)


def literal(runs: Runs) -> str:
    return "[" + ",".join(map("{}*{}".format, runs[0].tolist(), runs[1].tolist())) + "]"


def lengths_around(mean: int, runs: int) -> Lengths:
    return random.integers(1, 2 * mean, runs)


def steps(style: str, runs: int, mean: int) -> Runs:
    """Whole levels in any order, a walk on whole numbers, or a walk on floats."""
    if style == "levels":
        values = (np.cumsum(random.integers(1, 100, runs)) % 100).astype(np.float64)
    elif style == "walk":
        values = np.cumsum(random.integers(1, 10, runs) * random.choice([-1.0, 1.0], runs))
    else:
        values = np.cumsum(random.normal(size=runs))
    return values, lengths_around(mean, runs)


def plug_power() -> tuple[Floats, Floats] | None:
    kettle, lamp = (data_file(f"telemetry/tracebase_{name}.csv") for name in ("kettle", "lamp"))
    if kettle is None or lamp is None:
        return None
    read = partial(np.loadtxt, delimiter=",", skiprows=1, usecols=1)
    return read(kettle), read(lamp)


def pair_of(db: Connection, a: Floats, b: Floats) -> Pair:
    return Pair(db, (a, np.ones(len(a), np.int64)), (b, np.ones(len(b), np.int64)))


def telemetry(db: Connection) -> None:
    if (series := plug_power()) is None:
        return
    times = pair_of(db, *series).times(("auto", *FORCED), rounds=2)
    print_table(
        "Kettle (150,907 values in 679 runs) against lamp (95,754 in 1,841)",
        [*times, "dense / auto"],
        [[*map(duration, times.values()), at_least(times["dense"] / times["auto"], 10)]],
    )


def peer(db: Connection) -> None:
    from dtaidistance import dtw

    if (series := plug_power()) is None:
        return
    pair = pair_of(db, *series)
    ours = pair.times(["auto"], rounds=3)["auto"]
    results = []
    theirs = best_times({"": lambda: results.append(dtw.distance_fast(*series))}, rounds=1)[""]
    assert math.isclose(results[0], pair.dtw(), rel_tol=1e-9)
    print_table(
        "Kettle against lamp, beside dtaidistance's C code",
        ["auto", "dtaidistance", "ratio"],
        [[duration(ours), duration(theirs), f"{theirs / ours:.0f}x"]],
    )


def lengths(db: Connection) -> None:
    rows = []
    for style in STYLES:
        a, b = steps(style, 400, 250), steps(style, 400, 250)
        pairs = [Pair(db, (a[0], a[1] * k), (b[0], b[1] * k)) for k in (1, 10**3, 10**6)]
        db.execute("SET timewarp.max_memory = '16MB'")
        times = list(best_times({str(pair.m): pair.dtw for pair in pairs}, rounds=7).values())
        db.execute("RESET timewarp.max_memory")
        rows.append([style, *map(duration, times), at_most(times[1] / times[0], 2)])
    print_table(
        "400 runs a side, made longer, in 16 MB of working memory",
        ["values", "length 10^5", "10^8", "10^11", "10^8 / 10^5"],
        rows,
    )


def staircase(db: Connection) -> None:
    contenders = {}
    for runs in (300, 1200, 2400):
        rising = np.arange(runs, dtype=np.float64)
        a, b = ((values, lengths_around(200_000, runs)) for values in (rising, rising[::-1]))
        contenders[f"{runs:,} runs"] = partial(Pair(db, a, b).dtw, "runs")
    times = best_times(contenders, rounds=3)
    print_table(
        "A rising against a falling staircase, method runs",
        [*times, "1,200 / 300"],
        [[*map(duration, times.values()), at_most(times["1,200 runs"] / times["300 runs"], 28)]],
    )


def cutoff(db: Connection) -> None:
    pairs = []
    for runs in (10_000, 100_000):
        values, first_lengths = steps("levels", runs, 1000)
        changed = values.copy()
        second_lengths = lengths_around(1000, runs)
        # Five short runs are off by a little, so the distance is within the cutoff but not 0.
        off = np.arange(1, 6) * runs // 6
        changed[off] += 0.5
        first_lengths[off] = second_lengths[off] = 4
        pairs.append(Pair(db, (values, first_lengths), (changed, second_lengths)))
    rows = []
    for method in ("auto", "runs"):
        assert all(0 < pair.dtw(method, 20) <= 20 for pair in pairs)
        contenders = {str(pair.id): partial(pair.dtw, method, 20) for pair in pairs}
        few, many = best_times(contenders, rounds=7).values()
        rows.append([method, duration(few), duration(many), at_most(many / few, 15)])
    print_table(
        "Similar series with cutoff => 20", ["method", "10,000 runs", "100,000 runs", "ratio"], rows
    )


def cells(times: dict[str, float]) -> list[str]:
    return [duration(times[method]) if method in times else "" for method in FORCED]


def auto(db: Connection) -> None:
    rows = []
    for mean in (1, 3, 10, 15, 20, 30, 50, 100, 1000, 10**6):
        for style in STYLES:
            runs = max(200, 2000 // mean)
            pair = Pair(db, steps(style, runs, mean), steps(style, runs, mean))
            forced = pair.sensible_methods()
            times = pair.times(["auto", *forced], rounds=2 if mean == 1 else 5)
            ratio = at_most(times["auto"] / min(times[method] for method in forced), 1.3)
            rows.append([f"{mean:,}", style, *cells(times), duration(times["auto"]), ratio])
    print_table(
        "auto beside each forced method",
        ["mean run", "values", *FORCED, "auto", "auto / best"],
        rows,
    )


def fit(db: Connection) -> None:
    shapes: list[tuple[int, int, int, int, int | None]] = [
        *((200, mean, 200, mean, None) for mean in (5, 10, 20, 40, 80)),
        (800, 20, 800, 20, None),
        (30, 300, 3000, 1, None),
        (10, 1000, 5000, 1, None),
        (100, 100, 1000, 5, None),
        (3, 3, 50_000, 100, None),
        (20, 5, 10_000, 100, None),
        *((5000, mean, 5000, mean, band) for mean in (10, 30, 100) for band in (0, 20, 200)),
    ]
    rows = []
    for runs_a, mean_a, runs_b, mean_b, band in shapes:
        for style in STYLES:
            a, b = steps(style, runs_a, mean_a), steps(style, runs_b, mean_b)
            if band is not None:
                b = b[0], random.permutation(a[1])
            pair = Pair(db, a, b, band)
            times = pair.times(FORCED, rounds=2)
            sizes = [pair.m, pair.runs_a, pair.n, pair.runs_b, "" if band is None else band]
            rows.append([style, *sizes, *(f"{times[method] * 1e6:.0f}" for method in FORCED)])
    print_table("Microseconds", ["values", "m", "M", "n", "N", "band", *FORCED], rows)


if __name__ == "__main__":
    run_sections(
        telemetry,
        lengths,
        staircase,
        cutoff,
        auto,
        on_request=(peer, fit),
        setup="CREATE TEMP TABLE pairs (id integer, a rleseries, b rleseries)",
    )
