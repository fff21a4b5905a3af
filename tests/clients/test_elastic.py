"""Channels and the other elastic distances: published counts, other libraries, and pruning."""

import csv

import numpy as np
import pytest
from test_ucr import load

CORRECT = """
SELECT count(*) FROM test WHERE class = (SELECT class FROM train ORDER BY {distance}, id LIMIT 1)
"""
UEA = ["BasicMotions", "ERing", "Epilepsy", "JapaneseVowels", "Libras", "PenDigits", "RacketSports"]
UCR = ["ItalyPowerDemand", "ECG200", "GunPoint", "CBF", "OSULeaf", "SmallKitchenAppliances"]


def correct(db, distance):
    return db.execute(CORRECT.format(distance=distance)).fetchone()[0]


def published(path, name):
    with path.open() as file:
        return [row for row in csv.DictReader(file) if row["name"] == name]


@pytest.mark.parametrize("name", UEA)
def test_published_counts_with_channels(db, data, name):
    (row,) = published(data("uea/published.csv"), name)
    for table in ("train", "test"):
        db.execute("CREATE TEMP TABLE lines (id int, class text, parts rleseries[])")
        with db.cursor().copy("COPY lines FROM STDIN") as copy:
            lines = data(f"uea/{name}_{table.upper()}.tsv").read_text().splitlines()
            for number, line in enumerate(lines):
                label, *channels = line.split("\t")
                copy.write_row([number, label, [f"[{channel}]" for channel in channels]])
        db.execute(f"CREATE TABLE {table} AS SELECT *, rle_zip(VARIADIC parts) s FROM lines")
        db.execute("DROP TABLE lines; SET jit = off")
    assert correct(db, "dtw(test.s, train.s)") == int(row["correct_dtw_d"])
    if name != "PenDigits":  # Nothing prunes a sum, and it has 26 million pairs.
        channels = range(1, int(row["channels"]) + 1)
        apart = "+".join(f"dtw(test.parts[{c}], train.parts[{c}])" for c in channels)
        assert correct(db, apart) == int(row["correct_dtw_i"])


@pytest.mark.parametrize("name", UCR)
def test_published_counts_of_msm_and_adtw(db, data, name):
    load(db, "train", data(f"ucr/{name}_TRAIN.tsv"))
    load(db, "test", data(f"ucr/{name}_TEST.tsv"))
    rows = published(data("ucr/published_elastic.csv"), name)
    assert len(rows) == 2
    for row in rows:
        metric = ", 'squared'" if row["measure"] == "adtw" else ""
        distance = f"{row['measure']}(test.s, train.s, {row['parameter']}{metric})"
        assert correct(db, distance) == int(row["correct"])


@pytest.mark.parametrize("channels", [1, 3])
def test_normalized_is_that_of_dtw_python(db, channels):
    from dtw import dtw

    rng = np.random.default_rng(channels)
    for _ in range(30):
        a, b = (rng.normal(size=(rng.integers(2, 60), channels)) for _ in "ab")
        found = db.execute("SELECT dtw_normalized(%s, %s)", [str(a.tolist()), str(b.tolist())])
        assert found.fetchone()[0] == pytest.approx(dtw(a, b).normalizedDistance, rel=1e-12)


@pytest.mark.parametrize(
    "distance",
    ["dtw(s, {q}, 5)", "adtw(s, {q}, 2, band => 5)", "dtw_open({q}, s, 3, 3)",
     "dtw_normalized(s, {q})", "msm(s, {q})", "twe({q}, s)", "erp(s, {q})",
     "lcss(s, {q}, 9)", "frechet(s, {q})"],
)  # fmt: skip
def test_nearest_rows_prune(db, distance):
    db.execute("""
        CREATE TABLE t AS SELECT id, rle_agg(ARRAY[x, y] ORDER BY i) s
        FROM (SELECT id, i, sum(hashint4(id * 100 + i) % 5) OVER w x,
                     sum(hashint4(-id * 100 - i) % 5) OVER w y
              FROM generate_series(1, 500) id, generate_series(1, 60) i
              WINDOW w AS (PARTITION BY id ORDER BY i)) walks GROUP BY id; ANALYZE t""")
    (series,) = db.execute("SELECT s::text FROM t WHERE id = 77").fetchone()
    query = f"SELECT id, {distance.format(q=repr(series))} FROM t ORDER BY 2, 1 LIMIT 5"
    plan = [line for (line,) in db.execute(f"EXPLAIN ANALYZE {query}")]
    assert sum(int(line.split(": ")[1]) for line in plan if "Rows Removed by" in line) > 400
    if distance.startswith(("dtw(", "adtw(")):
        assert any("Envelope Bound" in line and not line.endswith(": 0") for line in plan)
    nearest = db.execute(query).fetchall()
    assert nearest[0] == (77, 0)
    db.execute("SET timewarp.enable_topk = off")
    assert nearest == db.execute(query).fetchall()
