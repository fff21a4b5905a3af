"""A file with a time column, and key and value columns. One pass finds the types, and one loads."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from pg_timewarp.load.cells import SAMPLE_LINES, Row, find_delimiter, is_missing, split
from pg_timewarp.load.header import cell_at, column_names, find_layout
from pg_timewarp.load.model import LoadError, Options, Table, quoted
from pg_timewarp.load.numbers import DecimalMark
from pg_timewarp.load.source import Source
from pg_timewarp.load.times import Times

KEY_NAME = re.compile(r"(?:^|[\W_])(?:id|key|no|number|serial|device|sensor|station|meter)$", re.I)
# A number that would not come back as it was written.
CODE = re.compile(r"0\d+|\d{19,}")
LONG_WHOLE = 16  # digits, from which float8 may round


class Column:
    """What the cells of a key or value column have shown so far."""

    def __init__(self, name: str, delimiter: str) -> None:
        self.name = name
        self.mark = DecimalMark(None, delimiter)
        self.numbers = 0
        self.words = 0
        self.first_word = (0, "")
        self.all_booleans = True
        self.all_whole = True
        self.has_code = False
        self.has_long_whole = False

    def see(self, cell: str, line: int) -> None:
        if is_missing(cell):
            return
        if self.mark.see(cell, line):
            self.numbers += 1
            self.all_whole = self.all_whole and cell.lstrip("-").isdigit()
            self.has_code = self.has_code or CODE.fullmatch(cell) is not None
            self.has_long_whole = self.has_long_whole or len(cell) >= LONG_WHOLE
            return
        if self.words == 0:
            self.first_word = (line, cell)
        self.words += 1
        self.all_booleans = self.all_booleans and cell.lower() in ("true", "false")

    def sql_type(self) -> str:
        is_key = KEY_NAME.search(self.name) is not None
        if self.words == 0:
            if not self.all_whole or not (is_key or self.has_code or self.has_long_whole):
                return "float8"
            return "text" if self.has_code or self.numbers == 0 else "bigint"
        if self.numbers >= self.words and not is_key:
            line, word = self.first_word
            raise LoadError(
                f"{quoted(word)} is not a number, unlike most of column {self.name!r};"
                f" mend it, or give --text {self.name!r}",
                line,
            )
        return "boolean" if self.all_booleans and self.numbers == 0 else "text"


def share_of_usual_width(rows: list[list[str]]) -> float:
    widths = Counter(len(row) for row in rows if len(row) > 1)
    # Short rows count half.
    return (max(widths.values(), default=0) + widths.total()) / (2 * len(rows))


class Readings:
    def __init__(self, source: Source, options: Options) -> None:
        self._source = source
        self._delimiter = options.delimiter or find_delimiter(source, share_of_usual_width)
        sample = list(islice(split(source.lines(), self._delimiter), SAMPLE_LINES))
        self._layout = layout = find_layout(sample, options)
        widths = [len(cells) for line, cells in sample if line >= layout.first_line]
        # The header's last cell may be empty, but most rows must then have that column.
        self._width = max(len(layout.header), sorted(widths)[(len(widths) - 1) // 2])
        self._times = Times(options.date_order, options.epoch)
        self._mark = DecimalMark(options.decimal, self._delimiter)
        self.columns = self._find_types(column_names(layout, self._width), options)

    def _rows(self, task: str) -> Iterator[Row]:
        for line, cells in split(self._source.lines(task), self._delimiter):
            if line < self._layout.first_line or cells == self._layout.header:
                continue
            if len(cells) > self._width:
                raise LoadError(
                    f"there are {len(cells)} cells, and only {self._width} columns", line
                )
            yield line, cells

    def _find_types(self, names: list[str], options: Options) -> dict[str, str]:
        time, clock = self._layout.time, self._layout.clock
        as_text = {name.lower() for name in options.text}
        fixed = {at: "text" for at, name in enumerate(names) if name.lower() in as_text}
        fixed |= {time: "timestamptz"} if clock is None else {time: "date", clock: "timestamptz"}
        others = {
            at: Column(name, self._delimiter) for at, name in enumerate(names) if at not in fixed
        }
        for line, cells in self._rows("Checking"):
            self._times.see(cell_at(cells, time), line)
            for at, column in others.items():
                column.see(cell_at(cells, at), line)
        types = fixed | {at: column.sql_type() for at, column in others.items()}
        for at, column in others.items():
            if types[at] == "float8":
                self._mark.add(column.mark)
        self._times.settle()
        self._mark.settle()
        return {name: types[at] for at, name in enumerate(names)}

    def _plain(self, cell: str, sql_type: str, line: int) -> str | None:
        if sql_type == "text":
            return cell or None
        if is_missing(cell):
            return None
        if sql_type == "float8":
            return self._mark.plain(cell, line)
        return self._times.plain(cell, line) if sql_type in ("timestamptz", "date") else cell

    def rows(self) -> Iterator[tuple[int, list[str | None]]]:
        types = list(self.columns.values())
        time, clock = self._layout.time, self._layout.clock
        for line, cells in self._rows("Loading"):
            cells += [""] * (self._width - len(cells))
            if clock is not None and not is_missing(cells[clock]):
                cells[clock] = "" if is_missing(cells[time]) else f"{cells[time]} {cells[clock]}"
            yield line, [self._plain(*pair, line) for pair in zip(cells, types, strict=True)]


def read(source: Source, options: Options) -> Table:
    readings = Readings(source, options)
    return Table(readings.columns, readings.rows)
