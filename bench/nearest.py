"""Nearest rows: pruning, growth, radius queries, workers, shards and the UCR sets."""

import re
import struct
from functools import partial
from pathlib import Path

import numpy as np
import psycopg
from harness import (
    Connection,
    Floats,
    at_least,
    at_most,
    best_times,
    connect,
    duration,
    print_table,
    run_sections,
    scalar,
)
from nearest_ucr import ucr_sets

ROWS = 60_000
LENGTH = 240
CHUNK = 10_000
NEAREST = "SELECT id FROM {} ORDER BY dtw(s, %s::rleseries, %s), id LIMIT 10"
READ = "SELECT sum(rle_at(s, 1)) FROM walks"
COUNT = "SELECT count(s) FROM walks"


def random_walks(count: int, seed: int) -> Floats:
    walks = np.random.default_rng(seed).normal(size=(count, LENGTH)).cumsum(axis=1)
    centred = walks - walks.mean(axis=1, keepdims=True)
    return np.asarray(centred / centred.std(axis=1, keepdims=True))


QUERIES = [str(walk.tolist()) for walk in random_walks(8, seed=0)]


def load_walks(db: Connection, table: str, chunks: range) -> None:
    """Makes the table unless it is there. Each chunk has its own seed. Then reads it into cache."""
    if scalar(db, "SELECT to_regclass(%s)", [table]) is None:
        series_header = struct.pack(">4BI", 1, 1, 1, 0, LENGTH)
        size = len(series_header) + 8 * LENGTH
        with db.transaction():
            db.execute(f"CREATE UNLOGGED TABLE {table} (id integer, s rleseries)")
            with db.cursor().copy(f"COPY {table} FROM STDIN (FORMAT binary, FREEZE)") as copy:
                copy.write(b"PGCOPY\n\xff\r\n\0" + bytes(8))
                for chunk in chunks:
                    walks = enumerate(random_walks(CHUNK, chunk + 1).astype(">f8"), chunk * CHUNK)
                    copy.write(
                        b"".join(
                            struct.pack(">hiii", 2, 4, row, size) + series_header + walk.tobytes()
                            for row, walk in walks
                        )
                    )
                copy.write(struct.pack(">h", -1))
        db.execute(f"ANALYZE {table}")
    db.execute("CREATE EXTENSION IF NOT EXISTS pg_prewarm")
    db.execute("SELECT pg_prewarm(%s)", [table])


def search(db: Connection, query: str, band: int | None, settings: str, count: int) -> list[object]:
    """The answers to the first `count` queries."""
    db.execute(f"RESET ALL; {settings}")
    return [
        db.execute(query, [series, band], prepare=False).fetchall() for series in QUERIES[:count]
    ]


def repeat(db: Connection, query: str, count: int) -> None:
    for _ in range(count):
        scalar(db, query)


def pruning(db: Connection) -> None:
    load_walks(db, "walks", range(ROWS // CHUNK))
    rows = []
    for band, count, target in ((12, 8, 3), (None, 3, None)):
        pruned = partial(search, db, NEAREST.format("walks"), band, "", count)
        unpruned = partial(
            search, db, NEAREST.format("walks"), band, "SET timewarp.enable_topk = off", count
        )
        assert pruned() == unpruned()
        times = best_times({"off": unpruned}, rounds=1)
        floors = {query: partial(repeat, db, query, count) for query in (READ, COUNT)}
        times |= best_times({"on": pruned, **floors}, rounds=4)
        ratio = times["off"] / times["on"]
        rows.append(
            [
                band or "none",
                *(duration(seconds / count) for seconds in times.values()),
                at_least(ratio, target) if target else f"{ratio:.1f}x",
                f"{times['on'] / times[READ]:.1f}x",
            ]
        )
    header = ["Band", "Unpruned", "DtwTopK", "Reading", "Counting", "Speed-up", "Against reading"]
    print_table(f"The 10 nearest of {ROWS:,} walks of {LENGTH}", header, rows)

    explain = "EXPLAIN (ANALYZE, TIMING OFF, FORMAT JSON) " + NEAREST.format("walks")
    nodes = [scalar(db, explain, [q, 12])[0]["Plan"]["Plans"][0]["Plans"][0] for q in QUERIES]
    stages = [name for name in nodes[0] if name.startswith("Rows Removed by")] + ["Actual Rows"]
    shares = [[name, f"{np.mean([node[name] for node in nodes]) / ROWS:.2%}"] for name in stages]
    print_table("Where the rows end, in band 12", ["Stage", "Share"], shares)


def peak_memory(table: str) -> int:
    """How far a search raises a new backend's peak of memory, in kB."""
    with connect() as db:
        status = Path(f"/proc/{db.info.backend_pid}/status")

        def peak() -> int:
            return int(re.findall(r"VmPeak:\s*(\d+)", status.read_text())[0])

        db.execute("EXPLAIN " + NEAREST.format(table), [QUERIES[0], 12])
        before = peak()
        search(db, NEAREST.format(table), 12, "", 2)
        return peak() - before


def growth(db: Connection) -> None:
    sizes = {"walks": ROWS, "many_walks": 10 * ROWS}
    for table, size in sizes.items():
        load_walks(db, table, range(size // CHUNK))
    times = best_times({t: partial(search, db, NEAREST.format(t), 12, "", 4) for t in sizes}, 4)
    ratio = at_most(times["many_walks"] / times["walks"], 10)
    rows = [
        [f"{size:,}", duration(times[table] / 4), shown, f"{peak_memory(table)} kB"]
        for (table, size), shown in zip(sizes.items(), ["", ratio], strict=True)
    ]
    print_table("Ten times the rows", ["Rows", "Time", "Growth", "Rise in peak memory"], rows)
    db.execute("DROP TABLE many_walks")


def radius(db: Connection) -> None:
    load_walks(db, "walks", range(ROWS // CHUNK))
    db.execute("RESET ALL; CREATE TEMP TABLE few AS SELECT * FROM walks WHERE id < 500")
    cases = {
        f"Radius query, {ROWS:,} rows": "walks"
        f" WHERE dtw(s, '{QUERIES[0]}', 12, cutoff => %s) <= 4",
        "Self-join, 500 rows": "few a, few b WHERE a.id < b.id"
        " AND dtw(a.s, b.s, 12, cutoff => %s) <= 4",
    }
    rows = []
    for name, source in cases.items():
        query = f"SELECT count(*) FROM {source}"
        runs = {str(cutoff): partial(scalar, db, query, [cutoff]) for cutoff in (None, 4.0)}
        [found] = {run() for run in runs.values()}
        without, within = best_times(runs, rounds=3).values()
        rows.append([name, found, duration(without), duration(within), f"{without / within:.1f}x"])
    header = ["Query", "Found", "No cutoff", "With cutoff", "Speed-up"]
    print_table("Within distance 4, in band 12", header, rows)


def add_shard(db: Connection, name: str, chunks: range) -> None:
    """Another database of this cluster, searched by a process of its own, stands for a server."""
    db.execute(f"CREATE DATABASE {name}")
    with psycopg.connect(dbname=name, autocommit=True) as shard:
        shard.execute("CREATE EXTENSION pg_timewarp")
        load_walks(shard, "walks", chunks)
    db.execute(f"""
        CREATE SERVER {name} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (
            host '{db.info.host}', port '{db.info.port}', dbname '{name}',
            extensions 'pg_timewarp', async_capable 'true');
        CREATE USER MAPPING FOR CURRENT_USER SERVER {name};
        CREATE FOREIGN TABLE {name} PARTITION OF sharded
            FOR VALUES FROM ({chunks.start * CHUNK}) TO ({chunks.stop * CHUNK})
            SERVER {name} OPTIONS (table_name 'walks')""")


def scale_out(db: Connection) -> None:
    chunks = ROWS // CHUNK
    load_walks(db, "walks", range(chunks))
    db.execute("CREATE EXTENSION postgres_fdw")
    db.execute("CREATE TABLE sharded (id integer, s rleseries) PARTITION BY RANGE (id)")
    add_shard(db, "east", range(chunks // 2))
    add_shard(db, "west", range(chunks // 2, chunks))
    query = "SELECT id FROM dtw_nearest(NULL::{}, 's', %s::rleseries)"
    setups = {
        "One process": ("walks", "0"),
        "With one parallel worker": ("walks", "1"),
        "Two shards": ("sharded", "0"),
    }

    def run(table: str, workers: str, series: str) -> object:
        db.execute(f"SET max_parallel_workers_per_gather = {workers}")
        return db.execute(query.format(table), [series], prepare=False).fetchall()

    # Each query is timed by itself: a short run is more likely to have both cores undisturbed.
    times = dict.fromkeys(setups, 0.0)
    for series in QUERIES[:3]:
        runs = {name: partial(run, *setup, series) for name, setup in setups.items()}
        assert len({str(answer()) for answer in runs.values()}) == 1
        for name, seconds in best_times(runs, rounds=7).items():
            times[name] += seconds
    db.execute("RESET ALL")
    rows = []
    for name, seconds in times.items():
        ratio = times["One process"] / seconds
        shown = at_least(ratio, 1.5) if name == "Two shards" else f"{ratio:.1f}x"
        rows.append([name, duration(seconds / 3), shown])
    print_table(f"The 10 nearest of {ROWS:,} walks, no band", ["Set-up", "Time", "Speed-up"], rows)


if __name__ == "__main__":
    run_sections(pruning, growth, radius, scale_out, ucr_sets)
