"""Tracked distances across connections, cancels and limits."""

import time

import psycopg
import pytest

WAVE = "(SELECT rle_agg(sin(i / 7.0 + {}) ORDER BY i) FROM generate_series(1, {}) AS i)"
IS_RIGHT = "SELECT abs(d - dtw(reference, s)) <= 1e-9 * d FROM t"


def one(db, query):
    return db.execute(query).fetchone()


def track(db, reference, series):
    db.execute(f"CREATE TABLE t AS SELECT {reference} AS reference, {series} AS s")
    db.execute("SELECT dtw_track('t', 's', 'd', reference_column => 'reference')")


def append_from_new_connection(db):
    with psycopg.connect(dbname=db.info.dbname, autocommit=True) as other:
        other.execute("UPDATE t SET s = rle_append(s, 0.25)")
        return one(other, "SELECT appends, recomputes, cells FROM dtw_stats()")


def test_new_connection_appends_one_column(db):
    track(db, WAVE.format(0, 1000), WAVE.format(1, 2000))
    assert append_from_new_connection(db) == (1, 0, 1000)
    db.execute("UPDATE t SET s = rle_splice(s, 500, 1, '[2]')")
    assert append_from_new_connection(db) == (1, 0, 1000)

    # After several edits in a row, the first append also catches up from the earliest of them.
    for place in (1500, 1490, 1510):
        db.execute(f"UPDATE t SET s = rle_splice(s, {place}, 1, '[2]')")
    appends, recomputes, cells = append_from_new_connection(db)
    assert (appends, recomputes) == (1, 0)
    assert 1000 < cells < 600 * 1000
    assert append_from_new_connection(db) == (1, 0, 1000)
    assert one(db, IS_RIGHT) == (True,)


def test_cancel_in_mid_update(db):
    track(db, WAVE.format(0, 5000), WAVE.format(1, 1000))
    db.execute(f"CREATE TABLE more AS SELECT {WAVE.format(2, 200_000)} AS more")
    before = one(db, "SELECT d, d_state FROM t")
    db.execute("SET statement_timeout = 100")
    start = time.monotonic()
    with pytest.raises(psycopg.errors.QueryCanceled):
        db.execute("UPDATE t SET s = s || more || more || more || more FROM more")
    assert time.monotonic() - start < 5
    db.execute("RESET statement_timeout")
    assert one(db, "SELECT d, d_state FROM t") == before
    for place in (900, 910, 890):
        db.execute(f"UPDATE t SET s = rle_splice(s, {place}, 1, '[2]')")
        assert one(db, IS_RIGHT) == (True,)


def test_stored_pieces_do_not_drift(db):
    track(db, "'[0.1*1000000000,0.7*3,1.3*500000000]'::rleseries", "'[0.2]'::rleseries")
    db.execute("SET timewarp.cache_size = 0")
    db.execute("""DO $$ BEGIN FOR i IN 1..1500 LOOP
                      UPDATE t SET s = rle_append(s, sin(i), 1 + i * 7919 % 1000003);
                  END LOOP; END $$""")
    assert one(db, "SELECT appends FROM dtw_stats()") == (1500,)
    assert one(db, IS_RIGHT) == (True,)


def test_little_memory_means_fewer_checkpoints(db):
    db.execute("SET timewarp.max_memory = '512kB'")
    track(db, WAVE.format(0, 3000), WAVE.format(1, 3000))
    for place in (900, 2000, 100):
        db.execute(f"UPDATE t SET s = rle_splice(s, {place}, 1, '[2]')")
        assert one(db, IS_RIGHT) == (True,)
    assert 0 < one(db, "SELECT cache_bytes FROM dtw_stats()")[0] <= 512 * 1024


def test_bulk_load_leaves_the_cache_alone(db):
    track(db, "'[1,2]'::rleseries", "'[1]'::rleseries")
    db.execute("INSERT INTO t SELECT '[1]', ARRAY[i] FROM generate_series(1, 1000) AS i")
    assert one(db, "SELECT recomputes, cache_entries FROM dtw_stats()") == (1001, 17)
