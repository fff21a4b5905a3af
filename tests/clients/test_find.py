"""dtw_find on real recordings, beside dtw-python, and its distances under ORDER BY ... LIMIT."""

import numpy as np
import pytest
from plug_logs import held_each_second, stretches_above

BOIL = "[0*20, 2600*100, 0*20]"


@pytest.mark.parametrize("cutoff", [300, 400, 500, 600, 700, 800])
def test_the_kettles_boils(db, data, cutoff):
    watts = held_each_second(data("telemetry/tracebase_kettle.csv"))
    boils = stretches_above(watts, 1000)
    assert len(boils) == 41
    query = f"SELECT * FROM dtw_find('{BOIL}', %b::float8[]::rleseries, 8, cutoff => %s)"
    found = db.execute(query, [watts.tolist(), cutoff]).fetchall()
    held = [
        [boil for boil in boils if start <= boil[0] and boil[1] <= end] for start, end, _ in found
    ]
    assert all(len(inside) == 1 for inside in held)
    assert len({inside[0] for inside in held}) == len(found) >= 39


def test_one_beat_finds_the_others(db, data):
    ecg = np.loadtxt(data("signal/mitbih_100_MLII.csv"), skiprows=1)
    beats = (
        np.loadtxt(data("signal/mitbih_100_beats.csv"), delimiter=",", skiprows=1, usecols=0) + 1
    )
    assert len(beats) == 2273
    query = """SELECT start_pos, end_pos FROM (SELECT %b::float8[]::rleseries) ecg (s),
                   dtw_find(rle_slice(s, %s, 260), s, stretch => 2, cutoff => 50)"""
    found = np.array(db.execute(query, [ecg.tolist(), int(beats[10]) - 100]).fetchall())
    first = np.searchsorted(beats, found[:, 0])
    beats_held = np.searchsorted(beats, found[:, 1], side="right") - first
    assert beats_held.max() == 1
    assert len(set(first[beats_held == 1])) >= 2265
    assert (beats_held == 0).sum() <= 2


@pytest.mark.parametrize(("stretch", "steps"), [(2, "asymmetricP1"), (3, "asymmetricP05")])
@pytest.mark.parametrize(
    ("metric", "theirs"), [("squared", "sqeuclidean"), ("absolute", "cityblock")]
)
def test_totals_are_those_of_dtw_python(db, stretch, steps, metric, theirs):
    from dtw import dtw

    rng = np.random.default_rng(stretch)
    for _ in range(40):
        pattern = rng.normal(size=rng.integers(2, 40)).cumsum()
        series = rng.normal(size=rng.integers(40, 400)).cumsum()
        series[0] = 1e6  # dtw-python lets no match start at the first element.
        expected = dtw(pattern, series, theirs, steps, open_begin=True, open_end=True)
        query = "SELECT * FROM dtw_find(%s, %s, %s, metric => %s)"
        arguments = [str(pattern.tolist()), str(series.tolist()), stretch, metric]
        [(_, end, distance)] = db.execute(query, arguments).fetchall()
        assert distance * len(pattern) == pytest.approx(expected.distance, rel=1e-12)
        assert end == expected.index2[-1] + 1


@pytest.mark.parametrize(
    ("distance", "search"),
    [
        ("dtw_find_distance({q}, s, 2)", "dtw_find({q}, s, 2)"),
        ("dtw_shape_distance({q}, s, 3)", "dtw_shape_search({q}, s, 3)"),
    ],
)
def test_distances_prune_and_get_workers(db, distance, search):
    db.execute("""
        CREATE TABLE t AS SELECT id, rle_agg(v ORDER BY i) s
        FROM (SELECT id, i, sum(hashint4(id * 5000 + i) % 9) OVER (PARTITION BY id ORDER BY i) v
              FROM generate_series(1, 400) id, generate_series(1, 1500) i) x GROUP BY id;
        ANALYZE t; SET jit = off""")
    (pattern,) = db.execute("SELECT rle_slice(s, 700, 200)::text FROM t WHERE id = 77").fetchone()
    distance, search = (call.format(q=f"'{pattern}'") for call in (distance, search))
    query = f"SELECT id, {distance} FROM t ORDER BY 2, 1 LIMIT 5"
    plan = "\n".join(line for (line,) in db.execute(f"EXPLAIN ANALYZE {query}"))
    assert "Parallel Custom Scan (DtwTopK)" in plan
    assert int(plan.split("Rows Removed by Cutoff: ")[1].split()[0]) > 300
    nearest = db.execute(query).fetchall()
    assert nearest[0] == (77, 0)
    assert (
        nearest
        == db.execute(f"SELECT id, distance FROM t, {search} ORDER BY 2, 1 LIMIT 5").fetchall()
    )
