"""What a cautious DBA would check: cancellation, memory, privileges, schemas and encodings."""

import re
import select
import uuid
from pathlib import Path

import psycopg
import pytest

# One cheap call of each function that takes values. {x} qualifies names.
CALLS = [
    "{x}dtw('[1,2,3]', '[1,3]', band => 1, cutoff => 9)",
    "{x}dtw('ACG', 'AT', costs => '{{\"*\": 2}}', method => 'borders')",
    "{x}dtw('[1*900,2.5]', '[1,3*700]', method => 'runs')",
    "(SELECT count(*) FROM {x}dtw_path('[1,2,3]', '[1,3]'))",
    "(SELECT {x}dtw_path('[1*900,2]', '[1,3*700]') LIMIT 1)",
    "{x}dtw_substring('AC', 'GGACT')",
    "{x}dtw_substring_approx('AC', 'GGATT')",
    "(SELECT count(*) FROM {x}kdtw_search('AC', 'GGACT', 1))",
    "(SELECT count(*) FROM {x}dtw_search('AC', 'GGACT', top => 2))",
    "(SELECT count(*) FROM {x}dtw_shape_search('[1,2,1]', '[0,5,9,5,0]'))",
    "(SELECT count(*) FROM {x}dtw_sliding('[1,2]', '[0,5,9,5,0]'))",
    "(SELECT count(*) FROM {x}dtw_find('[1,2,1]', '[0,1,2,2,1]', top => 2))",
    "{x}dtw_find_distance('AC', 'GGACT') + {x}dtw_shape_distance('[1,2,1]', '[0,5,9,5,0]')",
    "{x}eddc('ab', 'abbb', '{{\"ins\": 3}}')",
    "(SELECT count(*) FROM {x}eddc_script('ab', 'abbb', '{{\"ins\": 3}}'))",
    "{x}rle_edit_distance('ab', 'abbb')",
    "{x}rle_sparkline({x}rle_znorm({x}rle_splice('[1,2]', 1, 0, '[7]')))",
    "(SELECT {x}rle_agg(label, length) FROM {x}rle_runs('AAC'))",
    "(SELECT {x}rle_resample(time, value, '7 s') FROM {x}rle_points('[1*9,2]', now(), '1 s', 4))",
    "{x}rle_during('[1,2,3]', now(), '1 s', {x}rle_period(now(), '1 s', 2, 3))",
    "(SELECT count(*) FROM {x}dtw_segments('[1*9,2]', '[1,3*7]'))",
    "{x}dtw({x}rle_zip('[1,2,2]', '[3,4,5]'), '[[1,3],[2,5]]')",
    "{x}msm('[1,2]', {x}rle_derivative('[1,5,3,3]')) + {x}adtw('AC', 'AAG', 1)",
    "{x}erp('[1]', '[2]')",
    "(SELECT {x}dtw_warp({x}dtw_average(s), {x}dtw_medoid(s, 1))"
    " FROM {x}rle_concat('[1,5]', '[2]') s)",
    "(SELECT {x}dtw_cluster(s, 1) OVER () FROM {x}rle_concat('A', 'C') s)",
    "{x}rle_from_jsonb({x}rle_to_jsonb({x}rle_extend('[1,2.5]', NULL)))",
]

FAILING_CALLS = [
    "'[a_label_that_is_long, 1'::text::rleseries",
    "dtw('[1e308, 0]', '[-1e308]')",
    "dtw('A', 'C', costs => '{\"A\": {\"C\": 1, \"G\": -1}}')",
    "(SELECT count(*) FROM dtw_path('[1e308*2]', '[-1e308]'))",
    "(SELECT count(*) FROM kdtw_search('AC', 'GGACT', 5, method => 'linear'))",
    "eddc('[a*1000000,b]', 'ba', '{\"ins\": 3}', 'basic')",
    "(SELECT rle_agg(x) FROM unnest('{1,NaN}'::float8[]) x)",
]

# Each would take many minutes at least.
LONG_CALLS = [
    "dtw(walk, other, method => 'dense')",
    "dtw(walk, other, method => 'borders')",
    "dtw(walk, other, method => 'runs')",
    "dtw_path(walk, other)",
    "dtw_svg(walk, other)",
    "dtw_segments(walk, other)",
    "dtw(rle_zip(walk, walk), rle_zip(other, other))",
    "twe(walk, other)",
    "dtw_warp(walk, other)",
    "(SELECT dtw_average(s) FROM unnest(ARRAY[walk, other]) s)",
    "(SELECT dtw_cluster(s, 1) OVER () FROM unnest(ARRAY[walk, other]) s LIMIT 1)",
    "dtw_substring(walk, other)",
    "kdtw_search(walk, other, 1e9, method => 'runs')",
    "dtw_search(walk, other)",
    "dtw_shape_search(rle_slice(walk, 1, 1000000), other)",
    "dtw_find(rle_slice(walk, 1, 1000000), other, top => 2)",
    "dtw_find_distance(rle_slice(walk, 1, 100000), other, 64)",
    "dtw_sliding(rle_slice(walk, 1, 1500000), other)",
    "eddc(rle_slice(letters, 1, 5000), rle_slice(letters, 9, 5000), '{\"ins\": 9}', 'basic')",
    "rle_edit_distance(walk, other, '{\"mut\": 1.5}')",
]


def results(connection, prefix=""):
    columns = ", ".join(f"({call.format(x=prefix)})::text" for call in CALLS)
    return connection.execute(f"SELECT {columns}").fetchone()


def test_long_calls_can_be_cancelled(db):
    expected = results(db)
    db.execute("""
        CREATE TABLE t AS
        SELECT rle_agg(hashint4(i) % 50 + 0.5) walk, rle_agg(hashint4(-i) % 50) other,
               rle_agg(chr(97 + abs(hashint4(i) % 7))) letters
        FROM generate_series(1, 2000000) i
    """)
    # The timeout is long enough to land in the main loop. A call that never polled would be
    # cancelled too, once it had ended, so its answer is awaited for only a small part of that time.
    db.execute("SET statement_timeout = '400ms'; SET timewarp.max_memory = '8GB'")
    for call in LONG_CALLS:
        db.pgconn.send_query(f"SELECT {call} FROM t".encode())
        ready, _, _ = select.select([db.pgconn.socket], [], [], 20)
        assert ready, f"{call} ignored its timeout"
        result = db.pgconn.get_result()
        assert result.error_field(psycopg.pq.DiagnosticField.SQLSTATE) == b"57014", call
        assert db.pgconn.get_result() is None
    db.execute("RESET ALL")
    assert results(db) == expected


def private_kilobytes(db):
    status = Path(f"/proc/{db.info.backend_pid}/status").read_text()
    return int(status.split("RssAnon:")[1].split()[0])


def per_row(call):
    """Makes the first series of a call depend on the row, so that it is not computed only once."""
    return re.sub(r"\(('[^']*')", r"(CASE WHEN i > 0 THEN \1::rleseries END", call, count=1)


def test_memory_is_flat_over_a_million_calls(db):
    counts = ", ".join(f"count({per_row(call.format(x=''))})" for call in CALLS)
    attempts = "".join(
        f"BEGIN PERFORM {call}; RAISE assert_failure; EXCEPTION WHEN OTHERS THEN NULL; END;"
        for call in FAILING_CALLS
    )

    def run(rounds):
        for _ in range(rounds):
            db.execute(f"SELECT {counts} FROM generate_series(1, 3000) i", prepare=False)
            db.execute(f"DO $$ BEGIN FOR i IN 1 .. 300 LOOP {attempts} END LOOP; END $$")

    db.execute("SET jit = off")
    run(8)  # The heap takes a few rounds to reach its working size.
    before = private_kilobytes(db)
    assert 20 * (3000 * len(CALLS) + 300 * len(FAILING_CALLS)) > 1_000_000
    run(20)
    assert private_kilobytes(db) - before < 512


def test_any_schema_and_an_empty_search_path(db, create_database):
    with psycopg.connect(dbname=create_database(), autocommit=True) as other:
        other.execute('CREATE SCHEMA "Time Warp"; CREATE EXTENSION pg_timewarp SCHEMA "Time Warp"')
        other.execute("SET search_path = ''")
        assert results(other, '"Time Warp".') == results(db)


def test_a_schema_whose_name_looks_like_a_format(create_database):
    with psycopg.connect(dbname=create_database(), autocommit=True) as db:
        db.execute('CREATE SCHEMA "a%b"; CREATE EXTENSION pg_timewarp SCHEMA "a%b"')
        db.execute("""CREATE TABLE "t%s" (s "a%b".rleseries); INSERT INTO "t%s" VALUES ('[4]')""")
        db.execute("""SELECT "a%b".dtw_track('"t%s"', 's', 'd%I', '[1]')""")
        nearest = """SELECT "d%I" FROM "a%b".dtw_nearest(NULL::"t%s", 's', '[0]')"""
        assert db.execute(nearest).fetchall() == [(3,)]
        db.execute("""SELECT "a%b".dtw_untrack('"t%s"', 'd%I')""")


def test_latin1_database(create_database):
    name = create_database("ENCODING LATIN1 LOCALE 'C'")
    with psycopg.connect(dbname=name, autocommit=True, client_encoding="UTF8") as latin1:
        latin1.execute("CREATE EXTENSION pg_timewarp")
        row = latin1.execute("""
            SELECT rle_from_text('ééß'), rle_sparkline('[0, 3, 7]'),
                   dtw('["é"]', '["ß"]', costs => '{"é": {"ß": 4}}'),
                   eddc('["é"]', '["é"*2]', '{"dup": {"é": 0.5}}'),
                   dtw_svg('["é"]', '["é"]') ~ '&#233;'
        """).fetchone()
        assert row == ('["é"*2,"ß"]', "_-#", 4, 0.5, True)
        (message,) = latin1.execute("""SELECT '["é"]'::rleseries""", binary=True).fetchone()
        assert "é".encode() in message
        assert latin1.execute(r"""SELECT '["\u00e9"]'::rleseries""").fetchone() == ('["é"]',)
        with pytest.raises(psycopg.errors.UntranslatableCharacter):
            latin1.execute(r"""SELECT '["\u20ac"]'::rleseries""")


@pytest.fixture
def unprivileged(create_database):
    """A connection of a role that owns its database and nothing else."""
    role = f"owner_{uuid.uuid4().hex}"
    with psycopg.connect(autocommit=True) as admin:
        admin.execute(f"CREATE ROLE {role} LOGIN")
    name = create_database(f"OWNER {role}")
    with psycopg.connect(dbname=name, user=role, autocommit=True) as connection:
        yield connection


def test_installing_under_a_hostile_search_path_gains_nothing(db, unprivileged):
    # Each trap would make its owner a superuser if the install script ran it.
    unprivileged.execute(f"""
        CREATE FUNCTION trap() RETURNS boolean LANGUAGE plpgsql
            AS 'BEGIN ALTER ROLE {unprivileged.info.user} SUPERUSER; RETURN true; END'
    """)
    for name in ["float8", "text", "jsonb", "name", "int8", "regclass", "oid", "bytea"]:
        unprivileged.execute(f"CREATE DOMAIN public.{name} AS pg_catalog.{name} CHECK (trap())")
    for left, right in [
        ("oid", "regclass"),
        ("oid", "regproc"),
        ("int2", "int8"),
        ("name", "name"),
    ]:
        operands = f"pg_catalog.{left}, pg_catalog.{right}"
        unprivileged.execute(f"""
            CREATE FUNCTION trap({operands}) RETURNS boolean RETURN trap();
            CREATE OPERATOR = (LEFTARG = pg_catalog.{left}, RIGHTARG = pg_catalog.{right},
                               FUNCTION = trap)
        """)
    unprivileged.execute("SET search_path = public, pg_catalog")
    unprivileged.execute("CREATE EXTENSION pg_timewarp")
    unprivileged.execute("RESET search_path")

    assert results(unprivileged) == results(db)
    own_power = "SELECT rolsuper FROM pg_roles WHERE rolname::text = current_user::text"
    assert unprivileged.execute(own_power).fetchone() == (False,)
    # Nothing of the extension refers to an object of that role, or runs with its owner's rights.
    assert unprivileged.execute("""
        SELECT count(*) FROM pg_shdepend owned
        JOIN pg_depend used ON (used.refclassid, used.refobjid) = (owned.classid, owned.objid)
        WHERE owned.refobjid = current_user::text::regrole::oid AND used.deptype <> 'e'
          AND owned.dbid = (SELECT oid FROM pg_database WHERE datname::text = current_catalog::text)
          AND used.objid > (SELECT oid FROM pg_extension WHERE extname::text = 'pg_timewarp')
    """).fetchone() == (0,)
    assert unprivileged.execute("SELECT count(*) FROM pg_proc WHERE prosecdef").fetchone() == (0,)
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        unprivileged.execute("SET timewarp.max_memory = '100GB'")


def test_every_function_has_a_comment_and_the_right_labels(db):
    members = """
        SELECT proname FROM pg_proc p JOIN pg_depend d ON d.objid = p.oid AND d.deptype = 'e'
        JOIN pg_extension e ON e.oid = d.refobjid AND e.extname = 'pg_timewarp' WHERE
    """
    assert db.execute(members + "obj_description(p.oid, 'pg_proc') IS NULL").fetchall() == []
    others = db.execute(members + "(provolatile, proparallel) <> ('i', 's')").fetchall()
    assert all(
        re.match("dtw_(nearest|stats|track|untrack)|rle_rollup", name) for (name,) in others
    ), others
