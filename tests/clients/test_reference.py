"""docs/reference.md lists what the catalog and the source have, each with the right version."""

import hashlib
import re

import psycopg
import pytest
from conftest import ROOT

PAGE = (ROOT / "docs/reference.md").read_text("utf-8")
VERSIONS = ["0.1.0", "0.2.0"]

# Each object as the page writes it.
OBJECTS = """
    WITH member AS (
        SELECT classid, objid FROM pg_depend d JOIN pg_extension e ON e.oid = d.refobjid
        WHERE d.deptype = 'e' AND e.extname = 'pg_timewarp'
    )
    SELECT format('%s(%s) -> %s', proname, pg_get_function_arguments(oid),
                  pg_get_function_result(oid))
    FROM pg_proc JOIN member ON (classid, objid) = (tableoid, oid)
    UNION ALL
    SELECT format('%s %s %s -> %s', oprleft::regtype, oprname, oprright::regtype,
                  oprresult::regtype)
    FROM pg_operator JOIN member ON (classid, objid) = (tableoid, oid)
    UNION ALL
    SELECT format('%s::%s', castsource::regtype, casttarget::regtype)
    FROM pg_cast JOIN member ON (classid, objid) = (tableoid, oid)
    UNION ALL
    SELECT typname || coalesce((SELECT ': ' || string_agg(enumlabel, ', ' ORDER BY enumsortorder)
                                FROM pg_enum WHERE enumtypid = t.oid), '')
    FROM pg_type t JOIN member ON (classid, objid) = (tableoid, oid)
    WHERE typtype <> 'c' AND typcategory <> 'A'
    UNION ALL
    SELECT format('%s(%s)', relname,
                  (SELECT string_agg(attname || ' ' || atttypid::regtype, ', ' ORDER BY attnum)
                   FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0))
    FROM pg_class c JOIN member ON (classid, objid) = (tableoid, oid)
                               OR (classid, objid, relkind) = ('pg_type'::regclass, reltype, 'c')
"""


def shortened(text):
    for long, short in [
        (r" DEFAULT NULL::[\w ]+?(\[\])?(?=[,)])", " = NULL"),
        (r" DEFAULT ('[^']*')::\w+(\[\])?", r" = \1"),
        (" DEFAULT ", " = "),
        ("double precision", "float8"),
        ("character varying", "varchar"),
        ("timestamp with time zone", "timestamptz"),
    ]:
        text = re.sub(long, short, text)
    return text


def rows_of(section):
    """The code in the first cell of each row under a heading, and the row's last cell."""
    text = PAGE.split(f"\n## {section}")[1].split("\n## ")[0]
    rows = [re.split(r"(?<!\\)\|", row)[1:-1] for row in re.findall(r"^\| `.*", text, re.M)]
    return [
        (code.replace("\\|", "|"), cells[-1].strip())
        for cells in rows
        for code in re.findall("`([^`]+)`", cells[0])
    ]


def test_every_object_is_listed_once_with_the_version_that_added_it(create_database):
    added = {}
    with psycopg.connect(dbname=create_database(), autocommit=True) as db:
        db.execute(f"CREATE EXTENSION pg_timewarp VERSION '{VERSIONS[0]}'")
        for version in VERSIONS:
            db.execute(f"ALTER EXTENSION pg_timewarp UPDATE TO '{version}'")
            present = {shortened(name) for (name,) in db.execute(OBJECTS)}
            assert present >= set(added), "a released object has changed"
            added = dict.fromkeys(present, version) | added
        default = "SELECT default_version FROM pg_available_extensions WHERE name = 'pg_timewarp'"
        assert db.execute(default).fetchone() == (VERSIONS[-1],)
    listed = [
        row
        for section in ["Functions", "Operators", "Casts", "Types and views", "Internal"]
        for row in rows_of(section)
    ]
    assert sorted(listed) == sorted(added.items())


def test_every_setting_is_listed_with_its_default(db):
    db.execute("LOAD 'pg_timewarp'")
    query = "SELECT name, current_setting(name) FROM pg_settings WHERE name ^@ 'timewarp.'"
    listed = re.findall(r"^\| `(timewarp\.\w+)` \| (\w+) \|", PAGE, re.M)
    assert sorted(listed) == sorted(db.execute(query))


def test_every_sqlstate_that_is_raised_is_listed(db):
    (share,) = db.execute("SELECT setting FROM pg_config WHERE name = 'SHAREDIR'").fetchone()
    with open(f"{share}/errcodes.txt") as file:
        codes = re.findall(r"^(\w{5}) +[EW] +(ERRCODE_\w+) +(\w+)", file.read(), re.M)
    source = "".join(path.read_text() for path in (ROOT / "src/pg").rglob("*.[ch]pp"))
    script = "".join(path.read_text() for path in (ROOT / "sql/install").rglob("*.sql"))
    names = {*re.findall(r"ERRCODE_\w+", source), *re.findall(r"ERRCODE = '(\w+)'", script)}
    names |= set(re.findall(r"RAISE (\w+) USING", script))
    raised = {code for code, macro, name in codes if names & {macro, name}}
    assert sorted(code for code, _ in rows_of("Errors")) == sorted(raised)


@pytest.mark.parametrize(
    ("script", "digest"),
    [("0.1.0", "c2bf6f314a58a0b8e3f7c83807732e2caca573166b3d62d61ecd7728c292abac")],
)
def test_a_released_script_never_changes(script, digest):
    parts = sorted((ROOT / "sql/install" / script).glob("*.sql"))
    assert hashlib.sha256(b"".join(part.read_bytes() for part in parts)).hexdigest() == digest
