"""1-nearest-neighbour classification in SQL gives the UCR archive's published error counts."""

import csv

import pytest

SETS = ["GunPoint", "ItalyPowerDemand", "OSULeaf", "CBF", "ECG200", "SmallKitchenAppliances"]

WRONG = """
SELECT count(*) FROM test
WHERE class <> (SELECT class FROM train ORDER BY dtw(test.s, train.s, band => %s), id LIMIT 1)
"""


def load(db, table, path):
    db.execute(f"CREATE TABLE {table} (id int, class float8, s rleseries)")
    with db.cursor().copy(f"COPY {table} FROM STDIN") as copy:
        for number, line in enumerate(path.read_text().splitlines()):
            label, values = line.split("\t", 1)
            copy.write_row([number, label, f"[{values}]"])


@pytest.mark.parametrize("name", SETS)
def test_published_error_counts(db, data, name):
    with data("ucr/published.csv").open() as file:
        published = {row["name"]: row for row in csv.DictReader(file)}
    assert list(published) == SETS
    row = published[name]
    load(db, "train", data(f"ucr/{name}_TRAIN.tsv"))
    load(db, "test", data(f"ucr/{name}_TEST.tsv"))
    assert db.execute(WRONG, [None]).fetchone()[0] == int(row["wrong_no_band"])
    assert db.execute(WRONG, [int(row["band"])]).fetchone()[0] == int(row["wrong_with_band"])
