"""dtw_svg gives small, well-formed images."""

from xml.etree import ElementTree

import numpy as np
import pytest
from plug_logs import held_each_second

SVG = "{http://www.w3.org/2000/svg}"


def draw(db, a, b):
    cast = "%s::text[]::rleseries" if isinstance(a, list) else "%s::rleseries"
    (text,) = db.execute(f"SELECT dtw_svg({cast}, {cast})", [a, b]).fetchone()
    assert len(text) < 32 * 1024 and text.isascii()
    return ElementTree.fromstring(text)


def texts(image):
    return [text.text for text in image.iter(f"{SVG}text")]


def links(image, mismatched=False):
    pairs = image.findall(f"{SVG}path")[mismatched].get("d").split("M")[1:]
    return [[float(number) for number in pair.replace("L", " ").split()] for pair in pairs]


def test_links_are_the_path(db):
    # The plot spans x from 100 to 780. The panels span y from 160 up to 50, and 330 up to 220.
    assert links(draw(db, "[0, 1]", "[0*3, 1]")) == [
        [270, 160, 185, 330],
        [270, 160, 355, 330],
        [270, 160, 525, 330],
        [610, 50, 695, 220],
    ]


def test_one_scale_axes_and_the_distance(db):
    image = draw(db, "[0, 1]", "[3, 4]")
    assert links(image) == [[270, 160, 270, 247.5], [610, 132.5, 610, 220]]
    assert texts(image) == [
        *["0", "4", "1", "2"] * 2,
        *("distance 4.2426", "a: length 2", "b: length 2"),
    ]
    assert image.findall(f"{SVG}path")[2].get("d") == "M270.0 160.0 610.0 132.5"


def test_mismatched_labels_are_marked(db):
    image = draw(db, "[a*5000, b, c*4999]", "[a*5000, x, c*4999]")
    assert [round(link[0]) for link in links(image, mismatched=True)] == [440]
    assert "distance 1; red lines join unequal labels" in texts(image)


def test_most_lines_of_two_kettle_days_join_their_boils(db, data):
    watts = held_each_second(data("telemetry/tracebase_kettle.csv"))
    found = links(draw(db, str(watts[:86400].tolist()), str(watts[86400:172800].tolist())))
    assert sum(link[1] < 150 or link[3] < 320 for link in found) > len(found) / 2


def test_labels_are_escaped(db):
    image = draw(db, ["</text><a>", "é&\"'", "\x01", "a label that is too long"], ["]]>"])
    assert {"</text><a>", "é&\"'", "\ufffd", "a label that…", "]]>"} < set(texts(image))
    assert {node.tag.removeprefix(SVG) for node in image.iter()} == {
        *("svg", "title", "rect", "path", "text")
    }


@pytest.mark.parametrize(
    "a, b",
    [
        ("[0*100000000000, 5*100000000000]", "[0*30000000000, 4*200000000000, 1]"),
        (str(np.random.default_rng(1).normal(size=5000).tolist()), str(list(range(3000)))),
        ([f"😀{i:012}" for i in range(900)], [f"{'😀' * 20}{i}" for i in range(900)]),
        (str(np.random.default_rng(1).normal(size=(900, 255)).tolist()),) * 2,
    ],
    ids=["long runs", "noise", "many labels", "channels"],
)
def test_size_is_bounded(db, a, b):
    image = draw(db, a, b)
    assert 80 <= len(links(image) + links(image, mismatched=True)) <= 200


def test_empty_and_extreme_series(db):
    assert links(draw(db, "[]", "[1]")) == []
    assert len(links(draw(db, "[-1e308, 1e308]", "[-1e308, 1e308]"))) == 2
