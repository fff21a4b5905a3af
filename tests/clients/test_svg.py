"""dtw_svg gives small, well-formed images."""

from xml.etree import ElementTree

import numpy as np
import pytest

SVG = "{http://www.w3.org/2000/svg}"


def draw(db, a, b):
    cast = "%s::text[]::rleseries" if isinstance(a, list) else "%s::rleseries"
    (text,) = db.execute(f"SELECT dtw_svg({cast}, {cast})", [a, b]).fetchone()
    assert len(text) < 32 * 1024 and text.isascii()
    return ElementTree.fromstring(text)


def links(image):
    pairs = image.find(f"{SVG}path").get("d").split("M")[1:]
    return [[float(number) for number in pair.replace("L", " ").split()] for pair in pairs]


def test_links_are_the_path(db):
    # The plot spans x from 100 to 790. The panels span y from 135 up to 25, and 295 up to 185.
    assert links(draw(db, "[0, 1]", "[0, 0, 1]")) == [
        [272.5, 135, 215, 295],
        [272.5, 135, 445, 295],
        [617.5, 25, 675, 185],
    ]


def test_labels_are_escaped(db):
    image = draw(db, ["</text><a>", "é&\"'", "\x01", "a label that is too long"], ["]]>"])
    texts = {text.text for text in image.iter(f"{SVG}text")}
    assert {"</text><a>", "é&\"'", "\ufffd", "a label that…", "]]>"} < texts
    assert {node.tag.removeprefix(SVG) for node in image.iter()} == {
        *("svg", "title", "rect", "path", "g", "text")
    }


@pytest.mark.parametrize(
    "a, b",
    [
        ("[0*100000000000, 5*100000000000]", "[0*30000000000, 4*200000000000, 1]"),
        (str(np.random.default_rng(1).normal(size=5000).tolist()), str(list(range(3000)))),
        ([f"😀{i:012}" for i in range(900)], [f"{'😀' * 20}{i}" for i in range(900)]),
    ],
    ids=["long runs", "noise", "many labels"],
)
def test_size_is_bounded(db, a, b):
    assert 90 <= len(links(draw(db, a, b))) <= 200


def test_empty_and_extreme_series(db):
    assert links(draw(db, "[]", "[1]")) == []
    assert len(links(draw(db, "[-1e308, 1e308]", "[-1e308, 1e308]"))) == 2
