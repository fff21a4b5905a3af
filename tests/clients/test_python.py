"""The Python package's Series, by itself and through each driver."""

import asyncio
import pickle

import asyncpg
import numpy as np
import pandas as pd
import psycopg
import pytest
import sqlalchemy as sa
from sqlalchemy.ext.asyncio import create_async_engine

import pg_timewarp.asyncpg
import pg_timewarp.psycopg
import pg_timewarp.sqlalchemy
from pg_timewarp import Series
from pg_timewarp.sqlalchemy import RLESERIES

# Each as the server prints it.
SAMPLES = {
    "[]": Series(),
    "[0*2,2.5,-1e+300,5e-324]": Series([-0.0, 0, 2.5, -1e300, 5e-324]),
    "[1*1099511627775,2]": Series.from_runs([(1, 2**40 - 1), (7, 0), (2, 1)]),
    "[[0,1]*2,[2,5]]": Series(np.array([[0, 1], [0, 1], [2, 5]], np.int16)),
    "[off*2,on]": Series(["off", "off", "on"]),
    r"""["1","é, ]","a\"b\\","NaN","50%'"]""": Series(["1", "é, ]", 'a"b\\', "NaN", "50%'"]),
}


def test_a_series_holds_runs_and_converts():
    series = Series.from_runs([(0, 2), (0, 1), (2.5, 1)])
    assert (len(series), series.runs, series.channels) == (4, [(0, 3), (2.5, 1)], 1)
    assert np.asarray(series).tolist() == list(series) == series.tolist() == [0, 0, 0, 2.5]
    assert series == Series.from_runs([0, 2.5], [3, 1]) == pickle.loads(pickle.dumps(series))
    assert len({series, Series("[0*3, 2.5]"), Series(iter([0, 0, 0, 2.5])), Series([0])}) == 2
    assert len(Series.from_runs([("idle", 10**12)])) == 10**12
    assert np.asarray(Series("AAC")).tolist() == ["A", "A", "C"]
    assert np.asarray(Series([[1, 2]] * 3), np.float32).shape == (3, 2)
    assert Series([[1], [2]]) == Series([1, 2]) != Series(["1", "2"])


@pytest.mark.parametrize(
    "values",
    [[1, None], [np.nan], [1, "a"], [""], [[1, 2], [3]], np.ones((2, 2, 2)), np.ones((2, 256)), 5,
     "[1,,2]", np.ma.array([1, 2], mask=[0, 1]), [1j], np.array(["2024-01-01"], "M8[D]")],
)  # fmt: skip
def test_what_is_no_series_is_refused(values):
    with pytest.raises((ValueError, TypeError)):
        Series(values)


@pytest.mark.parametrize("length", [-1, 1.5, 2**40 + 1])
def test_bad_lengths_are_refused(length):
    with pytest.raises(ValueError, match="length"):
        Series.from_runs([(1, length)])


@pytest.mark.parametrize("encoding", ["UTF8", "LATIN1"])
def test_psycopg(db, encoding):
    db.execute(f"SET client_encoding = {encoding}")
    pg_timewarp.psycopg.register(db)
    for text, series in SAMPLES.items():
        for mark in "stb":
            query = f"SELECT %{mark}::text, %s::rleseries, ARRAY[%{mark}]"
            for binary in (False, True):
                row = db.execute(query, [series, text, series], binary=binary).fetchone()
                assert row == (text, series, [series])
    assert db.execute("SELECT dtw(%s, %s)", [Series([0, 3]), Series([0, 0, 7])]).fetchone() == (4,)

    db.execute("CREATE TABLE t (s rleseries)")
    rows = [(series,) for series in SAMPLES.values()] + [(None,)]
    for form in ("text", "binary"):
        with db.cursor().copy(f"COPY t FROM STDIN (FORMAT {form})") as copy:
            for row in rows:
                copy.write_row(row)
        with db.cursor().copy(
            f"COPY (DELETE FROM t RETURNING s) TO STDOUT (FORMAT {form})"
        ) as copy:
            copy.set_types(["rleseries"])
            assert list(copy.rows()) == rows


def test_register_finds_any_schema_and_says_when_there_is_none(create_database):
    name = create_database()
    with psycopg.connect(dbname=name, row_factory=psycopg.rows.dict_row) as db:
        with pytest.raises(psycopg.ProgrammingError, match="CREATE EXTENSION"):
            pg_timewarp.psycopg.register(db)
        db.execute('CREATE SCHEMA "My Ext"; CREATE EXTENSION pg_timewarp SCHEMA "My Ext"')
        db.commit()
        pg_timewarp.psycopg.register(db)
        assert db.info.transaction_status == psycopg.pq.TransactionStatus.IDLE
        assert db.execute("SELECT %s AS s", [Series([1])]).fetchone() == {"s": Series([1])}

    async def use_both():
        async with await psycopg.AsyncConnection.connect(dbname=name) as db:
            await pg_timewarp.psycopg.register_async(db)
            assert await (await db.execute("SELECT %s", [Series([1])])).fetchone() == (Series([1]),)
        async with asyncpg.create_pool(
            database=name, init=pg_timewarp.asyncpg.register, min_size=1
        ) as pool:
            assert await pool.fetchval('SELECT $1::"My Ext".rleseries', [1, 1]) == Series([1, 1])

    asyncio.run(use_both())


def test_asyncpg(db):
    async def use():
        connection = await asyncpg.connect(database=db.info.dbname)
        await pg_timewarp.asyncpg.register(connection)
        await connection.execute("CREATE TABLE t (s rleseries)")
        await connection.copy_records_to_table("t", records=[(s,) for s in SAMPLES.values()])
        assert dict(await connection.fetch("SELECT s::text, s FROM t")) == SAMPLES
        assert await connection.fetchval("SELECT dtw($1, $2)", [0, 3], np.array([0, 7])) == 4
        await connection.close()

    asyncio.run(use())


def use_table(connection):
    table = sa.Table("t", sa.MetaData(), sa.Column("id", sa.Integer), sa.Column("s", RLESERIES))
    table.create(connection)
    rows = [[0, 0, 5], np.array([1, 6]), Series([9]), None]
    connection.execute(table.insert(), [{"id": id, "s": s} for id, s in enumerate(rows)])
    table = sa.Table("t", sa.MetaData(), autoload_with=connection)
    s = table.c.s
    assert isinstance(s.type, RLESERIES)
    nearest = sa.select(s).order_by(s.dtw([1, 1, 6], band=1, metric="absolute")).limit(2)
    assert connection.scalars(nearest).all() == [Series([1, 6]), Series([0, 0, 5])]
    assert "DtwTopK" in str(
        connection.exec_driver_sql(
            f"EXPLAIN {nearest.compile(connection, compile_kwargs={'literal_binds': True})}"
        ).all()
    )
    distances = [s.dtw(s), s.adtw([0, 5], 2), s.msm([0, 5], cost=3), s.frechet([1, 7])]
    distances += [s.dtw_substring([4]), s.eddc([0, 5], costs={"cont": 0.5}), s.lcss([0, 5])]
    assert connection.execute(sa.select(*distances).where(s == [0, 0, 5])).one() == (
        *(0, 2, 3, 2, 1, 0.5, 0),
    )
    for series in SAMPLES.values():
        assert connection.scalar(sa.select(sa.cast(series, RLESERIES))) == series


@pytest.mark.parametrize("is_registered", [False, True])
def test_sqlalchemy(db, is_registered):
    plain = sa.text("SELECT '[1*2]'::rleseries")
    expected = Series([1, 1]) if is_registered else "[1*2]"
    engine = sa.create_engine(f"postgresql+psycopg:///{db.info.dbname}")
    if is_registered:
        pg_timewarp.sqlalchemy.register(engine)
    with engine.connect() as connection:
        use_table(connection)
        assert connection.scalar(plain) == expected
    engine.dispose()

    async def use(driver):
        engine = create_async_engine(f"postgresql+{driver}:///{db.info.dbname}")
        if is_registered:
            pg_timewarp.sqlalchemy.register(engine.sync_engine)
        async with engine.connect() as connection:
            await connection.run_sync(use_table)
            assert await connection.scalar(plain) == expected
        await engine.dispose()

    for driver in ("asyncpg", "psycopg"):
        asyncio.run(use(driver))


def test_pandas(db):
    engine = sa.create_engine(f"postgresql+psycopg:///{db.info.dbname}")
    pg_timewarp.sqlalchemy.register(engine)
    frame = pd.DataFrame(
        {"id": [1, 2, 3, 4], "s": [[1, 1], np.array([2.5, 3]), Series([4, 4]), None]}
    )
    frame.to_sql("t", engine, index=False, dtype={"s": RLESERIES})
    expected = [Series([1, 1]), Series([2.5, 3]), Series([4, 4]), None]
    read = pd.read_sql_table("t", engine)
    assert read.s.tolist() == pd.read_sql("TABLE t", engine).s.tolist() == expected
    read.to_sql("t", engine, index=False, if_exists="append")
    assert db.execute("SELECT count(s), count(DISTINCT s) FROM t").fetchone() == (6, 3)
    engine.dispose()
