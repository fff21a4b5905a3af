"""Rollups under seeded mixes of writes, against a plain model in Python."""

import math
import random
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from itertools import groupby
from zoneinfo import ZoneInfo

import psycopg
import pytest

HOUR = timedelta(hours=1)
DAY = timedelta(days=1)
ORIGIN = datetime(2000, 1, 3)

# Name: value column, step, span, and options.
ROLLUPS = {
    "days": ("watts", 2 * HOUR, DAY, {"time_zone": "Europe/Berlin"}),
    "pairs_of_days": ("watts", DAY, 2 * DAY, {"time_zone": "America/Havana", "quantize": 2}),
    "shifts": ("state", HOUR, 7 * HOUR, {"time_zone": "Asia/Kolkata"}),
    "recent": ("watts", HOUR, DAY, {"latest": True}),
    "recent_states": ("state", 3 * HOUR, 2 * DAY, {"latest": True}),
}


def span_around(time, span, zone):
    def start_of(index):
        if span % DAY:
            return ORIGIN.replace(tzinfo=zone).astimezone(UTC) + index * span
        # Where midnight comes twice, the server takes the later.
        midnight = (ORIGIN + index * span).replace(tzinfo=zone)
        return max(midnight.replace(fold=fold).astimezone(UTC) for fold in (0, 1))

    guess = (time - ORIGIN.replace(tzinfo=UTC)) // span
    index = max(i for i in range(guess - 3, guess + 4) if start_of(i) <= time)
    return start_of(index), start_of(index + 1)


def pooled(readings):
    if isinstance(readings[0][1], str):
        return max(readings)[1]
    return math.fsum(value for _, value in readings) / len(readings)


def resampled(readings, start, end, step):
    """Up to the slot of the last reading."""
    values = []
    while start < end and start <= readings[-1][0]:
        inside = [r for r in readings if start <= r[0] < min(start + step, end)]
        held = max((time for time, _ in readings if time < start), default=readings[0][0])
        values.append(pooled(inside or [r for r in readings if r[0] == held]))
        start += step
    return values


def model(db, column, step, span, options):
    query = f"SELECT site, device, at, {column} FROM readings WHERE (site, device, at, {column})"
    everything = db.execute(f"{query} IS NOT NULL ORDER BY 1, 2, 3").fetchall()
    rows = {}
    for key, group in groupby(everything, lambda row: row[:2]):
        readings = [(row[2].astimezone(UTC), row[3]) for row in group]
        if options.get("latest"):
            end = span_around(readings[-1][0], step, UTC)[1]
            spans = {(end - span, end)}
        else:
            spans = {
                span_around(time, span, ZoneInfo(options["time_zone"])) for time, _ in readings
            }
        for start, end in spans:
            values = resampled(readings, start, end, step)
            if quantum := options.get("quantize"):
                values = [round(value / quantum) * quantum for value in values]
            rows[*key, start] = values
    return rows


def check(db):
    for name, (column, step, span, options) in ROLLUPS.items():
        values = "series::float8[]" if column == "watts" else "series::jsonb"
        found = db.execute(f"SELECT site, device, start, {values} FROM {name}").fetchall()
        rows = {(site, device, start.astimezone(UTC)): s for site, device, start, s in found}
        assert rows == model(db, column, step, span, options), name
    for name in ("days", "recent"):
        stale = f"SELECT count(*) FROM {name} WHERE (abs(drift - (series <-> '[0,9*3,2]')) < 1e-9)"
        assert db.execute(f"{stale} IS NOT TRUE").fetchone() == (0,)


def set_up(db, partitioned):
    db.execute(f"""
        CREATE TABLE readings (id serial, site text, device int, at timestamptz, watts float8,
            state text)
            {"PARTITION BY LIST (device)" if partitioned else ""};
        CREATE INDEX ON readings (device, site, at)""")
    if partitioned:
        db.execute("CREATE TABLE others PARTITION OF readings DEFAULT")
    for name, (column, step, span, options) in ROLLUPS.items():
        more = "".join(f", {option} => '{value}'" for option, value in options.items())
        call = f"SELECT rle_rollup(%s, 'readings', 'at', %s, %s, %s, '{{site,device}}'{more})"
        db.execute(call, [name, f"{{{column}}}", step, span])
    for name in ("days", "recent"):
        db.execute(f"SELECT dtw_track('{name}', 'series', 'drift', '[0,9*3,2]')")
    if partitioned:
        # It comes after the rollups, and has its columns in another order.
        db.execute("""
            CREATE TABLE ones (state text, watts float8, at timestamptz, device int, site text,
                               id int NOT NULL DEFAULT nextval('readings_id_seq'));
            ALTER TABLE readings ATTACH PARTITION ones FOR VALUES IN (1)""")


class Writer:
    def __init__(self, db, seed, start, partitioned):
        self.db, self.start, self.partitioned = db, start.replace(tzinfo=UTC), partitioned
        self.random = random.Random(seed)

    def or_null(self, value):
        return None if self.random.random() < 0.03 else value

    def time(self):
        return self.start + self.random.randrange(8 * 48) * HOUR / 2

    def row(self, device=None):
        pick = self.random.choice
        row = [pick("ab"), pick([1, 2]), self.time(), pick(range(40)) / 4, pick(["on", "off", "é"])]
        row = [self.or_null(value) for value in row]
        return [row[0], device or row[1], *row[2:]]

    def insert(self):
        table, device = (
            ("ones", 1) if self.partitioned and self.random.random() < 0.4 else ("readings", None)
        )
        columns = f"{table} (site, device, at, watts, state)"
        self.db.execute(f"INSERT INTO {columns} VALUES (%s, %s, %s, %s, %s)", self.row(device))

    def copy(self):
        with self.db.cursor().copy(
            "COPY readings (site, device, at, watts, state) FROM STDIN"
        ) as copy:
            for _ in range(self.random.choice([2, 8, 90])):
                copy.write_row(self.row())

    def some(self):
        return self.random.choice(
            [
                f"id % 23 = {self.random.randrange(23)}",
                f"id % 3 = {self.random.randrange(3)}",
                f"at < '{self.time()}'",
                f"at > '{self.time()}'",
                "at = (SELECT max(at) FROM readings)",
                "at = (SELECT min(at) FROM readings)",
            ]
        )

    def update(self):
        changes = [
            "watts = 10 - watts",
            "at = at + '90 minutes'",
            "at = at + '-25 hours'",
            "id = id",
        ]
        changes += [
            "device = 3 - device",
            "site = 'b'",
            "state = NULL",
            "state = 'idle', watts = 1",
        ]
        self.db.execute(f"UPDATE readings SET {self.random.choice(changes)} WHERE {self.some()}")

    def delete(self):
        self.db.execute(f"DELETE FROM readings WHERE {self.some()}")

    def merge(self):
        self.db.execute(f"""
            MERGE INTO readings USING (VALUES (timestamptz '{self.time()}'),
                ('{self.time() + HOUR / 3}')) v (t)
            ON at = t WHEN MATCHED AND device = 1 THEN DELETE WHEN MATCHED THEN UPDATE SET watts = 7
            WHEN NOT MATCHED THEN INSERT (site, device, at, watts) VALUES ('a', 1, t, 3)""")

    def rolled_back(self):
        with self.db.transaction():
            self.insert()
            with self.db.transaction(force_rollback=True):
                self.random.choice([self.copy, self.delete, self.truncate])()
            self.insert()

    def truncate(self):
        self.db.execute("TRUNCATE readings")

    def write(self):
        writes = {self.insert: 12, self.copy: 3, self.update: 6, self.delete: 5, self.merge: 2}
        writes |= {self.rolled_back: 2, self.truncate: 0.5}
        self.random.choices(list(writes), list(writes.values()))[0]()


# Each week has a change of the clocks in Berlin or in Havana, where they change at midnight.
@pytest.mark.parametrize(
    ("start", "partitioned"),
    [
        (datetime(2024, 3, 27), False),
        (datetime(2024, 10, 26, 12), True),
        (datetime(2024, 3, 6), True),
        (datetime(1999, 10, 28), False),
    ],
)
def test_any_mix_of_writes(db, start, partitioned):
    set_up(db, partitioned)
    writer = Writer(db, start.month + start.day, start, partitioned)
    for _ in range(120):
        writer.write()
        check(db)
    writer.copy()
    db.execute("DELETE FROM days WHERE device = 1; UPDATE shifts SET series = '[x]'")
    db.execute("UPDATE pairs_of_days SET start = start + '1 minute'")
    db.execute("SELECT rle_rollup_refresh(rollup) FROM rle_rollups")
    check(db)


@pytest.mark.parametrize("level", ["READ COMMITTED", "REPEATABLE READ"])
def test_concurrent_writers(db, level):
    set_up(db, partitioned=False)
    db.execute(f"ALTER DATABASE {db.info.dbname} SET default_transaction_isolation = '{level}'")
    db.execute(f"ALTER DATABASE {db.info.dbname} SET deadlock_timeout = '20ms'")
    done = []

    def work(seed):
        with psycopg.connect(dbname=db.info.dbname, autocommit=True) as connection:
            writer = Writer(connection, seed, datetime(2024, 3, 27), partitioned=False)
            for _ in range(8):
                try:
                    writer.write()
                    done.append(seed)
                except (psycopg.errors.SerializationFailure, psycopg.errors.DeadlockDetected):
                    pass

    for round_ in range(12):
        with ThreadPoolExecutor(4) as pool:
            list(pool.map(work, range(4 * round_, 4 * round_ + 4)))
        check(db)
    assert len(done) > 100
