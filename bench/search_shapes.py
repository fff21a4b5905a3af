"""dtw_shape_search beside the UCR Suite; a section of bench/search.py."""

import os
import re
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from harness import Connection, Floats, at_least, best_times, data_file, duration, print_table

ECG = "signal/mitbih_100_MLII.csv"
SAMPLES = 600_000


def store_numbers(db: Connection, name: str, values: Floats) -> None:
    db.execute("INSERT INTO stored VALUES (%s, %b::float8[]::rleseries)", [name, values.tolist()])


def best_window(db: Connection, length: int) -> tuple[int, float]:
    query = """SELECT start_pos, distance
               FROM stored p, stored s, dtw_shape_search(p.value, s.value, %s)
               WHERE p.name = %s AND s.name = 'shape series'"""
    start, distance = db.execute(query, [length // 20, f"shape {length}"]).fetchall()[0]
    return start, distance


def ucr_window(program: str, series: Path, pattern: Path, length: int) -> tuple[int, float]:
    command = [program, str(series), str(pattern), str(length), "0.05"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    fields = dict(re.findall(r"^(\w+) : (\S+)$", output, re.M))
    return int(fields["Location"]) + 1, float(fields["Distance"])


def shapes(db: Connection) -> None:
    if not (path := data_file(ECG)):
        return
    program = os.environ.get("TIMEWARP_UCR_DTW")
    if not program:
        print("\nSkipped the comparison with the UCR Suite: TIMEWARP_UCR_DTW is not set.")
    ecg = np.loadtxt(path, skiprows=1)
    store_numbers(db, "shape series", ecg[:SAMPLES])
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        series, pattern, start = (Path(folder) / name for name in ("series", "pattern", "start"))
        np.savetxt(series, ecg[:SAMPLES], fmt="%d")
        np.savetxt(start, ecg[:128], fmt="%d")
        for length in (128, 360, 1024):
            store_numbers(db, f"shape {length}", ecg[620_000 : 620_000 + length])
            np.savetxt(pattern, ecg[620_000 : 620_000 + length], fmt="%d")
            found = best_window(db, length)
            searches: dict[str, Callable[[], object]] = {"sql": partial(best_window, db, length)}
            if program:
                theirs = ucr_window(program, series, pattern, length)
                assert theirs[0] == found[0] and abs(theirs[1] - found[1]) < 1e-4
                searches["ucr"] = partial(ucr_window, program, series, pattern, length)
                # It parses text. After an exact match in the first window it does little else.
                searches["reading"] = partial(ucr_window, program, series, start, 128)
            times = best_times(searches, rounds=4 if length < 1000 else 1)
            row = [length, f"{found[0]:,}", f"{found[1]:.6f}", duration(times["sql"])]
            if program:
                searching = times["ucr"] - times["reading"]
                row += [duration(times["ucr"]), at_least(times["ucr"] / times["sql"], 10)]
                row += [duration(searching), f"{searching / times['sql']:.1f}x"]
            rows.append(row)
    header = ["Length", "Start", "Distance", "dtw_shape_search"]
    if program:
        header += ["UCR Suite", "Faster by", "UCR Suite less its reading", "Faster by"]
    print_table("The best window in 600,000 samples of the ECG, band = length / 20", header, rows)
