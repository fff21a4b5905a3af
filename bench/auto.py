"""Where `auto` chooses badly, and where a tracked write costs more than computing afresh.

scripts/bench auto [dtw] [search] [eddc] [tracked]

Each section draws many kinds of input from a fixed seed, and lists those that are over the limit.
"""

import json
import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import psycopg
from harness import Connection, at_most, best_times, duration, print_table, run_sections, scalar

LETTERS = "ABCDEFGH"
MAP_COSTS = '{"ins": 20, "del": 20, "dup": 1, "cont": 1, "mut": 5}'
Call = Callable[[], Any]


@dataclass(frozen=True)
class Style:
    """How the values of runs are drawn, and the cost table that goes with them."""

    name: str
    draw: Callable[[random.Random, int], Sequence[object]]
    costs: str | None = None


def picks(levels: Sequence[object]) -> Callable[[random.Random, int], Sequence[object]]:
    def draw(rng: random.Random, runs: int) -> Sequence[object]:
        places = np.cumsum([rng.randrange(1, len(levels)) for _ in range(runs)])
        return [levels[place % len(levels)] for place in places]

    return draw


def float_walk(rng: random.Random, runs: int) -> Sequence[object]:
    return list(map(float, np.cumsum([rng.gauss(0, 1) for _ in range(runs)])))


def whole_walk(rng: random.Random, runs: int) -> Sequence[object]:
    return list(map(int, np.cumsum([rng.choice([-3, -2, -1, 1, 2, 3]) for _ in range(runs)])))


WATTS = [0.1, 60.3, 150.7, 900.2, 2000.1]
STYLES = [
    Style("whole levels", picks(range(100))),
    Style("whole walk", whole_walk),
    Style("float walk", float_walk),
    Style("float4 and float8", picks([*WATTS, *(float(np.float32(level)) for level in WATTS)])),
    Style("DNA", picks("ACGT")),
    Style("two states", picks("AB")),
    Style("whole table", picks(LETTERS), json.dumps({"A": {"B": 2, "C": 3}})),
    Style("decimal table", picks(LETTERS), json.dumps({"A": {"B": 0.3}, "*": 1.1})),
]


def series(rng: random.Random, style: Style, runs: int, mean_run: float) -> str:
    def length() -> int:
        return 1 + int(rng.random() * 2 * (mean_run - 1) + rng.random())

    return "[" + ",".join(f"{value}*{length()}" for value in style.draw(rng, runs)) + "]"


def store(db: Connection, a: str, b: str) -> None:
    db.execute("TRUNCATE pair")
    db.execute("INSERT INTO pair VALUES (%s, %s)", [a, b])


def usable(db: Connection, calls: Mapping[str, Call]) -> dict[str, Call]:
    """Leaves out the forced methods that refuse the input or take far longer than `auto`."""
    expected = calls["auto"]()
    patience = 10 + 4000 * best_times({"": calls["auto"]}, rounds=1)[""]
    kept = {"auto": calls["auto"]}
    for name, call in calls.items():
        db.execute(f"SET statement_timeout = {math.ceil(patience)}")
        try:
            assert math.isclose(call() or 0, expected or 0, rel_tol=1e-8), name
            kept[name] = call
        except (psycopg.DataError, psycopg.OperationalError):
            pass
        finally:
            db.execute("RESET statement_timeout")
    return kept


def report(title: str, limit: float, cases: Iterator[tuple[str, str, float, float]]) -> None:
    """Each case is its input, the rival's name, our time and the rival's."""
    drawn = sorted(cases, key=lambda case: case[3] / case[2])
    over = [case for case in drawn if case[2] > limit * case[3]]
    print_table(
        f"{title}: {len(over)} of {len(drawn)} over {limit}x" + ("" if over else "; the worst"),
        ["Input", "Time", "Rival", "Its time", "Ratio"],
        (
            [name, duration(ours), rival, duration(theirs), at_most(ours / theirs, limit)]
            for name, rival, ours, theirs in over or drawn[:1]
        ),
    )


def against_forced(
    db: Connection, name: str, query: str, options: Sequence[object], methods: Sequence[str]
) -> tuple[str, str, float, float]:
    calls = {
        method: partial(scalar, db, query, [*options, method]) for method in ["auto", *methods]
    }
    times = best_times(usable(db, calls), rounds=4)
    best = min(times, key=lambda method: times[method])
    return name, best, times["auto"], times[best]


def dtw(db: Connection) -> None:
    def cases() -> Iterator[tuple[str, str, float, float]]:
        rng = random.Random(1)
        for style in STYLES:
            for mean in (1, 4, 8, 16, 32, 100, 3000):
                runs = max(150, 2000 // mean)
                for other_mean, band in ((mean, None), (mean, 4 * mean + 10), (1.5, None)):
                    other_runs = runs if other_mean == mean else 1500
                    store(
                        db,
                        series(rng, style, runs, mean),
                        series(rng, style, other_runs, other_mean),
                    )
                    yield against_forced(
                        db,
                        f"{style.name}, runs of {mean} and {other_mean}, band {band}",
                        "SELECT dtw(a, b, %s, costs => %s, method => %s) FROM pair",
                        [band, style.costs],
                        ["dense", "borders", "runs"],
                    )

    report("dtw", 1.5, cases())


def search(db: Connection) -> None:
    query = """SELECT sum(distance * (end_to - end_from + 1))
               FROM pair, kdtw_search(a, b, %s, costs => %s, method => %s)"""

    def cases() -> Iterator[tuple[str, str, float, float]]:
        rng = random.Random(2)
        for style in STYLES:
            for mean in (1.3, 5, 30, 1000):
                for runs in (20, 300):
                    text_runs = int(100_000 / max(1, math.sqrt(mean * runs / 10)))
                    store(db, series(rng, style, runs, mean), series(rng, style, text_runs, mean))
                    for k in (0, 1, 4, 30):
                        yield against_forced(
                            db,
                            f"{style.name}, {runs} runs of {mean}, k = {k}",
                            query,
                            [k, style.costs],
                            ["dense", "blocks", "runs", "linear"],
                        )

    report("kdtw_search", 1.5, cases())


def eddc(db: Connection) -> None:
    def cases() -> Iterator[tuple[str, str, float, float]]:
        rng = random.Random(3)
        for letters in (2, 8, 24):
            style = Style("", picks([f"u{unit}" for unit in range(letters)]))
            for length in (60, 300):
                for mean in (1, 1.3, 1.6, 2, 4, 12):
                    store(db, *(series(rng, style, int(length / mean), mean) for _ in "ab"))
                    for costs in (MAP_COSTS, '{"ins": 2.5, "del": 2.5, "dup": 0.3}', None):
                        yield against_forced(
                            db,
                            f"{letters} letters, length {length}, runs of {mean}, {costs}",
                            "SELECT eddc(a, b, %s, %s) FROM pair",
                            [costs],
                            ["matrix", "runs"],
                        )

    report("eddc", 1.5, cases())


def writes(
    db: Connection, call: str, measure: str, costs: str | None, edit: str
) -> dict[str, float]:
    """The mean time of a write, to a tracked table and to one with a generated column."""
    db.execute("DROP TABLE IF EXISTS tracked, generated")
    db.execute("CREATE TABLE tracked AS TABLE pair")
    db.execute(
        "SELECT dtw_track('tracked', 'b', 'd', NULL, 'a', %s, costs => %s)", [measure, costs]
    )
    literal = "NULL" if costs is None else f"'{costs}'"
    db.execute(f"""CREATE TABLE generated (a rleseries, b rleseries,
                       d float8 GENERATED ALWAYS AS ({call}(a, b, costs => {literal})) STORED)""")
    db.execute("INSERT INTO generated TABLE pair")
    totals = {"tracked": 0.0, "generated": 0.0}
    rng = random.Random(4)
    for _ in range(12):
        place = f"1 + floor({rng.random()} * rle_length(b))::bigint"
        value = edit.format(place=place, element=f"rle_slice(b, {rng.randint(1, 20)}, 1)")
        updates = {
            table: partial(scalar, db, f"UPDATE {table} SET b = {value} RETURNING d")
            for table in totals
        }
        for table, seconds in best_times(updates, rounds=1).items():
            totals[table] += seconds / 12
    ours, theirs = (scalar(db, f"SELECT d FROM {table}") for table in totals)
    assert math.isclose(ours, theirs, rel_tol=1e-8)
    return totals


def tracked(db: Connection) -> None:
    edits = {
        "appends": "b || {element}",
        "edits": "rle_splice(b, {place}, 0, {element})",
        "a moving window": "rle_slice(b, 2, rle_length(b)) || {element}",
    }
    maps = Style("repeat map", picks(LETTERS), MAP_COSTS)
    measures = [
        ("dtw", "dtw", STYLES, 4000, 4000),
        ("dtw_substring", "substring", STYLES, 500, 20_000),
        ("rle_edit_distance", "edit", [STYLES[4], maps], 4000, 4000),
        ("eddc", "eddc", [maps], 400, 400),
    ]

    def cases() -> Iterator[tuple[str, str, float, float]]:
        rng = random.Random(5)
        for call, measure, styles, *lengths in measures:
            for style in styles:
                for mean in (1, 2, 7, 100) if measure == "eddc" else (1, 7, 100):
                    runs = [max(n // mean, n // 20) for n in lengths]
                    if measure in ("eddc", "edit"):
                        runs = [n // mean for n in lengths]
                    store(db, *(series(rng, style, count, mean) for count in runs))
                    for kind, edit in edits.items():
                        times = writes(db, call, measure, style.costs, edit)
                        name = f"{measure}, {style.name}, runs of {mean}, {kind}"
                        yield name, "recompute", times["tracked"], times["generated"]

    report("Tracked writes", 1.3, cases())


if __name__ == "__main__":
    run_sections(dtw, search, eddc, tracked, setup="CREATE TABLE pair (a rleseries, b rleseries)")
