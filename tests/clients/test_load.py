"""timewarp-load: files as people save them, and files that it must refuse."""

import gzip
import subprocess
from datetime import UTC, datetime

import numpy as np
import pytest

from pg_timewarp.load.command import main

CLEAN = "time,room,value\n2024-03-04 07:00:00,Küche,1250.5\n2024-03-14 19:30:05,hall,-0.25\n"
READINGS = [
    (datetime(2024, 3, 4, 7, tzinfo=UTC), "Küche", 1250.5),
    (datetime(2024, 3, 14, 19, 30, 5, tzinfo=UTC), "hall", -0.25),
]


@pytest.fixture
def load(db, tmp_path):
    """load(kind, text or bytes, *options) gives the rows of the table t, or the message."""

    def run(kind, content, *options):
        path = tmp_path / "a file"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        try:
            main([kind, str(path), "--table=t", "--time-zone=UTC", "-d", db.info.dbname, *options])
        except SystemExit as stop:
            assert "--append" in str(stop) + str(options) or not columns(db)
            return stop.code
        return db.execute("TABLE t").fetchall()

    return run


def columns(db):
    query = """SELECT attname, atttypid::regtype::text FROM pg_attribute
               WHERE attrelid = to_regclass('t') AND attnum > 0 ORDER BY attnum"""
    return dict(db.execute(query).fetchall())


def with_times(first, second):
    return CLEAN.replace("2024-03-04 07:00:00", first).replace("2024-03-14 19:30:05", second)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        gzip.compress(CLEAN.encode()),
        *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r").rstrip(),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ",").replace("1250", "1.250"),
        CLEAN.replace("-0.25", "(0.25)"),
        "sep=|\n" + CLEAN.replace(",", " | "),
        CLEAN.replace("1250.5", '"1,250.5"').replace("-0.25", "\u22122.5E-1"),
        "My log,,\nDevice,A 12,\n\n# a note\n"
        + CLEAN.replace("value\n", "value\n,,W\n,,\n")
        + ",,\n",
        CLEAN.replace("time,room,value", '"Time", "ROOM" ,Value,'),
        CLEAN.replace(".5\n", ".5\ntime,room,value\n"),
        CLEAN.replace("time,room,value\n", ""),
        with_times("04/03/2024 07:00", "14/03/2024 19:30:05"),
        with_times("3/4/24 7:00 AM", "3/14/24 7:30:05 pm"),
        with_times("4.3.2024 07:00", "14.03.2024 19:30:05"),
        with_times("2024-03-04T08:00:00+01:00", "2024-03-14t19:30:05.000z"),
        with_times("2024/03/04 02:00 -0500", "2024-03-14 20:30:05 CET"),
        with_times('"Mon, 04 Mar 2024 07:00:00 GMT"', '"March 14, 2024 8:30:05 PM +01:00"'),
        with_times("20240304070000", "20240314T193005Z"),
        with_times("1709535600", "1710444605.0"),
        with_times("1709535600000", "1710444605000000000"),
    ],
)
def test_readings_as_people_save_them(db, load, content):
    assert load("readings", content) == READINGS
    assert list(columns(db).values()) == ["timestamp with time zone", "text", "double precision"]
    assert list(columns(db))[0] == "time"


@pytest.mark.parametrize(
    ("content", "message", "option"),
    [
        (
            with_times("04/03/2024 07:00", "04/03/2024 07:00"),
            "line 2: the order",
            "--date-order=dmy",
        ),
        (with_times("45355.2916666667", "45365.8125"), "line 2: the time", "--epoch=excel"),
        (
            "time;room;value\n2024-03-04 07:00;Küche;1,250\n",
            "line 2: '1,250' is ambiguous",
            "--decimal=,",
        ),
        (
            CLEAN.replace("hall", "кухня").encode("cp1251", "ignore"),
            "code page",
            "--encoding=cp1251",
        ),
        (CLEAN.replace("-0.25", "ERR"), "line 3: 'ERR' is not a number", "--text=value"),
    ],
)
def test_an_ambiguous_file_names_the_option_that_settles_it(load, content, message, option):
    said = load("readings", content)
    assert message in said and option.split("=")[0] in said
    assert load("readings", content, option)[0][0] == READINGS[0][0]


@pytest.mark.parametrize(
    ("kind", "content", "message"),
    [
        ("readings", "", "empty"),
        ("readings", "time,value\n", "no readings"),
        ("readings", CLEAN + "\n2024-02-30 10:00:00,hall,1\n", "line 5: date/time field"),
        ("readings", CLEAN + "Total,,1250.25\n", "line 4: 'Total' is not a date"),
        ("readings", with_times("2024-03-0x 07:00", "2024-03-14") + "2024-03-15,a,1\n", "line 2"),
        ("readings", CLEAN + "2024-03-15,hall,1,2\n", "line 4: there are 4 cells"),
        ("readings", CLEAN + '2024-03-15,"hall,1\n2024-03-16,hall,1\n', "line 4: a quote"),
        ("readings", CLEAN + '2024-03-15,hall,"1,5"\n', "line 4: '1,5' is not a number with"),
        ("readings", with_times("13/01/2024", "01/13/2024"), "line 3"),
        ("readings", CLEAN.encode() + b"2024-03-15,\xff,1\n", "line 4: this is not text"),
        ("readings", gzip.compress(CLEAN.encode())[:-12], "damaged"),
        ("readings", b"PK\3\4", "spreadsheet"),
        ("sequences", "ACGTACGT\n>a\nACGT\n", "line 1: a sequence must follow"),
        ("sequences", ">a\nACGT\nAC>b\n", "line 3: '>' cannot"),
        ("sequences", "@a\nACGT\n+\nIIII\n@b\nACGT\n+\nII\n", "line 5"),
        ("sequences", "nothing here\n", "nothing to load"),
        ("series", "a\t1\t2\nb\t1\tNaN\t3\n", "line 2: element 2 is missing"),
        ("series", "a\t1\t2\nb\t1\t2x\n", "line 2: '2x'"),
        ("series", "a\tAB\nb\nc\tAB\n", "line 2: this line has a name but no series"),
        ("series", "a\t[1,2]\nb\t[1,,2]\n", "line 2: invalid input syntax"),
    ],
)
def test_a_bad_file_loads_nothing(load, kind, content, message):
    assert message in load(kind, content)


def test_types_missing_cells_and_names(db, load):
    header = 'ts,Sensor ID,zip,ok,"x""); DROP TABLE t; --",a,a,50%s,'
    rows = load("readings", f"{header}\n1709535600,7,01234,TRUE,NA,1,on,2\n,8,99999,false,2\n")
    assert rows == [
        (READINGS[0][0], 7, "01234", True, None, 1, "on", 2),
        (None, 8, "99999", False, 2, None, None, None),
    ]
    assert list(columns(db)) == [
        "ts",
        "Sensor ID",
        "zip",
        "ok",
        'x"); DROP TABLE t; --',
        "a",
        "a_2",
        "50%s",
    ]


def test_a_date_and_a_time_of_day_make_one_time(load):
    (row,) = load("readings", "Date;Time;W\n14/03/2024;19:30:05;1,5\n")
    assert row == (READINGS[1][0].date(), READINGS[1][0], 1.5)


def test_append_is_asked_for_and_is_all_or_nothing(db, load):
    assert load("readings", CLEAN, "--append") == READINGS
    assert "give --append" in load("readings", CLEAN)
    db.execute("ALTER TABLE t ADD CHECK (value < 2000)")
    other = "value,room,time\n1,1.50,2024-05-01\n"
    assert "line 3: new row" in load("readings", other + "3000,2,2024-05-02\n", "--append")
    assert [row[1:] for row in load("readings", other, "--append")[2:]] == [("1.50", 1)]


@pytest.mark.parametrize(
    "content",
    [
        ">r1 first\nAACGTTTTTN\n>r2\nNA\n",
        "\ufeffMy reads\r\n; a note\r\n>r1\r\n  1 aacgt\r\n\r\n  6 ttttn\r\n> r2\r\nna",
        gzip.compress(b"@r1 1:N:0\nAACGT\nTTTTN\n+r1\n>IIII\n@IIII\n@r2\nNA\n+\n@+\n"),
    ],
)
def test_sequences(load, content):
    assert load("sequences", content) == [("r1", "[A*2,C,G,T*5,N]"), ("r2", "[N,A]")]


@pytest.mark.parametrize(
    ("content", "first"),
    [
        ("a\tAAb\r\nb\tAB\r\n", "[A*2,b]"),
        ("\ufeffMy maps\n\nName,Map\na,AAb\nb,AB\n", "[A*2,b]"),
        ("a\tNI HD HD\nb\tNG\n", "[NI,HD*2]"),
        ("a\t94\t50\t50\nb\t94\n", "[94,50*2]"),
        ("class;t1;t2;t3\na;0,5;2;NaN\nb;1;2;3\n", "[0.5,2]"),
        ("  a  1.0e+00  2.5e+00\n  b  1  2\n", "[1,2.5]"),
        ("a\t1,2,3.5\t4,5,6\nb\t1,2\t3,4\n", "[[1,4],[2,5],[3.5,6]]"),
        ('id,s\na,"[0*9, 2]"\nb,[1,2]\n', "[0*9,2]"),
    ],
)
def test_series(load, content, first):
    rows = load("series", content)
    assert [name for name, _ in rows] == ["a", "b"] and rows[0][1] == first


def test_real_files_through_the_command(db, data):
    def load(kind, name, table):
        command = ["timewarp-load", kind, "-", "--table", table, "-d", db.info.dbname]
        subprocess.run(command, input=data(name).read_bytes(), check=True)

    load("readings", "telemetry/occupancy.csv", "public.Office")
    assert db.execute("SELECT count(*), sum(value) FROM office").fetchone() == (20_560, 4750)
    load("sequences", "dna/lambda.fa", "phage")
    assert db.execute("SELECT rle_length(series) FROM phage").fetchall() == [(48_502,)]
    load("series", "ucr/GunPoint_TRAIN.tsv", "guns")
    rows = db.execute("SELECT name::float8 || series::float8[] FROM guns").fetchall()
    assert [row for (row,) in rows] == np.loadtxt(data("ucr/GunPoint_TRAIN.tsv")).tolist()
    load("series", "uea/BasicMotions_TRAIN.tsv", "moves")
    shapes = "SELECT DISTINCT rle_length(series), rle_channel_count(series) FROM moves"
    assert db.execute(shapes).fetchall() == [(100, 6)]
