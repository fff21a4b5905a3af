"""Finds the header and the time column among the first rows of a file of readings."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

from pg_timewarp.load.cells import Row, is_missing
from pg_timewarp.load.model import LoadError, Options
from pg_timewarp.load.numbers import is_number
from pg_timewarp.load.times import TIME_OF_DAY, is_date, is_epoch

TIME_NAME = re.compile(r"time|date|stamp|epoch|zeit|datum|\b(?:ts|at|t|day|when|taken)\b", re.I)
LONGEST_NAME = 63  # bytes


@dataclass
class Layout:
    header: list[str]  # as written; empty if there is none
    first_line: int  # of the readings
    time: int
    clock: int | None  # a column with the time of day, if `time` has only dates


def cell_at(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def mostly(rows: list[Row], column: int, test: Callable[[str], object]) -> bool:
    cells = [cell for _, row in rows if not is_missing(cell := cell_at(row, column))]
    return 2 * sum(bool(test(cell)) for cell in cells) >= max(len(cells), 1)


def find_time_column(rows: list[Row], data: list[Row], options: Options) -> int:
    columns = range(max(len(cells) for _, cells in rows))

    def named(test: Callable[[str], object]) -> list[int]:
        return [c for _, cells in rows for c, cell in enumerate(cells) if test(cell)]

    if (wanted := options.time_column) is not None:
        if not (found := named(lambda cell: cell.lower() == wanted.lower())):
            raise LoadError(f"no header has a column {wanted!r}")
        return found[0]
    found = (
        [column for column in columns if mostly(data, column, is_date)]
        or [column for column in named(TIME_NAME.search) if mostly(data, column, is_number)]
        or [column for column in columns if mostly(data, column, is_epoch)]
    )
    if not found:
        raise LoadError("no column holds dates or epochs; give --time-column", data[0][0])
    return found[0]


def find_layout(rows: list[Row], options: Options) -> Layout:
    data = [row for row in rows if any(is_number(cell) or is_date(cell) for cell in row[1])]
    if not data:
        raise LoadError("the file has no readings")
    time = find_time_column(rows, data, options)
    # Titles come first, so the later rows say more.
    data = data[len(data) // 2 :]
    width = min(len(cells) for _, cells in data)

    def may_be_reading(cells: list[str]) -> bool:
        cell = cell_at(cells, time)
        is_time = is_date(cell) or is_number(cell)
        return is_time and len(cells) > 1 or len(cells) >= width > 1 and cell[:1].isdigit()

    first = next((at for at, (_, cells) in enumerate(rows) if may_be_reading(cells)), 0)
    above = [(line, cells) for line, cells in rows[:first] if len(cells) >= max(width, 2)]
    # A row of units may follow the names, and rows about the device may come before them.
    named = [row for row in above if TIME_NAME.search(cell_at(row[1], time))]
    line, header = (named or above or [(0, [])])[-1] if options.header is not False else (0, [])
    if options.header and not header:
        line, header = rows[first]
    # What has a number in it is no row of units, so it is read, and refused if it is no reading.
    later = [
        number
        for number, cells in rows
        if number > line and (number >= rows[first][0] or header and any(map(is_number, cells)))
    ]
    if not later:
        raise LoadError("the file has no readings")
    clocks = [
        column
        for column in range(width)
        if mostly(data, column, lambda cell: ":" in cell and TIME_OF_DAY.fullmatch(cell))
    ]
    has_only_dates = mostly(
        data, time, lambda cell: ":" not in cell and len(cell) <= 11 and is_date(cell)
    )
    return Layout(header, later[0], time, clocks[0] if clocks and has_only_dates else None)


def column_names(layout: Layout, width: int) -> list[str]:
    """Distinct names. Those that SQL could write without quotes are folded, as it would."""
    names: list[str] = []
    for column in range(width):
        name = cell_at(layout.header, column)
        if not name and not layout.header:
            name = "time" if column == layout.time else "value"
        name = (
            name.lower() if re.fullmatch(r"\w+", name, re.ASCII) else name or f"column_{column + 1}"
        )
        for copy in count(1):
            suffix = "" if copy == 1 else f"_{copy}"
            short = name.encode()[: LONGEST_NAME - len(suffix)].decode(errors="ignore") + suffix
            if short not in names:
                names.append(short)
                break
    return names
