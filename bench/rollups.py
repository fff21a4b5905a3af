"""Resampling and rollups, beside the same work without them.

scripts/bench rollups [one_reading] [load] [growth] [quantizing]
"""

import itertools
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from harness import (
    Connection,
    at_least,
    at_most,
    best_times,
    data_file,
    duration,
    print_table,
    run_sections,
    scalar,
)

KETTLE = "telemetry/tracebase_kettle.csv"
BATCH = 200


def make_readings(db: Connection, name: str, span: str | None, latest: bool = False) -> None:
    """An empty, indexed table. With a span it has a rollup, at one slot a second."""
    db.execute(f"""
        DROP TABLE IF EXISTS {name}, {name}_rollup;
        CREATE TABLE {name} (at timestamptz, watts float8, device int DEFAULT 1);
        CREATE INDEX ON {name} (device, at)""")
    if span:
        call = "SELECT rle_rollup(%s, %s, 'at', '{watts}', '1 s', %s, '{device}', latest => %s)"
        db.execute(call, [f"{name}_rollup", name, span, latest])


def copy_file(db: Connection, name: str, path: Path) -> None:
    with db.cursor().copy(f"COPY {name} (at, watts) FROM STDIN (FORMAT csv, HEADER)") as copy:
        copy.write(path.read_bytes())


def inserter(db: Connection, name: str, start: str, watts: str) -> Callable[[], None]:
    """Each call inserts BATCH readings, a second apart, in a statement and a transaction each."""
    seconds = itertools.count()
    query = f"INSERT INTO {name} VALUES ('{start}'::timestamptz + %s * interval '1 s', {watts})"

    def insert() -> None:
        for _ in range(BATCH):
            db.execute(query, [next(seconds)])

    return insert


def one_reading(db: Connection) -> None:
    if (path := data_file(KETTLE)) is None:
        return
    for name, span in (("plain", None), ("days", "1 day"), ("moving", "1 day")):
        make_readings(db, name, span, latest=name == "moving")
        copy_file(db, name, path)
    for count in (100, 100_000):
        make_readings(db, f"of_{count}", "1 day")
        db.execute(f"""INSERT INTO of_{count}
                       SELECT '2012-05-15'::timestamptz + i * interval '12 h' / {count}, 0
                       FROM generate_series(1, {count}) i""")
    db.execute("VACUUM ANALYZE")
    day = """SELECT rle_length(rle_resample(at, watts, '1 s', '[2012-05-16, 2012-05-17)'))
             FROM plain WHERE device = 1 AND at >= '2012-05-16' AND at < '2012-05-17'"""
    cases = {
        "no rollup": inserter(db, "plain", "2012-05-22 12:00", "0"),
        "a new slot": inserter(db, "days", "2012-05-23 12:00", "0"),
        "a late reading": inserter(db, "days", "2012-05-17 12:00", "55"),
        "a new slot, latest": inserter(db, "moving", "2012-05-23 12:00", "0"),
        "a span of 100 readings": inserter(db, "of_100", "2012-05-15 13:00", "5"),
        "a span of 100,000": inserter(db, "of_100000", "2012-05-15 13:00", "5"),
    }
    times = best_times({"day": partial(scalar, db, day), **cases})
    print_table(
        f"One INSERT, beside rle_resample of a day of the kettle in {duration(times['day'])}",
        ["Case", "Time", "Less than the day by"],
        [
            [case, duration(times[case] / BATCH), at_least(times["day"] * BATCH / times[case], 4)]
            for case in cases
        ],
    )


def fastest_load(db: Connection, span: str | None, fill: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        make_readings(db, "loaded", span)
        start = time.perf_counter()
        fill()
        times.append(time.perf_counter() - start)
    return min(times)


def load(db: Connection) -> None:
    if (path := data_file(KETTLE)) is None:
        return
    times = {
        span: fastest_load(db, span, partial(copy_file, db, "loaded", path))
        for span in (None, "1 day", "1 hour", "1 minute")
    }
    print_table(
        f"COPY of the kettle file, which takes {duration(times[None])} without a rollup",
        ["Span", "Time", "Slower by"],
        [
            [span, duration(times[span]), at_most(times[span] / times[None], 2.5)]
            for span in times
            if span
        ],
    )


def growth(db: Connection) -> None:
    rows = []
    for keys in (1, 1000):
        query = f"""INSERT INTO loaded
                    SELECT '2024-01-01'::timestamptz + i * interval '4 s' / {keys}, i / 5000,
                    mod(i, {keys}) FROM generate_series(1, %s::int) i"""
        few, many = (
            fastest_load(db, "1 day", partial(db.execute, query, [count]))
            for count in (50_000, 500_000)
        )
        rows.append([keys, duration(few), duration(many), f"{many / few:.1f}x"])
    print_table("One INSERT of many readings", ["Keys", "50,000", "500,000", "Growth"], rows)


def quantizing(db: Connection) -> None:
    if (path := data_file("telemetry/tracebase_fridge.csv")) is None:
        return
    make_readings(db, "fridge", "1 day")
    copy_file(db, "fridge", path)
    rows = []
    for step in (None, 10, 25, 50):
        series = f"rle_quantize(series, {step})" if step else "series"
        db.execute(f"""DROP TABLE IF EXISTS pair; CREATE TEMP TABLE pair AS
                       SELECT {series} AS s, start FROM fridge_rollup ORDER BY start LIMIT 2""")
        query = "SELECT dtw(a.s, b.s) FROM pair a JOIN pair b ON a.start < b.start"
        took = best_times({"": partial(scalar, db, query)}, 3)[""]
        rows.append([step, scalar(db, "SELECT max(rle_run_count(s)) FROM pair"), duration(took)])
    print_table("dtw of two days of the fridge", ["Quantized to", "Runs", "Time"], rows)


if __name__ == "__main__":
    run_sections(one_reading, load, growth, quantizing, setup="SET timezone = 'UTC'")
