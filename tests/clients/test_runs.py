"""Methods borders and runs on real step-like data, and their response to a cancel."""

import time

import numpy as np
import psycopg
import pytest


def test_methods_and_path_agree_on_plug_power(db, data):
    kettle, lamp = (
        np.loadtxt(data(f"telemetry/tracebase_{name}.csv"), delimiter=",", skiprows=1, usecols=1)
        for name in ("kettle", "lamp")
    )
    db.execute(
        "CREATE TABLE pair AS SELECT %s::rleseries AS a, %s::rleseries AS b",
        [str(kettle[:40000].tolist()), str(lamp[:30000].tolist())],
    )
    for band in (None, 500):
        sums = db.execute(
            "SELECT dtw(a, b, %(band)s, 'squared', method => method)"
            " FROM pair, unnest(enum_range(NULL::dtw_method)) method"
            " UNION ALL SELECT sum(cost) FROM pair, dtw_path(a, b, %(band)s)",
            {"band": band},
        ).fetchall()
        assert sums[0][0] > 0
        assert sums == [sums[0]] * 5


@pytest.mark.parametrize(
    ("runs", "length", "call"),
    [
        (2000, 2500, "dtw(a, b, method => 'borders')"),
        (20000, 200000, "dtw(a, b, method => 'runs')"),
        (20000, 200000, "dtw_path(a, b)"),
    ],
)
def test_a_long_call_can_be_cancelled(db, runs, length, call):
    db.execute(
        "CREATE TABLE stairs AS"
        " SELECT rle_agg(i, 1 + abs(hashint4(i)) %% %(most)s ORDER BY i) AS a,"
        "        rle_agg(i, 1 + abs(hashint4(-i)) %% %(most)s ORDER BY -i) AS b"
        " FROM generate_series(1, %(runs)s::int) i",
        {"runs": runs, "most": 2 * length},
    )
    db.execute("SET statement_timeout = '200ms'")
    start = time.monotonic()
    with pytest.raises(psycopg.errors.QueryCanceled):
        db.execute(f"SELECT {call} FROM stairs")
    # Generous, for a busy machine: running to the end would take far longer.
    assert time.monotonic() - start < 2
