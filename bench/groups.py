"""dtw_average and dtw_cluster beside aeon, dtaidistance and kmedoids, on the UCR sets."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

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

SETS = ["ItalyPowerDemand", "ECG200", "GunPoint", "CBF"]
LOSS = "SELECT sum((c).distance) FROM (SELECT dtw_cluster(s, %s) OVER () AS c FROM members) x"


def store(db: Connection, rows: Floats) -> None:
    db.execute("DROP TABLE IF EXISTS members; CREATE TABLE members (id integer, s rleseries)")
    with db.cursor().copy("COPY members FROM STDIN") as copy:
        for index, row in enumerate(rows):
            copy.write_row([index, str(row.tolist())])


def read(name: str) -> tuple[Floats, Floats]:
    """The classes and the series, at most 300 of them."""
    paths = [data_file(f"ucr/{name}_{part}.tsv") for part in ("TRAIN", "TEST")]
    table = np.vstack([np.loadtxt(path) for path in paths if path])[:300]
    return table[:, 0], np.ascontiguousarray(table[:, 1:])


def timed(run: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return run(), time.perf_counter() - start


def by_dtaidistance(rows: Floats) -> object:
    from dtaidistance import dtw, dtw_barycenter

    matrix = dtw.distance_matrix_fast(rows, parallel=False, use_pruning=False)
    start = rows[matrix.sum(axis=1).argmin()].copy()
    return dtw_barycenter.dba_loop(rows, c=start, max_it=30, thr=1e-9, use_c=True)


def averages(db: Connection) -> None:
    from aeon.clustering.averaging import elastic_barycenter_average

    table = []
    loss = "SELECT sum(dtw(s, %s::rleseries, metric => 'squared')) FROM members"
    for name in SETS if data_file("ucr") else []:
        classes, rows = read(name)
        rows = rows[classes == classes[0]]
        store(db, rows)
        average = partial(scalar, db, "SELECT dtw_average(s) FROM members")
        start = np.array([scalar(db, "SELECT dtw_medoid(s)::float8[] FROM members")])
        theirs = elastic_barycenter_average(rows[:, None], distance="dtw", init_barycenter=start)
        quality = scalar(db, loss, [average()]) / scalar(db, loss, [str(theirs[0].tolist())])
        ours, peer = best_times({"": average, "peer": partial(by_dtaidistance, rows)}, 2).values()
        shown = [duration(ours), duration(peer), at_least(peer / ours, 8), at_most(quality, 1.02)]
        table.append([name, len(rows), *shown])
    header = ["Set", "Rows", "`dtw_average`", "dtaidistance", "Faster by", "Loss against aeon's"]
    print_table("The average of one class, medoid included", header, table)


def clusters(db: Connection) -> None:
    import kmedoids
    from aeon.clustering import TimeSeriesKMedoids

    table = []
    pairs = "SELECT dtw(a.s, b.s) FROM members a, members b ORDER BY a.id, b.id"
    TimeSeriesKMedoids(2, distance="dtw", n_init=1).fit(np.eye(6)[:, None])  # to compile it
    for name in SETS if data_file("ucr") else []:
        classes, rows = read(name)
        store(db, rows)
        k = len(set(classes))
        matrix: Floats = np.array(db.execute(pairs).fetchall()).reshape(len(rows), -1)
        best = min(kmedoids.fasterpam(matrix, k, random_state=seed).loss for seed in range(10))
        loss, ours = timed(partial(scalar, db, LOSS, [k]))
        model = TimeSeriesKMedoids(k, distance="dtw", random_state=1)
        _, peer = timed(partial(model.fit, rows[:, None]))
        shown = [duration(ours), duration(peer), at_least(peer / ours, 15)]
        table.append([name, len(rows), k, *shown, at_most(loss / best, 1.02)])
    header = ["Set", "Rows", "k", "`dtw_cluster`", "aeon", "Faster by", "Loss against kmedoids'"]
    print_table("k-medoids", header, table)


def growth(db: Connection) -> None:
    times = []
    for count in (5_000, 50_000):
        store(db, np.random.default_rng(1).normal(size=(count, 48)).cumsum(axis=1))
        queries = [LOSS % 8, "SELECT dtw_average(s) FROM members"]
        times.append([timed(partial(scalar, db, query))[1] for query in queries])
    table = [
        [name, duration(few), duration(many), at_most(many / few, 13)]
        for name, few, many in zip(["`dtw_cluster`, k = 8", "`dtw_average`"], *times, strict=True)
    ]
    print_table("Walks of 48", ["Call", "5,000 rows", "50,000 rows", "Growth"], table)


if __name__ == "__main__":
    run_sections(averages, clusters, growth)
