"""Series as real clients and exports write them."""

import re
import struct

import numpy as np
import psycopg
import pytest
from conftest import ROOT
from psycopg.adapt import Dumper
from psycopg.pq import Format

VALUES = [1.5, 1.5, -2.0, 1e-07, 12345678.25]
TEXT = "[1.5*2,-2,1e-07,12345678.25]"


def as_series(db, value, placeholder="%s", **options):
    return db.execute(f"SELECT {placeholder}::rleseries::text", [value], **options).fetchone()[0]


def receive(db, message):
    """Sends bytes as a binary rleseries parameter."""

    class Message(bytes):
        pass

    class MessageDumper(Dumper):
        format = Format.BINARY
        oid = db.execute("SELECT 'rleseries'::regtype::oid").fetchone()[0]

        def dump(self, value):
            return bytes(value)

    db.adapters.register_dumper(Message, MessageDumper)
    return as_series(db, Message(message), "%b")


@pytest.mark.parametrize("placeholder", ["%s", "%t", "%b"])
@pytest.mark.parametrize("prepare", [False, True])
def test_lists_as_parameters(db, placeholder, prepare):
    for values, text in [
        (VALUES, TEXT),
        ([1, 1, 2], "[1*2,2]"),
        ([70000, 2**40], "[70000,1099511627776]"),
        (["on", "deep sleep"], '[on,"deep sleep"]'),
    ]:
        assert as_series(db, values, placeholder, prepare=prepare) == text


def test_any_labels_pass_through_a_text_array(db):
    assert as_series(db, ["1", "é", "NULL"], "%s::text[]") == '["1","é","NULL"]'


def test_printed_python_values(db):
    for printed in [VALUES, tuple(VALUES), np.array(VALUES).tolist()]:
        assert as_series(db, str(printed)) == TEXT
    assert as_series(db, str((2.5,))) == "[2.5]"
    assert as_series(db, str(["on", "it's", 'say "hi"'])) == '[on,"it\'s","say \\"hi\\""]'
    assert as_series(db, str(np.array(["on", "on", "off"]))) == "[on*2,off]"
    for array in [np.arange(100), np.arange(-50, 50) / 4, np.array([1e10, -1e-10])]:
        assert db.execute("SELECT %s::rleseries::float8[]", [str(array)]).fetchone()[0] == list(
            array
        )


@pytest.mark.parametrize("printed", [str(np.arange(5000.0)), repr(np.arange(3.0))])
def test_lossy_numpy_printing_is_refused_with_the_fix(db, printed):
    with pytest.raises(psycopg.errors.InvalidTextRepresentation) as error:
        as_series(db, printed)
    assert "tolist" in error.value.diag.message_hint


def test_floats_keep_their_bits(db):
    bits = np.random.default_rng(1).integers(0, 2**64, 5000, dtype=np.uint64).view(np.float64)
    values = bits[np.isfinite(bits)].tolist()
    query = "SELECT %b::rleseries::text::rleseries::float8[]"
    assert db.execute(query, [values], binary=True).fetchone()[0] == values


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_csv_through_copy(db, psql, tmp_path, newline):
    rows = ["\ufeffid,s", '1,"[1.5, 1.5]"', "2,[1 2]", '3,"[""a b""*2]"', '4,"AC', 'GT"', "5,"]
    (tmp_path / "in.csv").write_bytes("".join(row + newline for row in rows).encode())
    db.execute("CREATE TABLE t (id int, s rleseries)")
    psql("-c", f"\\copy t FROM '{tmp_path / 'in.csv'}' (FORMAT csv, HEADER)")
    stored = [row[0] for row in db.execute("SELECT s FROM t ORDER BY id")]
    assert stored == ["[1.5*2]", "[1,2]", '["a b"*2]', "[A,C,G,T]", None]


@pytest.mark.parametrize("form", ["text", "csv", "binary"])
def test_copy_out_and_in(db, psql, tmp_path, form):
    db.execute("CREATE TABLE t (s rleseries); CREATE TABLE u (s rleseries)")
    for text in [TEXT, "[]", "[7*1000000000000]", '["a\\\\b", "\\"", "é\t\n"*3]']:
        db.execute("INSERT INTO t VALUES (%s)", [text])
    file = f"'{tmp_path / 'copy'}' (FORMAT {form})"
    psql("-c", f"\\copy t TO {file}", "-c", f"\\copy u FROM {file}")
    assert db.execute("TABLE u").fetchall() == db.execute("TABLE t").fetchall()


def test_binary_form_is_as_documented(db):
    numbers = struct.pack(">4BI", 1, 1, 1, 0, 5) + np.array(VALUES).astype(">f8").tobytes()
    assert receive(db, numbers) == TEXT
    labels = struct.pack(">4BII2sI2sIIqIq", 1, 1, 2, 1, 2, 2, b"on", 2, "é".encode(), 2, 1, 3, 0, 1)
    assert receive(db, labels) == '["é"*3,on]'
    assert db.execute("SELECT %s::rleseries", ['["é"*3,on]'], binary=True).fetchone()[0] == labels


@pytest.mark.parametrize(
    "message, sqlstate",
    [
        (b"", "22P03"),
        (struct.pack(">4BI", 2, 1, 0, 0, 0), "22P03"),
        (struct.pack(">4BId", 1, 1, 1, 0, 2**32 - 1, 1), "22P03"),
        (struct.pack(">4BIdq", 1, 1, 1, 1, 1, 1, 0), "22P03"),
        (struct.pack(">4BIIsII", 1, 1, 2, 0, 1, 1, b"a", 1, 1), "22P03"),
        (struct.pack(">4BIIsII", 1, 1, 2, 0, 1, 1, b"\xff", 1, 0), "22021"),
        (struct.pack(">4BId", 1, 1, 1, 0, 1, float("nan")), "22003"),
        (struct.pack(">4BIdq", 1, 1, 1, 1, 1, 1, 2**62), "54000"),
    ],
)
def test_bad_binary_input(db, message, sqlstate):
    with pytest.raises(psycopg.Error) as error:
        receive(db, message)
    assert error.value.sqlstate == sqlstate


def test_binary_samples_of_version_1_are_read(db):
    sample = re.compile(r"\('(.*)',\s+'\\x\w+',\s+'\\x(\w+)'\)")
    samples = sample.findall((ROOT / "sql/format_v1.sql").read_text("utf-8"))
    assert len(samples) >= 8
    for printed, wire in samples:
        assert receive(db, bytes.fromhex(wire)) == printed
