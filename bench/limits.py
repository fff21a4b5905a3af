"""How soon long calls stop, how soon limits are refused, and how time grows with the input."""

import time
from functools import partial

import psycopg
from harness import Connection, at_most, best_times, duration, print_table, run_sections, scalar

COSTS = """'{"ins": 20, "del": 20, "mut": 5}'"""

# Arguments: x and y are noise, sx and sy the same in runs of 1,000, and p and q are DNA.
INPUTS = """
CREATE TABLE {table} AS
SELECT rle_agg(u) x, rle_agg(v) y, rle_agg(round(9 * u), 1000) sx, rle_agg(round(9 * v), 1000) sy,
       rle_agg(chr(65 + floor(4 * u)::int)) p, rle_agg(chr(65 + floor(4 * v)::int)) q
FROM (SELECT random() u, random() v FROM generate_series(1, {length}) OFFSET 0) noise
"""

LONG_CALLS = [
    *(f"dtw(x, y, method => '{method}')" for method in ("dense", "borders", "runs")),
    "dtw(x, y, band => 100000, cutoff => 1e6)",
    "dtw(x, y, costs => '{}')",
    "dtw(sx, sy)",
    "dtw_path(x, y)",
    "dtw_svg(sx, sy)",
    "dtw_substring(x, y)",
    "dtw_substring_approx(x, y)",
    "dtw_search(p, q, 5)",
    *(f"kdtw_search(p, q, 9999, method => '{method}')" for method in ("dense", "blocks", "runs")),
    "dtw_shape_search(rle_slice(x, 1, 500000), y)",
    "dtw_sliding(rle_slice(x, 1, 4000), y)",
    *(
        f"eddc(rle_slice(p, 1, 3000), rle_slice(q, 1, 3000), {COSTS}, '{method}')"
        for method in ("basic", "matrix", "runs")
    ),
    f"eddc(rle_slice(p, 1, 900), rle_slice(q, 1, 900), {COSTS}, 'discrete')",
    f"eddc_script(rle_slice(p, 1, 3000), rle_slice(q, 1, 3000), {COSTS})",
    "rle_edit_distance(p, q)",
    f"rle_edit_distance(p, q, {COSTS})",
    "rle_from_text(x::text)",
    "x::text::rleseries",
    "'[1*100000000]'::text::rleseries::float8[]",
]

REFUSED_CALLS = [
    "'[1*1099511627777]'::text::rleseries",
    "'[1*200000000]'::rleseries::float8[]",
    "rle_to_text('[a*2000000000]')",
    "rle_sparkline('[1*2000000]', 2000000)",
    "dtw('[1*100000000]', '[2]', method => 'dense')",
    "dtw('[1*1000000000]', '[2]', method => 'borders')",
    "kdtw_search('[1*1000000000]', '[2]', 1, method => 'dense')",
    "dtw_shape_search('[1*100000000, 2]', '[2*200000000]')",
    f"eddc(repeat('abc', 9000)::rleseries, repeat('cb', 9000)::rleseries, {COSTS})",
    f"eddc_script('[a*1000000000, b]', '[c, b*1000000000]', {COSTS})",
]

# A call, the smaller length, and the growth that its algorithm allows for ten times that.
GROWING_CALLS = [
    ("x::text::rleseries", 20_000, 10),
    ("rle_znorm(x || y)", 20_000, 10),
    ("dtw(x, y, band => 50)", 20_000, 10),
    ("dtw(x, y)", 2000, 100),
    ("dtw_path(x, y)", 2000, 100),
    ("dtw(sx, sy, method => 'runs')", 200, 100),
    ("kdtw_search(rle_slice(p, 1, 200), q, 10)", 20_000, 10),
    ("dtw_search(rle_slice(x, 1, 200), y, 5)", 20_000, 10),
    ("dtw_shape_search(rle_slice(x, 1, 64), y, 6)", 20_000, 10),
    ("dtw_sliding(rle_slice(x, 1, 50), y)", 2000, 10),
    ("rle_edit_distance(p, q)", 2000, 100),
    (f"eddc(p, q, {COSTS})", 200, 1000),
]


def inputs(db: Connection, length: int) -> str:
    table = f"inputs_{length}"
    if scalar(db, "SELECT to_regclass(%s)", [table]) is None:
        db.execute("SELECT setseed(0)")
        db.execute(INPUTS.format(table=table, length=length))
    return table


def query(call: str, table: str) -> str:
    return f"SELECT count(r) FROM (SELECT {call} r FROM {table}) call"


def time_to_fail(db: Connection, statement: str, error: type[psycopg.Error]) -> float | None:
    start = time.perf_counter()
    try:
        db.execute(statement)
    except error:
        return time.perf_counter() - start
    return None


def cancel(db: Connection) -> None:
    table = inputs(db, 2_000_000)
    delays = []
    for call in LONG_CALLS:
        # Different timeouts land in different phases of a call.
        for timeout in (0.03, 0.1, 0.25, 0.6):
            db.execute(f"SET statement_timeout = {round(timeout * 1000)}")
            seconds = time_to_fail(db, query(call, table), psycopg.errors.QueryCanceled)
            db.execute("RESET statement_timeout")
            if seconds is not None:
                delays.append((seconds - timeout, call))
    assert {call for _, call in delays} == set(LONG_CALLS), "a call was too short to cancel"
    delays.sort()
    rows = [["Median", duration(delays[len(delays) // 2][0]), ""]]
    rows += [["Slowest", duration(delay), f"`{call}`"] for delay, call in delays[:-4:-1]]
    title = f"From a timeout to the error, over {len(delays)} cancels of {len(LONG_CALLS)} calls"
    print_table(title, ["", "Delay (at most 100 ms)", "Call"], rows)


def refusals(db: Connection) -> None:
    times = []
    for call in REFUSED_CALLS:
        seconds = time_to_fail(db, f"SELECT {call}", psycopg.errors.ProgramLimitExceeded)
        assert seconds is not None, f"{call} was not refused"
        times.append(seconds)
    print_table(
        "Calls past a limit", ["Calls", "Slowest 54000"], [[len(times), duration(max(times))]]
    )


def growth(db: Connection) -> None:
    rows = []
    for call, length, allowed in GROWING_CALLS:
        queries = {
            str(n): partial(scalar, db, query(call, inputs(db, n))) for n in (length, 10 * length)
        }
        small, large = best_times(queries, rounds=3).values()
        shown = call.replace(COSTS, "costs").replace("|", "\\|")
        rows.append([f"`{shown}`", f"{length:,}", duration(small), at_most(large / small, allowed)])
    print_table("Ten times the input", ["Call", "Length", "Time", "At ten times"], rows)


if __name__ == "__main__":
    run_sections(cancel, refusals, growth)
