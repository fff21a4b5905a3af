"""The text form of rleseries, as the server prints it."""

import json
import re
from typing import Any

from pg_timewarp.runs import Runs, make_runs

RUN = re.compile(
    r"""\s* (?: (?P<quoted> "(?:[^"\\]|\\.)*" ) | \[ (?P<channels> [^\[\]]* ) \]
              | (?P<bare> [^\s,*"\[\]]+ ) )
        \s* (?: \* \s* (?P<length> \d+ ) \s* )? (?: , | \Z )""",
    re.VERBOSE | re.DOTALL,
)


def show(value: Any) -> str:
    if isinstance(value, str):
        return '"' + value.replace("\\", "\\\\").replace('"', '\\"') + '"'
    if isinstance(value, list):
        return f"[{','.join(map(show, value))}]"
    return repr(value).removesuffix(".0")


def encode(runs: Runs) -> str:
    pairs = zip(runs.values.tolist(), runs.lengths.tolist(), strict=True)
    return f"[{','.join(show(v) if n == 1 else f'{show(v)}*{n}' for v, n in pairs)}]"


def value_of(run: re.Match[str]) -> Any:
    if run["quoted"]:
        return json.loads(run["quoted"], strict=False)
    if run["channels"] is not None:
        return [float(number) for number in run["channels"].split(",")]
    return float(run["bare"]) if run["bare"][0] in "0123456789+-." else run["bare"]


def decode(text: str) -> Runs:
    text = text.strip()
    if not (text.startswith("[") and text.endswith("]")):
        raise ValueError("the text form of a series is in brackets, as in [0*3, 2.5]")
    inner = text[1:-1].strip()
    values, lengths = [], []
    place = 0
    while place < len(inner):
        if not (run := RUN.match(inner, place)):
            raise ValueError(f"cannot read a series at {inner[place : place + 20]!r}")
        values.append(value_of(run))
        lengths.append(int(run["length"] or 1))
        place = run.end()
    return make_runs(values, lengths)
