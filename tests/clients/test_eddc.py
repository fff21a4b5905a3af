"""The edit distances against fuzzystrmatch, on real repeat maps, and at their limits."""

import json
import random
import threading
import time

import psycopg
import pytest

MAP_COSTS = json.dumps({"ins": 20, "del": 20, "dup": 1, "cont": 1, "mut": 5})
EXAMPLE = "examples/repeat_maps.sql"


def scalar(db, query, *parameters):
    return db.execute(query, parameters or None).fetchone()[0]


def random_map(length, seed):
    return "".join(random.Random(seed).choices("abcdefgh", k=length))


def example_rows(psql, query, *options):
    """The rows of a query that follows the example in the same session."""
    output = psql("-At", *options, "-f", EXAMPLE, "-c", r"\echo RESULT", "-c", query)
    return [line.split("|") for line in output.split("RESULT\n")[1].splitlines()]


def replay(db, source, target, costs):
    """Applies the script to the source, and gives the result and the total cost."""
    string, total = list(source), 0
    query = "SELECT * FROM eddc_script(rle_from_text(%s), rle_from_text(%s), %s)"
    for _, op, pos, label, cost in db.execute(query, (source, target, costs)):
        old, new = {
            "ins": ([], [label]),
            "del": ([label], []),
            "mut": (string[pos - 1 : pos], [label]),
            "dup": ([label], [label, label]),
            "cont": ([label, label], [label]),
        }[op]
        assert string[pos - 1 : pos - 1 + len(old)] == old
        string[pos - 1 : pos - 1 + len(old)] = new
        total += cost
    return "".join(string), total


def test_unit_costs_are_levenshtein(db):
    db.execute("CREATE EXTENSION fuzzystrmatch")
    words = [random_map(length, length) for length in (0, 1, 2, 3, 5, 9, 30, 63, 64, 70)]
    rows = db.execute(
        """SELECT levenshtein(a, b), rle_edit_distance(s, t), eddc(s, t),
                  eddc(s, t, method => 'basic'), eddc(s, t, method => 'matrix'),
                  eddc(s, t, method => 'discrete')
           FROM unnest(%(words)s::text[]) a, unnest(%(words)s::text[]) b,
                rle_from_text(a) s, rle_from_text(b) t""",
        {"words": words},
    ).fetchall()
    assert len(rows) == 100
    assert [row for row in rows if len(set(row)) > 1] == []


def test_the_example_finds_each_descendants_founder(psql):
    rows = example_rows(psql, "TABLE relatives")
    assert len(rows) == 12
    for name, relative, distance in rows:
        assert relative.split("-")[0] == name.split("-")[0]
        assert distance == "6"  # one duplication and one mutation


def test_the_example_ends_with_the_three_families(psql):
    rows = example_rows(psql, "SELECT name, cluster, is_medoid FROM families")
    assert len({(name.split("-")[0], cluster) for name, cluster, _ in rows}) == 3
    assert sorted(name for name, _, is_medoid in rows if is_medoid == "t") == [
        "north",
        "south",
        "west",
    ]


def test_the_example_reads_words_and_costs(psql, tmp_path):
    path = tmp_path / "it's a file.tsv"
    path.write_bytes(b"one\tNI HD HD\r\n\r\ntwo\tNI HD\r\nthree\tNG\n")
    options = ["-v", f"file={path}", "-v", 'costs={"cont": 0.5}']
    assert example_rows(psql, "TABLE relatives ORDER BY name", *options) == [
        ["one", "two", "0.5"],
        ["three", "two", "2"],
        ["two", "one", "1"],
    ]


def test_the_example_on_the_vps53_alleles(db, psql, data):
    path = data("minisat/VPS53_maps.tsv")
    maps = dict(line.split("\t") for line in path.read_text().splitlines())
    query = "SELECT *, (SELECT relative FROM relatives WHERE name = source) FROM distances"
    rows = example_rows(psql, query, "-v", f"file={path}")
    distance = {(source, target): float(value) for source, target, value, _ in rows}
    assert len(distance) == 89 * 89
    for (a, b), value in distance.items():
        assert value == distance[b, a]
        assert (value == 0) == (maps[a] == maps[b])
    for name, relative in {(row[0], row[3]) for row in rows}:
        assert distance[name, relative] == min(distance[name, b] for b in maps if b != name)
    for a, b in random.Random(1).sample(sorted(distance), 12):
        basic = "SELECT eddc(rle_from_text(%s), rle_from_text(%s), %s, 'basic')"
        assert scalar(db, basic, maps[a], maps[b], MAP_COSTS) == distance[a, b]
        assert replay(db, maps[a], maps[b], MAP_COSTS) == (maps[b], distance[a, b])


def test_length_2000_fits_and_ten_times_that_is_refused(db):
    source = random_map(2000, 1)
    target = source[:700] + source[699:]
    query = "SELECT eddc(%s::rleseries, %s::rleseries, %s)"
    assert scalar(db, query, source, target, MAP_COSTS) == 1
    with pytest.raises(psycopg.errors.ProgramLimitExceeded, match=r"would need [\d.]+ ?GB"):
        scalar(db, query, source * 10, target * 10, MAP_COSTS)


@pytest.mark.parametrize(
    "call",
    [
        *(f"eddc(a, b, costs, '{method}')" for method in ("basic", "matrix", "runs", "discrete")),
        "eddc('[a*1000000]', '[b*1000000]', costs)",
        "eddc_script(a, b, costs)",
        "rle_edit_distance('[a*3000000]', '[b*3000000]')",
        "rle_edit_distance('[a*3000000]', '[b*3000000]', costs)",
    ],
)
def test_a_long_call_can_be_cancelled(db, call):
    query = f"SELECT {call} FROM (VALUES (%s::rleseries, %s::rleseries, %s::jsonb)) t (a, b, costs)"
    db.execute("SET timewarp.max_memory = '2GB'")
    timer = threading.Timer(0.2, db.cancel)
    start = time.monotonic()
    timer.start()
    with pytest.raises(psycopg.errors.QueryCanceled):
        scalar(db, query, random_map(1800, 1), random_map(1800, 2), MAP_COSTS)
    timer.join()
    assert time.monotonic() - start < 2
    assert scalar(db, "SELECT eddc('ab', 'abb', %s)", MAP_COSTS) == 1
