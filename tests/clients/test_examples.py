"""The demo and the sensor walk-through give the answers that their data was made to have."""

import subprocess
from datetime import date, datetime, timedelta

from conftest import ROOT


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
    nearest = [line.split()[0] for line in done.stdout.splitlines() if "▁" in line]
    assert nearest[:2] == ["Europe/Lisbon", "Europe/London"]
    assert f"at the prompt: {(date(2025, 1, 1) - date(1970, 1, 1)).days}" in done.stdout


def test_sensor_dashboard(db, psql):
    psql("-f", "examples/sensor_dashboard.sql")
    db.execute("DELETE FROM days WHERE day = '2024-03-11'; SET ROLE dashboard")
    assert db.execute("SELECT day FROM alerts").fetchall() == [(date(2024, 3, 10),)]
    # Three boils of four minutes on each of the six good days, the first at 07:00.
    pulses = db.execute("TABLE pulses ORDER BY 1").fetchall()
    assert len(pulses) == 18
    assert abs(pulses[0][0] - datetime(2024, 3, 4, 7)) < timedelta(seconds=25)
    assert all(abs(off - on - timedelta(minutes=4)) < timedelta(seconds=25) for on, off in pulses)
    assert db.execute("SELECT count(*) FROM pictures WHERE svg ^@ '<svg'").fetchone() == (7,)
    assert db.execute("SELECT has_table_privilege('days', 'SELECT, UPDATE')").fetchone() == (False,)


def test_sensor_dashboard_on_a_file(db, psql, tmp_path):
    rows = [
        "time,watts",
        "2024-01-01 00:00:10,1",
        "2024-01-01 06:00:00,50",
        "2024-01-01 06:00:00,48",
    ]
    rows += ["2024-01-01 06:00:30,", "2024-01-01 06:01:00.5,0", "2024-01-02 12:00:00,20"]
    (tmp_path / "my readings.csv").write_text("\r\n".join(rows))
    psql(
        "-v",
        f"file={tmp_path}/my readings.csv",
        "-v",
        "step=10",
        "-f",
        "examples/sensor_dashboard.sql",
    )
    assert db.execute("SELECT signal FROM days ORDER BY day LIMIT 2").fetchall() == [
        ("[0*21600,50*60,0*64740]",),
        ("[20*86400]",),
    ]
