"""EDDC: each method beside a textbook implementation, where `auto` switches, and real maps.

Arguments choose sections: textbook, auto, discrete, large, maps, edit.
"""

import ctypes
import json
import random
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from harness import (
    Connection,
    at_least,
    best_times,
    data_file,
    duration,
    print_table,
    run_sections,
    scalar,
)

LETTERS = "abcdefgh"
MAP_COSTS = {"ins": 20, "del": 20, "dup": 1, "cont": 1, "mut": 5}


def random_map(length: int, mean_run: float, seed: int) -> str:
    """Runs of geometric length. Equally likely letters have a mean run of 8/7."""
    choose = random.Random(seed)
    letters = [choose.choice(LETTERS)]
    while len(letters) < length:
        changes = choose.random() < 1 / mean_run
        letters.append(choose.choice(LETTERS.replace(letters[-1], "")) if changes else letters[-1])
    return "".join(letters)


def random_pair(length: int, mean_run: float = 8 / 7) -> tuple[str, str]:
    return random_map(length, mean_run, 1), random_map(length, mean_run, 2)


def agreed_times(calls: dict[str, Callable[[], object]], rounds: int) -> dict[str, float]:
    """best_times(), after which all calls must have given the same result."""
    results: list[object] = []

    def keep(call: Callable[[], object]) -> None:
        results.append(call())

    times = best_times({name: partial(keep, call) for name, call in calls.items()}, rounds)
    assert all(result == results[0] for result in results), results
    return times


def eddc(db: Connection, pair: tuple[str, str], costs: object, method: str) -> float:
    query = "SELECT eddc(%s::rleseries, %s::rleseries, %s, %s)"
    return float(scalar(db, query, [*pair, json.dumps(costs), method]))


def method_times(
    db: Connection, pair: tuple[str, str], costs: object, methods: Sequence[str], rounds: int
) -> dict[str, float]:
    return agreed_times({m: partial(eddc, db, pair, costs, m) for m in methods}, rounds)


def build_textbook(*flags: str) -> Callable[[tuple[str, str]], float]:
    with tempfile.TemporaryDirectory() as folder:
        source = Path(__file__).with_name("eddc_textbook.cpp")
        built = f"{folder}/textbook.so"
        command = ["g++", "-O3", "-fno-tree-vectorize", "-shared", "-fPIC", *flags]
        subprocess.run([*command, str(source), "-o", built], check=True)
        library = ctypes.CDLL(built)

    def integers(values: Sequence[int]) -> ctypes.Array[ctypes.c_int]:
        return (ctypes.c_int * len(values))(*values)

    size = len(LETTERS)
    mut = [0 if a == b else MAP_COSTS["mut"] for a in LETTERS for b in LETTERS]
    costs = integers(([MAP_COSTS["ins"]] * size + [MAP_COSTS["dup"]] * size + mut) * 2)

    def distance(pair: tuple[str, str]) -> float:
        s, t = (integers([LETTERS.index(letter) for letter in text]) for text in pair)
        return float(library.textbook_eddc(s, len(s), t, len(t), size, costs))

    return distance


def textbook(db: Connection) -> None:
    baselines = {"textbook": build_textbook(), "transposed": build_textbook("-DCOLUMN_COPIES")}
    columns = [*baselines, "basic", "discrete", "matrix", "runs", "auto"]
    rows, ratios = [], []
    for name, mean_run, target in (("no long runs", 8 / 7, 40), ("mean run 10", 10, 400)):
        pair = random_pair(500, mean_run)
        slow: dict[str, Callable[[], object]] = {
            n: partial(run, pair) for n, run in baselines.items()
        }
        slow |= {m: partial(eddc, db, pair, MAP_COSTS, m) for m in ("basic", "discrete", "auto")}
        times = agreed_times(slow, 1)
        times |= method_times(db, pair, MAP_COSTS, ("matrix", "runs", "auto"), 9)
        rows.append([name, *(duration(times[column]) for column in columns)])
        lead = {column: times[column] / times["auto"] for column in columns}
        ratios.append(
            [
                name,
                at_least(lead["textbook"], target),
                f"{lead['transposed']:.0f}x",
                f"{lead['basic']:.0f}x",
            ]
        )
    print_table("Length 500, 8 letters", ["Input", *columns], rows)
    print_table("How much faster auto is", ["Input", *columns[:3]], ratios)


def auto(db: Connection) -> None:
    methods = ("matrix", "runs", "auto")
    rows = []
    for length in (100, 400):
        for mean_run in (1, 1.3, 1.6, 2, 4):
            times = method_times(db, random_pair(length, mean_run), MAP_COSTS, methods, 5)
            rows.append([length, mean_run, *(duration(times[m]) for m in methods)])
    print_table("Where auto turns to runs", ["Length", "Mean run", *methods], rows)


def discrete(db: Connection) -> None:
    methods = ("basic", "discrete", "matrix")
    rows = []
    for name, costs in (("all 1", {}), ("repeat maps", MAP_COSTS)):
        for length in (100, 300):
            times = method_times(db, random_pair(length), costs, methods, 1 if length > 100 else 3)
            rows.append([name, length, *(duration(times[m]) for m in methods)])
    print_table("Where look-up tables lose", ["Costs", "Length", *methods], rows)


def large(db: Connection) -> None:
    rows = []
    for lanes, length, mean_run, costs in (
        ("16-bit", 2000, 8 / 7, MAP_COSTS),
        ("16-bit", 2000, 10, MAP_COSTS),
        ("16-bit", 500, 8 / 7, MAP_COSTS),
        ("32-bit", 500, 8 / 7, MAP_COSTS | {"mut": 5.001}),
        ("float8", 500, 8 / 7, MAP_COSTS | {"mut": 16 / 3}),
    ):
        times = method_times(db, random_pair(length, mean_run), costs, ["auto"], 1)
        rows.append([length, f"{mean_run:.3g}", lanes, duration(times["auto"])])
    print_table("Size and lane width", ["Length", "Mean run", "Lanes", "auto"], rows)


def tale_costs(path: Path) -> dict[str, object]:
    """ARLEM's format: settings after #, then the upper triangle of mutation costs."""
    lines = path.read_text().splitlines()
    settings = dict(line[2:].strip().rsplit(" ", 1) for line in lines[2:5])
    triangle = [line.split() for line in lines if line.strip() and not line.startswith("#")]
    mut = {
        str(a): {str(a + 1 + offset): int(cost) for offset, cost in enumerate(row)}
        for a, row in enumerate(triangle)
    }
    gap, copy = int(settings["Indel hist"]), int(settings["Dup"])
    return {"ins": gap, "del": gap, "dup": copy, "cont": copy, "mut": mut}


def all_pairs(
    db: Connection, name: str, path: Path, costs: object, methods: Sequence[str]
) -> list[object]:
    db.execute("DROP TABLE IF EXISTS maps; CREATE TABLE maps (id serial, map rleseries)")
    for line in path.read_text().splitlines():
        text = line.split("\t")[1]
        units = text.split() if " " in text else list(text)
        db.execute("INSERT INTO maps (map) VALUES (%s::text[])", [units])
    query = """SELECT array_agg(eddc(a.map, b.map, %s, %s) ORDER BY a.id, b.id)
               FROM maps a, maps b WHERE a.id < b.id AND (a.id + b.id) %% %s = 0"""
    document = json.dumps(costs)
    distances, row = {}, [name]
    for method in methods:
        # The slow method gets a sample of the pairs.
        every = 23 if method == "basic" else 1
        start = time.perf_counter()
        distances[method] = scalar(db, query, [document, method, every])
        row.append(duration((time.perf_counter() - start) / len(distances[method])))
    assert distances["auto"] == distances["matrix"]
    assert distances["basic"] == scalar(db, query, [document, "auto", 23])
    return [*row, len(distances["auto"])]


def maps(db: Connection) -> None:
    methods = ("basic", "matrix", "auto")
    rows = []
    if alleles := data_file("minisat/VPS53_maps.tsv"):
        rows.append(all_pairs(db, "VPS53, 56 letters", alleles, MAP_COSTS, methods))
    tales = data_file("minisat/tale_coded_maps.tsv")
    if tales and (table := data_file("minisat/tale_arlem_costs.mat")):
        costs = tale_costs(table)
        rows.append(all_pairs(db, "TAL effectors, 101 letters", tales, costs, methods))
        cheap_copies = costs | {"dup": 1, "cont": 1}
        rows.append(all_pairs(db, "the same, dup = cont = 1", tales, cheap_copies, methods))
    print_table("All against all, time a pair", ["Maps", *methods, "Pairs"], rows)


def edit(db: Connection) -> None:
    db.execute("CREATE EXTENSION IF NOT EXISTS fuzzystrmatch")
    rows = []
    for length in (20, 250):
        db.execute("DROP TABLE IF EXISTS words; CREATE TABLE words (word text, series rleseries)")
        for seed in range(50):
            db.execute("INSERT INTO words VALUES (%s, %s)", [random_map(length, 8 / 7, seed)] * 2)
        for gap, mut in ((1, 1), (2, 3)):
            costs = json.dumps({"ins": gap, "del": gap, "mut": mut})
            calls = (
                f"levenshtein(a.word, b.word, {gap}, {gap}, {mut})",
                f"rle_edit_distance(a.series, b.series, '{costs}')",
            )
            query = "SELECT sum({}) FROM words a, words b"
            times = agreed_times(
                {call: partial(scalar, db, query.format(call)) for call in calls}, 3
            )
            per_pair = [duration(times[call] / 2500) for call in calls]
            rows.append([length, f"{gap}, {gap}, {mut}", *per_pair])
    header = ["Length", "ins, del, mut", "fuzzystrmatch", "rle_edit_distance"]
    print_table("Plain edit distance, time a pair", header, rows)


if __name__ == "__main__":
    run_sections(textbook, auto, discrete, large, maps, edit)
