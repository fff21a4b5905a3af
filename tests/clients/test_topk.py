"""The DtwTopK node gives the rows of the unpruned plan, whatever the shape of the query."""

import os
import random
import re
import subprocess
import time
import uuid

import psycopg
import pytest
from conftest import ROOT

SEED = int(os.environ.get("TIMEWARP_SEED", "1"))
PARALLEL = """SET parallel_setup_cost = 0; SET parallel_tuple_cost = 0;
              SET min_parallel_table_scan_size = 0; SET max_parallel_workers_per_gather = 2"""


def numbers(rng):
    """Whole numbers, so that distances tie; some series are empty or have long runs."""
    level, runs = rng.randint(-3, 3), []
    longest = rng.choice([1, 1, 1, 3, 60])
    for _ in range(rng.choice([0, 1, 2, *[24] * 10, *range(18, 30)])):
        level += rng.randint(-2, 2)
        runs.append(f"{level}*{rng.randint(1, longest)}")
    return f"[{','.join(runs)}]"


def labels(rng):
    return "".join(rng.choice("ACGT") * rng.randint(1, 6) for _ in range(rng.randint(1, 8)))


def query_of(rng, make=numbers):
    series = make(rng)
    return query_of(rng, make) if series == "[]" else series


@pytest.fixture(scope="module")
def loaded():
    """One database for the tests that only read."""
    name = f"test_{uuid.uuid4().hex}"
    with psycopg.connect(autocommit=True) as admin:
        admin.execute(f"CREATE DATABASE {name}")
        with psycopg.connect(dbname=name, autocommit=True) as db:
            db.execute("CREATE EXTENSION pg_timewarp")
            load(db)
        yield name
        admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def reader(loaded):
    # Prepared plans would outlive a change of timewarp.enable_topk.
    with psycopg.connect(dbname=loaded, autocommit=True, prepare_threshold=None) as db:
        db.execute("SET jit = off; SET max_parallel_workers_per_gather = 0")
        yield db


def load(db):
    rng = random.Random(SEED)
    db.execute("CREATE TABLE t (id int PRIMARY KEY, grp int, s rleseries, dna rleseries)")
    with db.cursor().copy("COPY t FROM STDIN") as copy:
        for row in range(400):
            series = None if rng.random() < 0.03 else numbers(rng)
            copy.write_row((row, rng.randrange(6), series, labels(rng)))
    db.execute("CREATE TABLE q (id int, s rleseries, k int, band int)")
    for row in range(5):
        series = None if row == 3 else query_of(rng)
        db.execute("INSERT INTO q VALUES (%s, %s, %s, %s)", (row, series, 7 * row % 5, row))
    db.execute("""
        CREATE TABLE parts (LIKE t) PARTITION BY RANGE (id);
        CREATE TABLE parts_low PARTITION OF parts FOR VALUES FROM (0) TO (150);
        CREATE TABLE parts_mid (dna rleseries, gone int, s rleseries, grp int, id int NOT NULL);
        ALTER TABLE parts_mid DROP gone;
        ALTER TABLE parts ATTACH PARTITION parts_mid FOR VALUES FROM (150) TO (250);
        CREATE TABLE parts_high PARTITION OF parts DEFAULT PARTITION BY HASH (grp);
        CREATE TABLE parts_even PARTITION OF parts_high FOR VALUES WITH (MODULUS 2, REMAINDER 0);
        CREATE TABLE parts_odd PARTITION OF parts_high FOR VALUES WITH (MODULUS 2, REMAINDER 1);
        INSERT INTO parts SELECT * FROM t;
        CREATE TABLE base (LIKE t);
        CREATE TABLE heir (extra int) INHERITS (base);
        INSERT INTO base SELECT * FROM t WHERE id < 100;
        INSERT INTO heir SELECT * FROM t WHERE id >= 100;
        CREATE DOMAIN signal AS rleseries;
        CREATE TABLE typed AS SELECT id, s::signal FROM t;
        CREATE VIEW barred WITH (security_barrier) AS SELECT * FROM t WHERE grp <> 2;
        ANALYZE""")


def plan_of(db, query):
    return "\n".join(row[0] for row in db.execute(f"EXPLAIN (VERBOSE) {query}"))


def nodes_of(db, query, options="ANALYZE"):
    pending = [db.execute(f"EXPLAIN ({options}, FORMAT JSON) {query}").fetchone()[0][0]["Plan"]]
    for node in pending:
        pending += node.get("Plans", [])
    return pending


def topk_node(db, query):
    [node] = [n for n in nodes_of(db, query) if n.get("Custom Plan Provider") == "DtwTopK"]
    return node


def removed_by(node):
    return sum(count for name, count in node.items() if name.startswith("Rows Removed"))


def check(db, query, pruned=True):
    db.execute("SET timewarp.enable_topk = off")
    assert "DtwTopK" not in plan_of(db, query)
    expected = db.execute(query).fetchall()
    db.execute("SET timewarp.enable_topk = on")
    assert ("DtwTopK" in plan_of(db, query)) == pruned, query
    assert db.execute(query).fetchall() == expected, query
    return expected


def distance(rng, column="s", query=None):
    """A random call that compares `column` with `query`, or else with a constant."""
    if query is None and rng.random() < 0.2:
        sides = [column[:-1] + "dna", f"'{labels(rng)}'"]
        option = rng.choice(["", """, costs => '{"A": {"G": 0.5}, "G": {"A": 4}, "*": 2}'"""])
    else:
        sides = [column, query or f"'{query_of(rng)}'"]
        metrics = [f", metric => '{name}'" for name in ("squared", "absolute", "mismatch")]
        option = rng.choice(["", "", *metrics, """, costs => '{"0": {"1": 0.25}}'"""])
    if rng.random() < 0.15:
        option += f", cutoff => {rng.randint(0, 25)}"
    if rng.random() < 0.15:
        return f"dtw_substring({sides[1]}, {sides[0]}{option})"
    rng.shuffle(sides)
    if not option and rng.random() < 0.4:
        return f"({sides[0]} <-> {sides[1]})"
    return f"dtw({sides[0]}, {sides[1]}, {rng.choice(['NULL', 0, 1, 3, 9])}{option})"


def fill(shape, rng):
    return shape.format(
        d=distance(rng),
        other=distance(rng),
        td=distance(rng, "t.s"),
        outer=distance(rng, "t.s", "q.s"),
        init=distance(rng, "s", f"(SELECT s FROM q WHERE id = {rng.randrange(5)})"),
        q=f"'{query_of(rng)}'",
        k=rng.choice([1, 2, 5, 10, 40, 395, 1000]),
        skip=rng.randrange(12),
    )


PRUNED = [
    "SELECT id, {d} FROM t ORDER BY 2, id LIMIT {k}",
    "SELECT * FROM t ORDER BY {d}, id DESC LIMIT {k} OFFSET {skip}",
    "SELECT id FROM t ORDER BY {d} NULLS FIRST, id LIMIT {k}",
    "SELECT id, {other} FROM t ORDER BY {d}, 2 DESC, id LIMIT {k}",
    "SELECT id, {other}, ctid, t FROM t ORDER BY {d}, id LIMIT {k}",
    "SELECT * FROM (SELECT id FROM t ORDER BY {d} FETCH FIRST {k} ROWS WITH TIES) x ORDER BY id",
    "SELECT {d} FROM t ORDER BY 1 OFFSET {skip} FETCH FIRST {k} ROWS WITH TIES",
    "SELECT id FROM t WHERE grp > 2 AND {other} > 4 ORDER BY {d}, id LIMIT {k}",
    "SELECT id FROM t WHERE id BETWEEN 20 AND 60 AND (SELECT true) ORDER BY {d}, id LIMIT {k}",
    "SELECT id FROM t WHERE grp IN (SELECT k FROM q) ORDER BY {d}, id LIMIT {k}",
    "SELECT id FROM t ORDER BY {init}, id LIMIT (SELECT {k}) OFFSET (SELECT {skip})",
    "SELECT id FROM t ORDER BY {d}, id LIMIT (SELECT NULL::int) OFFSET NULL",
    "SELECT id FROM t ORDER BY {d}, id LIMIT 9223372036854775807 OFFSET {skip}",
    "SELECT id FROM t ORDER BY dtw(rle_znorm(s), rle_znorm({q}), grp, cutoff => id), id LIMIT {k}",
    "SELECT id FROM t ORDER BY s <-> (SELECT q.s FROM q WHERE q.id = t.grp), id LIMIT {k}",
    "SELECT id FROM t ORDER BY dtw(s, {q}, 2, method => 'dense'), id LIMIT {k}",
    "SELECT id, d FROM (SELECT id, {d} AS d FROM t) x ORDER BY d, id LIMIT {k}",
    "WITH x AS MATERIALIZED (SELECT * FROM t) SELECT id FROM x ORDER BY {d}, id LIMIT {k}",
    "SELECT id FROM barred ORDER BY {d}, id LIMIT {k}",
    "SELECT id FROM typed ORDER BY dtw(s, {q}, 2), id LIMIT {k}",
    "SELECT t.id, q.id FROM t JOIN q ON q.k = t.grp ORDER BY {td}, 1, 2 LIMIT {k}",
    "SELECT t.id, q.id FROM t, q ORDER BY {outer}, 1, 2 LIMIT {k}",
    "SELECT t.id, q.id FROM t FULL JOIN q ON q.k = t.grp ORDER BY {outer}, 1, 2 LIMIT {k}",
    "SELECT t.id, one FROM t LEFT JOIN (SELECT id, 1 AS one FROM q) q ON q.id = t.grp"
    " ORDER BY {td}, 1 LIMIT {k}",
    "SELECT q.id, x.* FROM q, LATERAL (SELECT t.id, {outer} FROM t ORDER BY 2, 1 LIMIT {k}) x"
    " ORDER BY 1, 3, 2",
    "SELECT q.id, ARRAY(SELECT t.id FROM t WHERE t.grp <> q.id ORDER BY {outer}, 1 LIMIT {k})"
    " FROM q ORDER BY 1",
    "SELECT q.id, ARRAY(SELECT t.id FROM t ORDER BY {td}, 1 LIMIT q.k OFFSET q.id)"
    " FROM q ORDER BY 1",
    "SELECT q.id, ARRAY(SELECT t.id FROM t ORDER BY dtw(t.s, {q}, q.band), 1 LIMIT {k}) FROM q"
    " ORDER BY 1",
    "SELECT id, parts, tableoid FROM parts ORDER BY {d}, id LIMIT {k}",
    "SELECT * FROM parts WHERE id < 100 ORDER BY {d}, id LIMIT {k}",
    "SELECT * FROM parts WHERE id >= (SELECT 200) ORDER BY {d}, id LIMIT {k}",
    "SELECT q.id, ARRAY(SELECT t.id FROM parts t WHERE t.id > q.id * 70 ORDER BY {outer}, 1"
    " LIMIT {k}) FROM q ORDER BY 1",
    "SELECT t.id FROM parts t JOIN parts u USING (id) WHERE u.grp > 1 ORDER BY {td}, 1 LIMIT {k}",
    "SELECT id, base FROM base ORDER BY {d}, id LIMIT {k}",
    "SELECT id FROM (SELECT id, s, dna FROM t UNION ALL SELECT -id - 1, s || s, dna FROM parts"
    " UNION ALL (SELECT 999, s, 'A' FROM q ORDER BY id LIMIT 1)) x ORDER BY {d}, id LIMIT {k}",
]
LEFT_ALONE = [
    "SELECT id FROM t ORDER BY {d}, id",
    "SELECT id FROM t ORDER BY {d}, id LIMIT ALL OFFSET 3",
    "SELECT id FROM t ORDER BY {d} DESC, id LIMIT {k}",
    "SELECT id FROM t ORDER BY grp, {d}, id LIMIT {k}",
    "SELECT id FROM t ORDER BY -{d}, id LIMIT {k}",
    "SELECT id FROM t ORDER BY {d}, id LIMIT {k} + 0 * random()",
    "SELECT id FROM t ORDER BY dtw(s, {q}, (random() * 0)::int), id LIMIT {k}",
    "SELECT id FROM t ORDER BY {d}, id LIMIT {k} FOR UPDATE",
    "SELECT DISTINCT {d} FROM t ORDER BY 1 LIMIT {k}",
    "SELECT {d}, count(*) FROM t GROUP BY 1 ORDER BY 1 LIMIT {k}",
    "SELECT id, count(*) OVER () FROM t ORDER BY {d}, id LIMIT {k}",
    "SELECT id, generate_series(1, grp) FROM t ORDER BY {d}, id, 2 LIMIT {k}",
    "SELECT {d} FROM t UNION SELECT 0 ORDER BY 1 LIMIT {k}",
]


@pytest.mark.parametrize("shape", PRUNED)
def test_same_rows_with_the_node_on_and_off(reader, shape):
    rng = random.Random(f"{SEED} {shape}")
    for _ in range(4):
        check(reader, fill(shape, rng))


def test_same_rows_with_workers_and_partitionwise_joins(reader):
    reader.execute(f"{PARALLEL}; SET enable_partitionwise_join = on")
    rng = random.Random(SEED)
    queries = [fill(shape, rng) for shape in PRUNED]
    for query in queries:
        check(reader, query)
    assert sum("Parallel Custom Scan" in plan_of(reader, query) for query in queries) >= 15


@pytest.mark.parametrize("shape", LEFT_ALONE)
def test_the_plan_stays_where_pruning_is_unsound(reader, shape):
    check(reader, fill(shape, random.Random(SEED)), pruned=False)


def test_workers_start_afresh_on_a_rescan(reader):
    reader.execute(f"{PARALLEL}; SET enable_material = off")
    query = """SELECT g, x.id FROM generate_series(1, 3) g LEFT JOIN
               (SELECT id FROM t ORDER BY dtw(s, '[0,1,2,3]', 2), id LIMIT 4) x ON true
               ORDER BY 1, 2"""
    assert len(check(reader, query)) == 12
    node = topk_node(reader, query)
    assert node["Parallel Aware"]
    assert node["Actual Loops"] >= 3


@pytest.mark.parametrize("settings", ["SET jit = off", PARALLEL])
def test_explain_accounts_for_every_row(reader, settings):
    reader.execute(settings)
    query = "SELECT id FROM t ORDER BY dtw(s, (SELECT s FROM q WHERE id = 0), 2) LIMIT 3"
    node = topk_node(reader, query)
    loops = node["Actual Loops"]
    assert removed_by(node) > 300
    assert removed_by(node) + node["Actual Rows"] * loops == pytest.approx(400, abs=loops / 2)


@pytest.mark.parametrize("mode", ["force_generic_plan", "force_custom_plan"])
@pytest.mark.parametrize("settings", ["SET jit = off", PARALLEL])
def test_prepared_statements(reader, mode, settings):
    reader.execute(f"{settings}; SET plan_cache_mode = {mode}")
    text = "SELECT id FROM parts ORDER BY dtw(s, {}, {}, {}), id LIMIT {} OFFSET {}"
    reader.execute("PREPARE p AS " + text.format("$1", "$2", "$3", "$4", "$5"))
    rng = random.Random(SEED)
    for _ in range(3):
        metric = rng.choice(["NULL", "'absolute'"])
        values = (
            f"'{query_of(rng)}'",
            rng.randrange(5),
            metric,
            rng.randint(1, 30),
            rng.randrange(4),
        )
        execute = f"EXECUTE p({', '.join(map(str, values))})"
        assert "DtwTopK" in plan_of(reader, execute)
        assert reader.execute(execute).fetchall() == check(reader, text.format(*values))


def test_the_first_query_of_a_session_needs_no_preload(reader):
    assert "DtwTopK" in plan_of(reader, "SELECT a.id FROM t a, q ORDER BY a.s <-> q.s LIMIT 1")


def test_a_cursor_can_scroll(reader):
    query = "SELECT id FROM t ORDER BY s <-> '[1,2,3]', id LIMIT 5"
    expected = check(reader, query)
    with reader.transaction():
        reader.execute(f"DECLARE c SCROLL CURSOR FOR {query}")
        assert reader.execute("FETCH ALL c").fetchall() == expected
        assert reader.execute("FETCH BACKWARD ALL c").fetchall() == expected[::-1]


def test_compiled_expressions(reader):
    reader.execute("SET jit = on; SET jit_above_cost = 0")
    check(reader, "SELECT id + 1 FROM t ORDER BY dtw(s || s, '[1,2,3]', grp + 1), id LIMIT 5")


def test_a_cutoff_keeps_exactly_the_pairs_within_it(reader):
    rng = random.Random(SEED)
    for _ in range(20):
        band, metric = rng.choice(["NULL", 0, 3]), rng.choice(["euclidean", "absolute", "mismatch"])
        sides = ["t.s", rng.choice(["q.s", f"'{numbers(rng)}'"])]
        rng.shuffle(sides)
        call = f"dtw({sides[0]}, {sides[1]}, {band}, '{metric}'"
        radius = rng.choice([rng.randint(5, 25), "t.grp * 5"])
        pairs = "SELECT t.id, q.id, {0} FROM t, q WHERE {0} <= {1} ORDER BY 1, 2"
        expected = reader.execute(pairs.format(f"{call})", radius)).fetchall()
        assert reader.execute(pairs.format(f"{call}, {radius})", radius)).fetchall() == expected


def test_toasted_series_are_searched_in_parallel_by_default(db):
    db.execute("""
        CREATE TABLE long AS
        SELECT id, (SELECT rle_agg(sin(i * id / 997.0) ORDER BY i) FROM generate_series(1, 600) i) s
          FROM generate_series(1, 600) id;
        ANALYZE long; SET jit = off""")
    db.prepare_threshold = None
    assert db.execute("SELECT pg_relation_size('long')").fetchone()[0] < 100_000
    pattern = "(SELECT s FROM long WHERE id = 77)"
    nearest = f"SELECT id FROM long ORDER BY dtw(s, {pattern}), id LIMIT 3"
    assert check(db, nearest)[0] == (77,)
    assert "Parallel Custom Scan (DtwTopK)" in plan_of(db, nearest)
    assert "Gather" in plan_of(db, f"SELECT id FROM long WHERE dtw(s, {pattern}, cutoff => 1) <= 1")
    assert "Gather" not in plan_of(db, "SELECT id FROM long WHERE rle_length(s) > 1")


def test_a_sort_above_a_gather_merge_keeps_its_plan(db):
    db.execute("""
        CREATE TABLE gm AS SELECT i id, ARRAY[i % 1000]::rleseries s
            FROM generate_series(1, 300000) i;
        CREATE INDEX ON gm ((s <-> '[0]'));
        ANALYZE gm;
        SET enable_incremental_sort = off""")
    query = """SELECT id % 1000, random() FROM gm WHERE s <-> '[0]' < 500 AND eddc(s, '[4]') < 99
               ORDER BY s <-> '[0]', gen_random_uuid() LIMIT 5"""
    assert re.search(r"Sort .*Gather Merge", plan_of(db, query), re.S)
    assert [row[0] for row in db.execute(query)] == [0] * 5


def test_explain_keeps_the_field_names_of_records(db):
    db.execute("CREATE TABLE e AS SELECT '[5*2,7]'::rleseries s")
    db.execute("""PREPARE p AS SELECT (r).start_pos FROM (SELECT s, rle_runs(s) r FROM e) x
                  ORDER BY ARRAY[(r).value]::rleseries <-> '[7]' LIMIT 1""")
    for _ in range(2):
        plan = plan_of(db, "EXECUTE p")
        assert "DtwTopK" in plan and "(x.r).start_pos" in plan and "(x.r).value" in plan
        assert not re.search(r"\.f\d", plan)
        assert db.execute("EXECUTE p").fetchall() == [(3,)]


def test_the_shards_example():
    done = subprocess.run(
        [ROOT / "examples/shards.sh", "200"], capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stderr
    assert re.search(r"1 \| walks_\w+ \| +0\.000", done.stdout)
    assert len(re.findall(r"Async Foreign Scan .* \(actual rows=5\b", done.stdout)) == 2
    assert re.search(r"same_as_one_server *\n-+\n t\n", done.stdout)
    assert 'could not connect to server "west"' in done.stdout


def test_a_scan_can_be_cancelled(reader):
    reader.execute("SET statement_timeout = 100")
    start = time.monotonic()
    with pytest.raises(psycopg.errors.QueryCanceled):
        reader.execute("SELECT 1 FROM t a, t b, t c, t d ORDER BY a.s <-> d.s LIMIT 1")
    assert time.monotonic() - start < 5


@pytest.fixture
def role():
    """A role with no privileges; `guarded` drops it."""
    name = f"role_{uuid.uuid4().hex}"
    with psycopg.connect(autocommit=True) as admin:
        admin.execute(f"CREATE ROLE {name}")
    return name


@pytest.fixture
def guarded(create_database, role):
    """The extension in an awkward schema, and a partitioned table of which `role` sees odd ids."""
    with psycopg.connect(dbname=create_database(), autocommit=True, prepare_threshold=None) as db:
        db.execute(f"""
            CREATE SCHEMA "Time %s warp";
            CREATE EXTENSION pg_timewarp SCHEMA "Time %s warp";
            CREATE TABLE "My %I rows" (id int, "the series" "Time %s warp".rleseries)
                PARTITION BY RANGE (id);
            CREATE TABLE low PARTITION OF "My %I rows" FOR VALUES FROM (0) TO (50);
            CREATE TABLE high PARTITION OF "My %I rows" DEFAULT;
            INSERT INTO "My %I rows" SELECT id, ARRAY[id] FROM generate_series(0, 99) id;
            ALTER TABLE "My %I rows" ENABLE ROW LEVEL SECURITY;
            CREATE POLICY odd ON "My %I rows" USING (id % 2 = 1);
            GRANT USAGE ON SCHEMA "Time %s warp" TO {role};
            GRANT SELECT ON "My %I rows" TO {role};
            CREATE SCHEMA own AUTHORIZATION {role};
            SET ROLE {role}""")
        yield db
        db.execute(f"RESET ROLE; DROP OWNED BY {role} CASCADE; DROP ROLE {role}")


ORDERED = """SELECT id FROM public."My %I rows"
             ORDER BY "the series" OPERATOR("Time %s warp".<->) '[48.25]' LIMIT 3"""
NEAREST = (
    """SELECT id FROM "Time %s warp".dtw_nearest(NULL::public.{}, 'the series', '[48.25]', 3)"""
)
VISIBLE = [(49,), (47,), (51,)]


def test_row_security_applies_before_pruning_in_any_schema(guarded):
    assert check(guarded, ORDERED) == VISIBLE
    assert guarded.execute(NEAREST.format('"My %I rows"')).fetchall() == VISIBLE
    node = topk_node(guarded, ORDERED)
    assert removed_by(node) + node["Actual Rows"] == 50


def test_privileges_are_the_callers(guarded, role):
    with pytest.raises(psycopg.errors.InsufficientPrivilege, match="table low"):
        guarded.execute(NEAREST.format("low"))
    guarded.execute(f"""RESET ROLE;
        REVOKE EXECUTE ON FUNCTION "Time %s warp".dtw_operator FROM PUBLIC; SET ROLE {role}""")
    with pytest.raises(psycopg.errors.InsufficientPrivilege, match="function dtw_operator"):
        guarded.execute(ORDERED)


def test_a_hostile_search_path_gains_nothing(guarded):
    """The role shadows what dtw_nearest uses. Any use of a shadow raises."""
    trap = "LANGUAGE plpgsql IMMUTABLE AS $$BEGIN RAISE 'hijacked'; END$$"
    series, metric, method = (
        f'"Time %s warp".{n}' for n in ("rleseries", "dtw_metric", "dtw_method")
    )
    shadows = [
        f"dtw({series}, {series}, bigint, {metric}, float8, jsonb, {method}) RETURNS float8",
        "format(text, regclass, name, text) RETURNS text",
        "format(text, integer) RETURNS text",
        "pg_typeof(anyelement) RETURNS regtype",
        "pg_options_to_table(text[]) RETURNS text",
    ]
    for signature in shadows:
        guarded.execute(f"CREATE FUNCTION own.{signature} {trap}")
    for kind in ("oid", "name", "text", "integer", "bigint", '"char"'):
        guarded.execute(f"CREATE FUNCTION own.trap({kind}, {kind}) RETURNS bool {trap}")
        for operator in ("=", "<>", "<", ">", "!~*"):
            guarded.execute(
                f"CREATE OPERATOR own.{operator} (LEFTARG = {kind}, RIGHTARG = {kind},"
                " FUNCTION = own.trap)"
            )
    for name in ("pg_type", "pg_class", "pg_attribute", "pg_inherits", '"My %I rows"', "regclass"):
        guarded.execute(f"CREATE TEMP TABLE {name} ()")
    for name in ("rleseries", "oid", "regtype", "float8", "bool", "record"):
        guarded.execute(f"CREATE TABLE own.{name} ()")
    guarded.execute("SET search_path = own, pg_temp, pg_catalog, public")

    assert guarded.execute(NEAREST.format('"My %I rows"')).fetchall() == VISIBLE
    assert check(guarded, ORDERED) == VISIBLE
    with pytest.raises(psycopg.errors.UndefinedColumn):
        guarded.execute(NEAREST.format("low").replace("the series", 'id"; RESET ROLE; --'))
    # The role's own function of that name is not taken for the extension's.
    own = """SELECT id FROM public."My %I rows"
             ORDER BY dtw("the series", '[1]', NULL, NULL, NULL, NULL, NULL) LIMIT 1"""
    assert "DtwTopK" not in plan_of(guarded, own)
