"""The administrator's limits hold, and the server can see the memory that queries take."""

import json
import re
import uuid
from pathlib import Path

import psycopg
import pytest

PARALLEL = """SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
              SET min_parallel_table_scan_size = 0"""


def connect(db, **options):
    return psycopg.connect(dbname=db.info.dbname, autocommit=True, **options)


def peak_megabytes(db):
    status = Path(f"/proc/{db.info.backend_pid}/status").read_text()
    return int(status.split("VmHWM:")[1].split()[0]) / 1024


def test_settings_hold_when_a_parallel_query_loads_the_library(db):
    role = f"clerk_{uuid.uuid4().hex}"
    db.execute(f"""
        CREATE TABLE t AS SELECT id, '[1*100000,2]'::rleseries s FROM generate_series(1, 2000) id;
        ANALYZE t;
        CREATE ROLE {role} LOGIN;
        GRANT SELECT ON t TO {role};
        ALTER ROLE {role} SET timewarp.max_memory = '100kB';
        ALTER ROLE {role} SET timewarp.cache_size = 0""")
    # Printing the result is the first use of the library, and comes while the workers run.
    query = "SELECT s FROM t WHERE id = 7"
    db.execute(PARALLEL)
    assert "Gather" in db.execute(f"EXPLAIN {query}").fetchone()[0]
    with connect(db, user=role) as clerk:
        notices = []
        clerk.add_notice_handler(lambda notice: notices.append(notice.message_primary))
        clerk.execute(f"{PARALLEL}; SET timewarp.enable_topk = off")
        assert clerk.execute(query).fetchall() == [("[1*100000,2]",)]
        with pytest.raises(psycopg.errors.ProgramLimitExceeded):
            clerk.execute("SELECT s::float8[] FROM t")
        for name, value in [("max_memory", "100kB"), ("cache_size", "0"), ("enable_topk", "off")]:
            assert clerk.execute(f"SHOW timewarp.{name}").fetchone() == (value,)
        assert notices == []


def test_grouped_rle_agg_spills(db):
    db.execute("CREATE TABLE ids AS SELECT generate_series(1, 200) id; ANALYZE ids")
    db.execute("SET work_mem = '1MB'; SET enable_sort = off")
    query = """SELECT id, rle_length(rle_agg(v))
               FROM (SELECT id, generate_series(1, 5000) v FROM ids) x
               GROUP BY id"""
    plan = "\n".join(line for (line,) in db.execute(f"EXPLAIN ANALYZE {query}"))
    batches, kilobytes = re.search(r"Batches: (\d+) +Memory Usage: (\d+)kB", plan).groups()
    assert int(batches) > 1
    assert int(kilobytes) < 4000
    assert sorted(db.execute(query)) == [(group, 5000) for group in range(1, 201)]


NAMED = {f"k{i}": {"k0": 2} for i in range(1, 500)}
LONG = "(SELECT rle_agg(i) FROM generate_series(1, 200000) i)"


@pytest.mark.parametrize(
    ("value", "condition"),
    [
        ("'[k1,k2]'", f"dtw(s, '[k0]', costs => '{json.dumps(NAMED)}') = 4"),
        ("'[k1,k2]'", f"dtw_substring(s, '[k0]', costs => '{json.dumps(NAMED)}') = 4"),
        ("'[k1,k2]'", f"eddc(s, '[k1,k0]', '{json.dumps({'mut': NAMED})}') = 2"),
        ("'[1,2,200000]'", f"dtw(s, {LONG}, cutoff => 1e9) < 1e9"),
    ],
    ids=["dtw", "substring", "eddc", "scratch"],
)
def test_partitions_take_about_the_memory_of_one_table(db, value, condition):
    db.execute("CREATE TABLE parts (id int, s rleseries) PARTITION BY LIST (id)")
    for part in range(40):
        db.execute(f"CREATE TABLE part{part} PARTITION OF parts FOR VALUES IN ({part})")
    db.execute(f"INSERT INTO parts SELECT i, {value} FROM generate_series(0, 39) i")
    db.execute("CREATE TABLE flat AS TABLE parts")
    peaks = []
    for table in ["flat", "parts"]:
        with connect(db) as fresh:
            fresh.execute("SET jit = off; SET max_parallel_workers_per_gather = 0")
            query = f"SELECT count(*) FROM {table} WHERE {condition}"
            assert fresh.execute(query).fetchone() == (40,)
            peaks.append(peak_megabytes(fresh))
    assert peaks[1] < peaks[0] + 25


def test_sites_that_take_turns_are_right_when_they_must_give_way(db):
    db.execute("CREATE TABLE t AS SELECT i, ARRAY[i]::rleseries s FROM generate_series(1, 30) i")
    calls = ", ".join(f"dtw(s, '[{level}*1500,0.5]', method => 'dense')" for level in range(8))
    query = (
        f"SELECT {calls}, (SELECT max(distance) FROM dtw_sliding(s, '[1,2,3]')) FROM t ORDER BY i"
    )
    expected = db.execute(query).fetchall()
    db.execute("SET work_mem = '64kB'; SET timewarp.max_memory = '64kB'")
    assert db.execute(query).fetchall() == expected
