"""1-nearest-neighbour classification of the UCR sets, in SQL and with the Python libraries."""

import csv
import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from harness import Connection, Floats, best_times, data_file, duration, print_table

# The libraries get an evenly spaced sample of the test series, with about this many table cells.
SAMPLE_CELLS = 4e7
UNEQUAL_LENGTHS = "PickupGestureWiimoteZ"
# Gives the distance from a series to its nearest training series.
Search = Callable[[Floats], float]


def load_set(db: Connection, table: str, path: Path) -> list[Floats]:
    rows = [line.split() for line in path.read_text().splitlines()]
    db.execute(f"DROP TABLE IF EXISTS {table}")
    db.execute(f"CREATE TABLE {table} (id integer PRIMARY KEY, class float8, s rleseries)")
    with db.cursor().copy(f"COPY {table} FROM STDIN") as copy:
        for index, (label, *values) in enumerate(rows):
            copy.write_row((index, label, f"[{','.join(values)}]"))
    db.execute(f"ANALYZE {table}")
    return [np.array(row[1:], dtype=np.float64) for row in rows]


def library_searches(train: list[Floats], band: int | None) -> dict[str, Search]:
    """Each way that a library has to find the nearest series, with what pruning it offers."""
    from aeon.distances import dtw_pairwise_distance
    from dtaidistance import dtw_cc
    from tslearn.metrics import dtw, lb_envelope, lb_keogh

    window = 0 if band is None else band + 1
    equal_lengths = len({len(series) for series in train}) == 1
    collection = np.array(train)[:, None] if equal_lengths else [s[None] for s in train]

    def dtaidistance(query: Floats, bounded: bool) -> float:
        best = math.inf
        for series in train:
            if bounded and dtw_cc.lb_keogh(query, series, window=window) > best:
                continue
            limit = 0 if best == math.inf else best  # 0 means none
            best = min(best, dtw_cc.distance(query, series, window=window, max_dist=limit))
        return best

    def aeon(query: Floats) -> float:
        share = None if band is None else (band + 0.5) / len(query)
        queries = query[None, None] if equal_lengths else [query[None]]
        return math.sqrt(dtw_pairwise_distance(queries, collection, window=share).min())

    def tslearn(query: Floats) -> float:
        constraint = None if band is None else "sakoe_chiba"
        envelope = lb_envelope(query, radius=len(query) if band is None else band)
        best = math.inf
        for series in train:
            if equal_lengths and lb_keogh(series, envelope_candidate=envelope) > best:
                continue
            best = min(best, dtw(query, series, constraint, sakoe_chiba_radius=band))
        return best

    return {
        "dtaidistance, abandoning": partial(dtaidistance, bounded=False),
        "dtaidistance, LB_Keogh and abandoning": partial(dtaidistance, bounded=True),
        "aeon": aeon,
        "tslearn, LB_Keogh": tslearn,
    }


def classify(db: Connection, band: int | None, step: int) -> list[tuple[float, bool]]:
    """For every step-th test series, its nearest distance and whether the class is wrong."""
    query = """
        SELECT nearest.distance, nearest.class <> test.class
          FROM test, LATERAL (SELECT dtw(train.s, test.s, %s) AS distance, class FROM train
                               ORDER BY 1, train.id LIMIT 1) nearest
         WHERE test.id %% %s = 0 ORDER BY test.id"""
    return [(row[0], row[1]) for row in db.execute(query, [band, step])]


def compare(db: Connection, train: list[Floats], test: list[Floats], band: int | None) -> list[str]:
    start = time.perf_counter()
    wrong = sum(is_wrong for _, is_wrong in classify(db, band, 1))
    whole_set = time.perf_counter() - start

    length = float(np.mean([len(series) for series in train]))
    cells = len(train) * length * (length if band is None else 2 * band + 20)
    step = min(math.ceil(len(test) * cells / SAMPLE_CELLS), len(test) // 2)
    sample = test[::step]
    ours = [distance for distance, _ in classify(db, band, step)]

    def run(search: Search) -> list[float]:
        return [search(query) for query in sample]

    # The first series checks the answers and finds the fastest library, which then races SQL.
    searches = library_searches(train, band)
    for search in library_searches(train[:2] + train[-1:], band).values():
        search(sample[0])  # compiles
    first_round = {}
    for name, search in searches.items():
        start = time.perf_counter()
        found = search(sample[0])
        first_round[name] = time.perf_counter() - start
        np.testing.assert_allclose(found, ours[0], rtol=1e-9, err_msg=name)
    fastest = min(first_round, key=lambda name: first_round[name])
    np.testing.assert_allclose(run(searches[fastest]), ours, rtol=1e-9, err_msg=fastest)
    race: dict[str, Callable[[], object]] = {
        "SQL": partial(classify, db, band, step),
        fastest: partial(run, searches[fastest]),
    }
    times = best_times(race, rounds=2)
    return [
        f"{wrong} of {len(test)}",
        duration(whole_set),
        *(duration(seconds / len(sample)) for seconds in times.values()),
        fastest,
        f"{times[fastest] / times['SQL']:.1f}x",
    ]


def ucr_sets(db: Connection) -> None:
    published = data_file("ucr/published.csv")
    if published is None:
        return
    with published.open() as file:
        cases = {
            row["name"]: {None: row["wrong_no_band"], int(row["band"]): row["wrong_with_band"]}
            for row in csv.DictReader(file)
        }
    cases[UNEQUAL_LENGTHS] = {None: "-"}

    def rows() -> Iterator[list[str]]:
        for name, bands in cases.items():
            train = load_set(db, "train", published.with_name(f"{name}_TRAIN.tsv"))
            test = load_set(db, "test", published.with_name(f"{name}_TEST.tsv"))
            for band, wrong in bands.items():
                shown = "none" if band is None else str(band)
                yield [name, shown, wrong, *compare(db, train, test, band)]

    header = ["Set", "Band", "Wrong, published", "Wrong", "Whole set", "SQL, a series"]
    header += ["Library, a series", "Fastest library", "Ratio"]
    print_table("1-nearest-neighbour classification", header, rows())
