"""The demo and the sensor walk-through give the answers that their data was made to have."""

import re
import subprocess
from datetime import UTC, date, datetime, timedelta

import pytest
from conftest import ROOT
from plug_logs import held_each_second, stretches_above


def test_demo_from_another_folder_and_its_prompt(tmp_path):
    query = "SELECT 'at the prompt: ' || rle_length(offsets) FROM zones WHERE name ~ 'Lisbon';"
    done = subprocess.run(
        [ROOT / "scripts/demo", "--psql"],
        input=query,
        capture_output=True,
        encoding="utf-8",
        cwd=tmp_path,
    )
    assert done.returncode == 0, done.stderr
    kinds = re.findall(r"^ (\w{3}) \d\d Mar +\| +(\d) ", done.stdout, re.M)
    assert "".join(kind for _, kind in kinds) == "11111221131122"
    assert [day for day, kind in kinds if kind != "1"] == ["Sat", "Sun", "Wed", "Sat", "Sun"]
    assert re.findall(r"Europe/\w+", done.stdout)[:2] == ["Europe/Lisbon", "Europe/London"]
    assert "made up" in done.stdout
    assert f"at the prompt: {(date(2025, 1, 1) - date(1970, 1, 1)).days}" in done.stdout


def test_demo_on_a_file(data):
    command = [ROOT / "scripts/demo", data("telemetry/tracebase_lamp.csv")]
    done = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert "95754 | 2012-05-16 00:00:07+00" in done.stdout and "made up" not in done.stdout


@pytest.mark.parametrize("name", ["sensor_dashboard", "repeat_maps", "genome_reads"])
def test_a_walk_through_runs_twice_and_fails_where_nothing_loads(psql, tmp_path, name):
    script = ["-f", f"examples/{name}.sql"]
    once = psql(*script)
    assert psql(*script, *script) == 2 * once
    (tmp_path / "empty").write_text("\n")
    for file in ("empty", "missing"):
        with pytest.raises(AssertionError, match="nothing was loaded"):
            psql("-v", f"file={tmp_path / file}", *script)


def at(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


@pytest.fixture
def dashboard(db, psql, tmp_path):
    """dashboard(file or its lines, *variables) runs the example."""

    def run(file=None, *variables):
        if isinstance(file, list):
            (tmp_path / "my readings.csv").write_text("\r\n".join(["time,watts", *file]))
            file = tmp_path / "my readings.csv"
        given = [*variables, f"file={file}"] if file else variables
        psql(*(f"--set={one}" for one in given), "-f", "examples/sensor_dashboard.sql")
        db.execute("SET search_path = sensor_dashboard, public; SET timezone = 'UTC'")

    return run


def events(db, view):
    return db.execute(f"SELECT lower(during), upper(during) FROM {view} ORDER BY 1").fetchall()


def test_sensor_dashboard_twice(db, dashboard):
    dashboard()
    dashboard()
    db.execute("SET ROLE dashboard")
    assert db.execute("SELECT time FROM alerts").fetchall() == [(at("2024-03-13"),)]
    # Boils of four minutes, the first at 07:00: two on a working day, and four on the others. Those
    # of the tenth day are weak and slow.
    pulses = events(db, "pulses")
    assert abs(pulses[0][0] - at("2024-03-04 07:00")) < timedelta(seconds=25)
    minutes = [round((off - on) / timedelta(minutes=1)) for on, off in pulses]
    assert minutes == [4] * 22 + [6] * 2 + [4] * 12
    assert len(events(db, "lookalikes")) == 34
    assert db.execute("SELECT min(value), max(value) FROM chart").fetchone() == (0, 2200)
    assert db.execute("SELECT has_table_privilege('days', 'SELECT, UPDATE')").fetchone() == (False,)


@pytest.mark.parametrize(
    ("device", "on_above", "count", "alike"),
    [("kettle", 1000, 41, 35), ("fridge", 45, 96, 90), ("lamp", 20, 4, 2)],
)
def test_sensor_dashboard_on_real_plugs(db, dashboard, data, device, on_above, count, alike):
    path = data(f"telemetry/tracebase_{device}.csv")
    dashboard(path)
    (first,) = db.execute("SELECT min(taken) FROM readings").fetchone()
    truth = [
        (first + timedelta(seconds=int(on) - 1), first + timedelta(seconds=int(off)))
        for on, off in stretches_above(held_each_second(path), on_above)
    ]
    pulses = events(db, "pulses")
    assert len(pulses) == len(truth) == count
    for found, true in zip(pulses, truth, strict=True):
        assert max(abs(found[0] - true[0]), abs(found[1] - true[1])) <= timedelta(seconds=6)
    lookalikes = events(db, "lookalikes")
    assert len(lookalikes) >= alike
    assert all(any(a <= on and off <= b for on, off in truth) for a, b in lookalikes)


def test_sensor_dashboard_on_a_log_of_changes(db, dashboard):
    times = ["2012-05-03 07:00", "2012-05-03 07:02", "2012-05-04 07:00", "2012-05-04 07:02"]
    dashboard([f"{time},{watts}" for time, watts in zip(times, [2600, 0] * 2, strict=True)])
    on, off, on_again, off_again = map(at, times)
    assert events(db, "pulses") == [(on, off), (on_again, off_again)]
    assert db.execute("SELECT * FROM chart ORDER BY time").fetchall() == [
        (on, 2600),
        (off, 0),
        (at("2012-05-03 23:59:59"), 0),
        (at("2012-05-04"), 0),
        (on_again, 2600),
        (off_again, 0),
    ]


def test_sensor_dashboard_on_a_lamp(db, dashboard):
    dashboard(["2012-05-16 00:00:07,0", "2012-05-16 20:00:00,40", "2012-05-16 22:00:00,0"])
    assert events(db, "pulses") == [(at("2012-05-16 20:00"), at("2012-05-16 22:00"))]


def test_sensor_dashboard_asks_for_the_order_of_day_and_month(db, dashboard):
    lines = ["03/05/2012 06:47:31,2600", "03/05/2012 06:48:40,0"]
    with pytest.raises(AssertionError, match=r"(?s)ambiguous.*--date-order dmy"):
        dashboard(lines)
    dashboard(lines, "dates=DMY")
    assert events(db, "pulses") == [(at("2012-05-03 06:47:31"), at("2012-05-03 06:48:40"))]


def test_sensor_dashboard_with_a_step(db, dashboard):
    lines = ["2024-01-01 00:00:10,1", "2024-01-01 06:00:00,50", "2024-01-01 06:00:00,48"]
    lines += ["2024-01-01 06:00:30,", "2024-01-01 06:01:00.5,0", "2024-01-02 12:00:00,20"]
    dashboard(lines, "step=10")
    assert db.execute("SELECT series FROM days ORDER BY start").fetchall() == [
        ("[0*21600,50*60,0*64740]",),
        ("[0*43200,20]",),
    ]
