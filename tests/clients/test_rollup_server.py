"""Rollups on a server that others use: rights, other triggers, memory, and real data."""

import uuid

import pytest
from psycopg import errors

ROLLUP = "SELECT rle_rollup('hours', 'readings', 'at', '{watts}', '1 minute', '1 hour', '{device}')"
TABLE = """CREATE TABLE readings (device int, at timestamptz, watts float8);
           CREATE INDEX ON readings (device, at)"""
ADD = "INSERT INTO readings VALUES (1, '2024-01-01 00:02Z', 5)"


def series(db, table="hours"):
    return [row[0] for row in db.execute(f"SELECT series FROM {table} ORDER BY device, start")]


def equals_a_fresh_one(db):
    db.execute(ROLLUP.replace("'hours'", "'fresh'"))
    same = series(db) == series(db, "fresh")
    db.execute("SELECT rle_rollup_drop('fresh')")
    return same


@pytest.fixture
def roles(db):
    """The owner of a source and its rollup, and a role that may only insert readings."""
    owner, writer = (f"{name}_{uuid.uuid4().hex}" for name in ("owner", "writer"))
    db.execute(f"""CREATE ROLE {owner}; CREATE ROLE {writer};
                   GRANT CREATE ON SCHEMA public TO {owner}, {writer}; SET ROLE {owner}; {TABLE};
                   {ROLLUP}; GRANT INSERT ON readings TO {writer}""")
    return owner, writer


def test_a_writer_needs_no_right_on_the_rollup_and_gains_none(db, roles):
    owner, writer = roles
    db.execute("""
        ALTER TABLE hours ADD by_whom text DEFAULT current_user,
                          ADD path text DEFAULT current_setting('search_path')""")
    db.execute(f"SET ROLE {writer}; SET search_path = public, pg_catalog")
    db.execute("CREATE FUNCTION fail(int, int) RETURNS bool RETURN 1 / ($1 - $2) = 0")
    db.execute("CREATE OPERATOR = (FUNCTION = fail, LEFTARG = int, RIGHTARG = int)")
    with db.transaction():
        db.execute(ADD)
        db.execute(ADD)
        after = db.execute("SELECT current_user, current_setting('search_path')").fetchone()
    assert after == (writer, "public, pg_catalog")
    for call in (
        "TABLE hours",
        "SELECT rle_rollup_refresh('hours')",
        "SELECT rle_rollup_drop('hours')",
    ):
        with pytest.raises(errors.InsufficientPrivilege):
            db.execute(call)
    db.execute(f"SET ROLE {owner}")
    found = db.execute("SELECT series, by_whom, path FROM hours").fetchall()
    assert found == [("[5*3]", owner, "pg_catalog, pg_temp")]


def test_the_triggers_serve_no_other_table(db, roles):
    owner, writer = roles
    db.execute(f"{ADD}; SET ROLE {writer}; CREATE TABLE mine (LIKE pg_am)")
    db.execute("""CREATE TRIGGER t AFTER TRUNCATE ON mine
                  WHEN (num_nulls((NULL::hours).start) IS NOT NULL)
                      EXECUTE FUNCTION rle_rollup_trigger()""")
    with pytest.raises(errors.TriggerProtocolViolated):
        db.execute("TRUNCATE mine")
    for arguments in (
        "now(), 1.5::float8",
        "now(), 'x'::text, 1",
        "1, 1.5::float8, 1",
        "now(), 1::float8, 'k'",
    ):
        with pytest.raises(errors.TriggerProtocolViolated):
            db.execute(f"SELECT rle_rollup_note('hours', 'insert', {arguments})")
    # A note of one's own does not keep the next write from being rolled up.
    with db.transaction():
        db.execute("SELECT rle_rollup_note('hours', 'insert', now(), 1::float8, 1)")
        db.execute("INSERT INTO readings VALUES (1, '2024-01-01 00:03Z', 6)")
    db.execute("""CREATE CONSTRAINT TRIGGER d AFTER DELETE ON mine FROM mine FOR EACH ROW
                  WHEN (num_nulls(OLD, 1, 2, 3, 4) IS NULL)
                  EXECUTE FUNCTION rle_rollup_trigger('x', '', '', '', '')""")
    assert db.execute("SELECT rollup::text FROM rle_rollups").fetchall() == [("hours",)]
    db.execute(f"SET ROLE {owner}")
    assert series(db) == ["[5*3,6]"]


def test_a_rollup_shows_no_reading_that_its_owner_cannot_read(db, roles):
    owner, writer = roles
    db.execute(f"{ADD}; GRANT TRIGGER ON readings TO {writer}; SET ROLE {writer}")
    with pytest.raises(errors.InsufficientPrivilege):
        db.execute(ROLLUP.replace("'hours'", "'mine'"))
    db.execute(f"""SET ROLE {owner}; GRANT SELECT ON readings TO {writer};
                   ALTER TABLE readings ENABLE ROW LEVEL SECURITY;
                   CREATE POLICY p ON readings USING (device = 2); SET ROLE {writer}""")
    with pytest.raises(errors.InsufficientPrivilege, match="row-level security"):
        db.execute(ROLLUP.replace("'hours'", "'mine'"))
    db.execute(f"INSERT INTO readings VALUES (2, '2024-01-01 00:00Z', 1); SET ROLE {owner}")
    assert series(db) == ["[5*3]", "[1]"]


def test_the_sources_owner_adds_partitions_under_anothers_rollup(db, roles):
    db.execute("DROP TABLE hours, readings")
    db.execute(TABLE.replace("float8)", "float8) PARTITION BY LIST (device)"))
    db.execute(f"RESET ROLE; {ROLLUP}; SET ROLE {roles[0]}")
    db.execute(f"CREATE TABLE ones PARTITION OF readings FOR VALUES IN (1); {ADD}; RESET ROLE")
    assert series(db) == ["[5*3]"]


def test_writes_from_cascades_and_from_triggers_that_roll_back(db):
    db.execute(f"""
        {TABLE}; {ROLLUP}; CREATE TABLE devices AS SELECT generate_series(1, 3) AS id;
        ALTER TABLE devices ADD PRIMARY KEY (id);
        ALTER TABLE readings ADD FOREIGN KEY (device) REFERENCES devices
            ON DELETE CASCADE ON UPDATE CASCADE;
        CREATE FUNCTION echo() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            BEGIN
                INSERT INTO readings VALUES (NEW.device, NEW.at + '7 minutes', -NEW.watts);
                IF NEW.watts > 20 THEN RAISE 'undone'; END IF;
            EXCEPTION WHEN raise_exception THEN NULL; END;
            IF NEW.watts < 9 THEN INSERT INTO readings VALUES (3, NEW.at + '3 hours', 0); END IF;
            RETURN NEW; END $$;
        CREATE TRIGGER echo BEFORE INSERT ON readings FOR EACH ROW WHEN (NEW.watts > 0)
            EXECUTE FUNCTION echo();
        INSERT INTO readings SELECT 1 + i % 2,
            timestamptz '2024-01-01Z' + i * 37 % 41 * interval '5 min', i
        FROM generate_series(1, 40) i""")
    assert len(series(db)) > 8
    assert equals_a_fresh_one(db)
    db.execute("DELETE FROM devices WHERE id = 1; UPDATE devices SET id = 9 WHERE id = 2")
    assert db.execute("SELECT DISTINCT device FROM hours ORDER BY 1").fetchall() == [(3,), (9,)]
    assert equals_a_fresh_one(db)


@pytest.mark.parametrize("limit", ["1GB", "256kB"])
def test_more_keys_than_the_server_has_locks_or_we_have_memory(db, limit):
    db.execute(f"{TABLE}; {ROLLUP}; {ADD}; SET timewarp.max_memory = '{limit}'")
    db.execute("""INSERT INTO readings SELECT i % 15000, timestamptz '2024-01-01 00:01Z', i
                  FROM generate_series(1, 30000) i""")
    assert series(db)[:3] == ["[22500*2]", "[7501*2,5]", "[7502*2]"]
    assert len(series(db)) == 15000


def test_memory_does_not_follow_the_readings(db):
    db.execute(f"{TABLE}; {ROLLUP}; SET timewarp.max_memory = '1MB'")
    db.execute("""
        CREATE TABLE used (bytes numeric);
        CREATE FUNCTION measure() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
            INSERT INTO public.used SELECT sum(total_bytes) FROM pg_backend_memory_contexts;
            RETURN NULL; END $$;
        CREATE TRIGGER measure AFTER INSERT ON hours FOR EACH ROW EXECUTE FUNCTION measure()""")
    peaks = []
    for device, count in ((1, 4000), (2, 400_000)):
        db.execute(f"""TRUNCATE used; INSERT INTO readings
                       SELECT {device}, timestamptz '2024-01-01Z' + i * interval '1 s', i
                       FROM (SELECT generate_series(1, {count}) i) x""")
        peaks.append(db.execute("SELECT max(bytes) FROM used").fetchone()[0])
    assert peaks[1] - peaks[0] < 1 << 20


def test_one_reading_reads_a_few_rows_and_appends(db):
    db.execute(f"{TABLE}; {ROLLUP}; ANALYZE; {ADD}")
    db.execute("SELECT dtw_track('hours', 'series', 'drift', '[1,2]')")
    db.execute("""INSERT INTO readings SELECT 1, timestamptz '2024-01-01Z' + i * interval '1 s', i
                  FROM generate_series(0, 2999) i; SELECT dtw_stats_reset()""")
    read = """SELECT pg_stat_get_xact_tuples_returned(oid) + pg_stat_get_xact_tuples_fetched(oid)
              FROM pg_class WHERE relname IN ('readings', 'readings_device_at_idx')"""
    with db.transaction():
        before = sum(count for (count,) in db.execute(read))
        db.execute("INSERT INTO readings VALUES (1, '2024-01-01 00:55Z', 1)")
        assert sum(count for (count,) in db.execute(read)) - before < 10
    assert db.execute("SELECT appends, recomputes FROM dtw_stats()").fetchone() == (1, 0)


def test_a_cancel_loses_nothing(db):
    db.execute(f"{TABLE}; {ROLLUP}; {ADD}; SET statement_timeout = '300ms'")
    with pytest.raises(errors.QueryCanceled):
        db.execute("INSERT INTO readings SELECT i, now(), 1 FROM generate_series(1, 40000) i")
    db.execute(f"RESET statement_timeout; {ADD.replace(', 5)', ', 7)')}")
    assert series(db) == ["[6*3]"]


def test_the_kettle_file(db, data):
    db.execute(
        f"SET timezone = 'Europe/Berlin'; {TABLE}; ALTER TABLE readings ALTER device SET DEFAULT 1"
    )
    db.execute("""SELECT rle_rollup('days', 'readings', 'at', '{watts}', '1 s', '1 day', '{device}',
                                    time_zone => 'Europe/Berlin')""")
    with db.cursor().copy("COPY readings (at, watts) FROM STDIN (FORMAT csv, HEADER)") as copy:
        copy.write(data("telemetry/tracebase_kettle.csv").read_bytes())
    days = db.execute("""
        SELECT start::text, series = (SELECT rle_resample(at, watts, '1 s', rle_period(start,
            step, 1, rle_length(series)))
                                      FROM readings)
        FROM days ORDER BY start""").fetchall()
    assert days == [(f"2012-05-{day} 00:00:00+02", True) for day in range(15, 23)]
    # Each second that has readings holds their mean.
    wrong = db.execute("""
        SELECT count(*) FROM (SELECT at, avg(watts) FROM readings GROUP BY at) r
            JOIN days ON start = date_trunc('day', at)
        WHERE rle_during(series, start, step, tstzrange(at, at, '[]')) <> ARRAY[avg]::rleseries""")
    assert wrong.fetchone() == (0,)


def test_a_read_only_transaction_changes_no_rollup(db):
    db.execute(f"{TABLE}; {ROLLUP}; SET default_transaction_read_only = on")
    for function in ("rle_rollup_refresh", "rle_rollup_drop"):
        with pytest.raises(errors.ReadOnlySqlTransaction):
            db.execute(f"SELECT {function}('hours')")
