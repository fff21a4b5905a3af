"""The timewarp index against the plain plan, and pruning in queries as people write them."""

import random

import numpy as np
import psycopg
import pytest

PLAIN = "SET enable_indexscan = off; SET timewarp.enable_topk = off; RESET enable_seqscan"
INDEXED = "RESET enable_indexscan; RESET timewarp.enable_topk"


def walks(count, length, seed, channels=()):
    return np.random.default_rng(seed).normal(size=(count, length, *channels)).cumsum(axis=1)


def text(values):
    return str(values.tolist())


def fill(db, table, rows, first=0):
    with db.cursor().copy(f"COPY {table} (id, s) FROM STDIN") as copy:
        for number, row in enumerate(rows, first):
            copy.write_row([number, text(row) if isinstance(row, np.ndarray) else row])
    db.execute(f"ANALYZE {table}")


def plan(db, query, options="COSTS OFF"):
    return "\n".join(line for (line,) in db.execute(f"EXPLAIN ({options}) {query}"))


def nodes(db, query):
    (found,) = db.execute(f"EXPLAIN (ANALYZE, FORMAT JSON) {query}").fetchone()
    waiting = [found[0]["Plan"]]
    while waiting:
        yield waiting[-1]
        waiting += waiting.pop().get("Plans", [])


def check(db, query, uses_index=True):
    db.execute(INDEXED)
    assert ("DtwIndexScan" in plan(db, query)) == uses_index, plan(db, query)
    rows = db.execute(query, prepare=False).fetchall()
    with db.transaction(force_rollback=True):
        db.execute(PLAIN)
        assert rows == db.execute(query, prepare=False).fetchall(), query
    return rows


Q = f"'{text(walks(1, 64, 0)[0])}'"


@pytest.fixture
def table(db):
    db.execute(
        "SET jit = off; CREATE TABLE t (id int, s rleseries) WITH (autovacuum_enabled = off)"
    )
    fill(db, "t", walks(8000, 64, 1))
    db.execute("CREATE TABLE other AS SELECT id, id % 7 AS kind FROM t; ANALYZE other")


@pytest.fixture
def indexed(db, table):
    db.execute("CREATE INDEX t_index ON t USING timewarp (s)")


def test_queries_of_many_shapes_take_the_index(db, indexed):
    d = f"dtw(t.s, {Q}, 4)"
    for query in [
        f"SELECT id, {d} FROM t ORDER BY 2 LIMIT 10",
        f"SELECT id FROM t ORDER BY {Q} <-> s FETCH FIRST 5 ROWS WITH TIES",
        f"SELECT id FROM t WHERE id > 3000 ORDER BY {d} LIMIT 4 OFFSET 2",
        f"SELECT id FROM t WHERE {d} > 20 ORDER BY {d}, random() LIMIT 5",
        f"SELECT id FROM t ORDER BY adtw(s, {Q}, 1, band => 4) LIMIT 5",
        f"SELECT id FROM t ORDER BY dtw(s, {Q}, 4, 'squared', 200), id LIMIT 30",
        f"SELECT id FROM t WHERE {d} < 14 ORDER BY id",
        f"SELECT id FROM t JOIN other USING (id) WHERE kind < 5 ORDER BY {d} LIMIT 3",
        "SELECT id FROM t ORDER BY dtw(s, (SELECT s FROM t WHERE id = 5), 4) LIMIT 3",
        "SELECT t.id FROM t, t q WHERE q.id = 9 ORDER BY dtw(t.s, q.s, 4) LIMIT 3",
        "SELECT q.id, n.id FROM t q, LATERAL (SELECT id FROM t WHERE id <> q.id"
        " ORDER BY dtw(s, q.s, 4) LIMIT 1 + q.id) n WHERE q.id < 4 ORDER BY 1, 2",
        "SELECT q.id, t.id FROM t q JOIN t ON dtw(t.s, q.s, 4) < 9 WHERE q.id < 3 ORDER BY 1, 2",
    ]:
        if "JOIN other" in query:
            db.execute("SET enable_mergejoin = off; SET enable_nestloop = off")
        assert check(db, query)
        db.execute("RESET enable_mergejoin; RESET enable_nestloop")


def test_each_stage_leaves_fewer_rows_from_a_new_connection(db, indexed):
    query = "SELECT id FROM t ORDER BY dtw(s, (SELECT s FROM t WHERE id = 5), 4) LIMIT 5"
    with psycopg.connect(dbname=db.info.dbname) as new:
        (scan,) = [node for node in nodes(new, query) if node.get("Index Name") == "t_index"]
    left = [count for name, count in scan.items() if name.startswith("Rows Left")]
    assert scan["Rows in Index"] == 8000 > left[0] > left[1] > left[2] == scan["Actual Rows"]
    assert left[2] < 100


def test_a_selective_btree_and_labels_keep_their_plans(db, indexed):
    db.execute("CREATE INDEX ON t (id)")
    check(db, f"SELECT id FROM t WHERE id < 20 ORDER BY s <-> {Q} LIMIT 5", uses_index=False)
    db.execute("""
        CREATE TABLE dna AS SELECT i AS id, rle_from_text(md5(i::text)) s
        FROM generate_series(1, 5000) i;
        CREATE INDEX ON dna USING timewarp (s); ANALYZE dna""")
    query = "SELECT id FROM dna ORDER BY s <-> rle_from_text(md5('x')), id LIMIT 3"
    check(db, query, uses_index=False)
    db.execute("SET enable_seqscan = off")
    check(db, query)


@pytest.mark.parametrize("channels", [(), (3,)])
def test_any_lengths_and_runs_in_little_memory(db, channels):
    rng = random.Random(1)

    def make(seed):
        values = walks(1, rng.choice([1, 2, 30, 31, 31, 31, 90, 700]), seed, channels)[0].round(1)
        if rng.random() < 0.1:
            runs = (f"{x}*{rng.randint(1, 10 ** rng.randint(1, 10))}" for x in values[:9].tolist())
            return f"[{','.join(runs)}]"
        return text(values)

    db.execute("CREATE TABLE t (id int, s rleseries); CREATE INDEX ON t USING timewarp (s)")
    fill(db, "t", [None, "[]", *(make(seed) for seed in range(500))])
    db.execute("SET jit = off; SET enable_seqscan = off; SET work_mem = 64")
    for seed in range(1000, 1012):
        metric = rng.choice(["euclidean", "squared", "absolute"])
        d = f"dtw(s, '{make(seed)}', {rng.choice([0, 3, 'NULL'])}, '{metric}')"
        rows = check(db, f"SELECT {d}, id FROM t ORDER BY 1, 2 LIMIT {rng.choice([1, 7, 600])}")
        radius = rows[min(len(rows) - 1, 20)][0]
        assert check(db, f"SELECT id FROM t WHERE {d} <= '{radius}' ORDER BY id")


def test_expression_partial_partitioned_unlogged_and_concurrent(db, table):
    db.execute("""
        CREATE INDEX ON t USING timewarp (rle_znorm(s));
        CREATE TABLE p (id int, s rleseries) PARTITION BY HASH (id);
        CREATE TABLE p0 PARTITION OF p FOR VALUES WITH (MODULUS 2, REMAINDER 0);
        CREATE UNLOGGED TABLE p1 (s rleseries, id int);
        ALTER TABLE p ATTACH PARTITION p1 FOR VALUES WITH (MODULUS 2, REMAINDER 1);
        CREATE INDEX ON p USING timewarp (s); INSERT INTO p TABLE t; ANALYZE p""")
    db.execute("CREATE INDEX CONCURRENTLY ON t USING timewarp (s) WHERE id % 2 = 0")
    db.execute("SET enable_seqscan = off")
    check(db, f"SELECT id FROM t ORDER BY dtw(rle_znorm(s), rle_znorm({Q}), 4) LIMIT 5")
    check(db, f"SELECT id FROM t WHERE id % 2 = 0 ORDER BY s <-> {Q} LIMIT 5")
    check(db, f"SELECT id FROM t ORDER BY s <-> {Q} LIMIT 5", uses_index=False)
    query = f"SELECT id FROM p WHERE s <-> {Q} > 12 ORDER BY s <-> {Q} LIMIT 5"
    check(db, query)
    assert plan(db, query).count("DtwIndexScan") == 2
    assert plan(db, query).count("Filter") == 1
    check(db, f"SELECT id FROM p WHERE dtw(s, {Q}, 4) < 14 ORDER BY id")


def test_large_partitions_take_the_index_where_workers_are_cheap(db, table):
    db.execute("""
        CREATE TABLE p (id int, s rleseries) PARTITION BY RANGE (id);
        CREATE TABLE p0 PARTITION OF p FOR VALUES FROM (0) TO (4000);
        CREATE TABLE p1 PARTITION OF p DEFAULT;
        INSERT INTO p SELECT id, s FROM t, generate_series(1, 4); ANALYZE p;
        SET parallel_setup_cost = 0; SET max_parallel_workers_per_gather = 2""")
    query = f"SELECT id FROM p ORDER BY dtw(s, {Q}, 4) LIMIT 5"
    assert "Gather" in plan(db, query)
    db.execute("CREATE INDEX ON p USING timewarp (s)")
    check(db, query)


def test_row_security_and_an_old_snapshot(db, indexed):
    query = f"SELECT id FROM t ORDER BY dtw(s, {Q}, 4) LIMIT 5"
    before = check(db, query)
    with psycopg.connect(dbname=db.info.dbname) as old:
        old.isolation_level = psycopg.IsolationLevel.REPEATABLE_READ
        old.execute("SELECT 1")
        db.execute(f"DELETE FROM t WHERE id IN ({query}); INSERT INTO t VALUES (-3, {Q})")
        db.execute("VACUUM t")
        assert old.execute(query).fetchall() == before
    db.execute("""
        ALTER TABLE t ENABLE ROW LEVEL SECURITY; CREATE POLICY late ON t USING (id >= 4000);
        GRANT SELECT ON t TO pg_monitor; SET ROLE pg_monitor""")
    assert [id >= 4000 for (id,) in check(db, query)] == [True] * 5


def test_two_serializable_searches_see_each_others_inserts(db, indexed):
    query = f"SELECT id FROM t ORDER BY dtw(s, {Q}, 4) LIMIT 1"
    with psycopg.connect(dbname=db.info.dbname) as a, psycopg.connect(dbname=db.info.dbname) as b:
        for each in (a, b):
            each.isolation_level = psycopg.IsolationLevel.SERIALIZABLE
            each.execute(query)
        for each in (a, b):
            each.execute(f"INSERT INTO t VALUES (-1, {Q})")
        a.commit()
        with pytest.raises(psycopg.errors.SerializationFailure):
            b.commit()


def test_a_cursor_outlasts_vacuum_and_reuse(db, indexed):
    query = f"SELECT id FROM t WHERE dtw(s, {Q}, 4) < 40"
    db.execute("DELETE FROM t WHERE id % 2 = 0")
    with psycopg.connect(dbname=db.info.dbname) as reader, reader.cursor("rows") as cursor:
        assert "DtwIndexScan" in plan(reader, query)
        expected = check(db, query + " ORDER BY id")
        first = cursor.execute(query).fetchone()
        db.execute("VACUUM t")
        fill(db, "t", walks(4000, 64, 2), first=10_000)
        assert sorted([first, *cursor.fetchall()]) == expected


def test_it_is_small_and_reuses_space(db):
    db.execute("CREATE TABLE t (id int, s rleseries); CREATE INDEX ON t USING timewarp (s)")
    sizes = []
    for seed in range(3):
        db.execute("DELETE FROM t")
        db.execute("VACUUM t")
        fill(db, "t", walks(2000, 240, seed))
        sizes.append(db.execute("SELECT pg_relation_size('t_s_idx')").fetchone()[0])
    assert sizes[2] <= sizes[0] + 8192
    assert sizes[2] <= db.execute("SELECT pg_table_size('t')").fetchone()[0] / 5


def test_heartbeats(db, data):
    signal = np.loadtxt(data("signal/mitbih_100_MLII.csv"), skiprows=1)
    db.execute("SET jit = off; CREATE TABLE t (id int, s rleseries)")
    fill(db, "t", (signal[at : at + 256] for at in range(0, 500_000, 50)))
    db.execute("CREATE INDEX ON t USING timewarp (s)")
    for start, first in [(3000, [(60,)]), (550_000, None)]:
        query = f"SELECT id FROM t ORDER BY dtw(s, '{text(signal[start : start + 256])}', 12), id"
        rows = check(db, query + " LIMIT 10")
        assert first in (None, rows[:1])


@pytest.mark.parametrize("workers", [0, 2])
def test_pruning_survives_without_an_index(db, table, workers):
    db.execute(f"""
        SET max_parallel_workers_per_gather = {workers}; SET parallel_setup_cost = 0;
        CREATE TABLE tags AS SELECT id, '[1]'::rleseries tag FROM t; ANALYZE tags;
        CREATE INDEX ON tags ((tag <-> '[0]'))""")
    d = f"(t.s <-> {Q})"
    for query in [
        f"SELECT id FROM t ORDER BY {d}, random() LIMIT 5",
        f"SELECT id FROM t ORDER BY {d}, (SELECT max(id) FROM other WHERE id = t.id) LIMIT 5",
        f"SELECT id, pg_backend_pid() FROM t ORDER BY {d} LIMIT 5",
        f"SELECT id, random() < 2, {d} FROM t ORDER BY 3 LIMIT 5",
        f"SELECT n.* FROM (VALUES (1), (2)) o (k), LATERAL (SELECT id, k FROM t ORDER BY {d}"
        " LIMIT 5) n",
        f"SELECT id FROM t JOIN tags USING (id) ORDER BY {d} LIMIT 5",
        f"SELECT id FROM t WHERE {d} > 12 AND {d} < 1000 ORDER BY {d} LIMIT 5",
        "SELECT t.id FROM t, t q WHERE q.id < 2 AND t.s <-> q.s > 0 ORDER BY t.s <-> q.s LIMIT 5",
        "SELECT t.id FROM t, t q WHERE q.id < 2 ORDER BY t.s <-> rle_slice(q.s, 2, 60) LIMIT 5",
    ]:
        check(db, query, uses_index=False)
        run = list(nodes(db, query))
        (top,) = [node for node in run if node.get("Custom Plan Provider") == "DtwTopK"]
        assert top["Actual Rows"] < 200, query
        assert not any("<->" in n.get("Filter", n.get("Join Filter", "")) for n in run if n != top)


def test_a_function_of_a_joined_row_runs_once_for_that_row(db, table):
    db.execute("""
        CREATE FUNCTION noisy(s rleseries) RETURNS rleseries IMMUTABLE LANGUAGE plpgsql
        AS $$ BEGIN RAISE NOTICE 'called'; RETURN s; END $$""")
    notices = []
    db.add_notice_handler(notices.append)
    query = "SELECT t.id FROM t, t q WHERE q.id = 3 ORDER BY t.s <-> noisy(q.s) LIMIT 1"
    assert db.execute(query).fetchall() == [(3,)]
    assert len(notices) == 1


def test_kept_results_follow_their_arguments(db):
    rows = db.execute("""
        SELECT rle_slice(rle_quantize(ARRAY[i / 7, 9]::rleseries, 1 + i / 20), 1 + i / 30 % 2, 1),
               format('[%s]', i / 5)::rleseries
        FROM generate_series(0, 199) i""").fetchall()
    for i, (sliced, parsed) in enumerate(rows):
        step = 1 + i // 20
        assert sliced == f"[{round([i // 7, 9][i // 30 % 2] / step) * step}]"
        assert parsed == f"[{i // 5}]"


def test_every_costly_function_gets_workers_over_toast(db):
    db.execute("CREATE TABLE t (id int, s rleseries)")
    fill(db, "t", walks(1500, 600, 1))
    one = "(SELECT s FROM t LIMIT 1)"
    for query in [
        f"SELECT id FROM t ORDER BY eddc(s, {one}) LIMIT 10",
        f"SELECT id FROM t ORDER BY rle_edit_distance(s, {one}) LIMIT 10",
        f"SELECT max(dtw_substring_approx({one}, s)) FROM t",
        f"SELECT id FROM t, dtw_shape_search({Q}, s) ORDER BY distance LIMIT 10",
        f"SELECT count(*) FROM t, dtw_find({Q}, s, top => 1)",
        f"SELECT count(*) FROM t, kdtw_search({Q}, s, 1)",
    ]:
        with psycopg.connect(dbname=db.info.dbname) as new:
            new.execute("SET max_parallel_workers_per_gather = 2")
            assert "Gather" in plan(new, query), query
