"""What every benchmark shares: the connection, timing, data files and result tables."""

import os
import sys
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import psycopg
from numpy.typing import NDArray

Connection = psycopg.Connection[tuple[Any, ...]]
Section = Callable[[Connection], None]
Floats = NDArray[np.float64]


def connect() -> Connection:
    """Connects to the cluster that scripts/bench started."""
    return psycopg.connect(autocommit=True)


def scalar(db: Connection, query: str, parameters: Sequence[object] | None = None) -> Any:
    return db.execute(query, parameters).fetchall()[0][0]


def data_file(name: str) -> Path | None:
    """A file of the public data, or None, with a message, if it is not there."""
    path = Path(os.environ["TIMEWARP_DATA"]) / name
    if path.exists():
        return path
    print(f"\nSkipped: {name} is not in TIMEWARP_DATA.")
    return None


def best_times(contenders: Mapping[str, Callable[[], object]], rounds: int = 5) -> dict[str, float]:
    """Each contender's fastest time in seconds. They take turns, so that drift hits all alike."""
    best = dict.fromkeys(contenders, float("inf"))
    for _ in range(rounds):
        for name, run in contenders.items():
            start = time.perf_counter()
            run()
            best[name] = min(best[name], time.perf_counter() - start)
    return best


def duration(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3), ("µs", 1e-6)):
        if seconds >= size:
            value = seconds / size
            return f"{value:.0f} {unit}" if value >= 100 else f"{value:.3g} {unit}"
    return f"{seconds * 1e9:.3g} ns"


def at_least(ratio: float, target: float) -> str:
    return f"{ratio:.1f}x (target {target:g}x{'' if ratio >= target else ', MISSED'})"


def at_most(ratio: float, target: float) -> str:
    return f"{ratio:.2f}x (at most {target:g}x{'' if ratio <= target else ', MISSED'})"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints Markdown."""
    print(f"\n### {title}\n")
    print("| " + " | ".join(header) + " |")
    print("|" + "---|" * len(header))
    for row in rows:
        print("| " + " | ".join(map(str, row)) + " |", flush=True)


def run_sections(*sections: Section, on_request: Sequence[Section] = (), setup: str = "") -> None:
    """Runs the sections that the command line names, or else all but those `on_request`."""
    by_name = {section.__name__: section for section in (*sections, *on_request)}
    if not set(sys.argv[1:]) <= set(by_name):
        sys.exit(f"The sections are: {', '.join(by_name)}")
    with connect() as db:
        db.execute(f"SET client_min_messages = warning; {setup}")
        for section in [by_name[name] for name in sys.argv[1:]] or sections:
            section(db)
