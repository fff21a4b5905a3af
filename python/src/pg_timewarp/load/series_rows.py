"""A name and a series on each line. One pass finds how the series are written, and one loads."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

from pg_timewarp.load.cells import SAMPLE_LINES, Row, find_delimiter, is_missing, split
from pg_timewarp.load.model import SERIES_COLUMNS, LoadError, Options, Table, quoted
from pg_timewarp.load.numbers import DecimalMark, is_number
from pg_timewarp.load.source import Source
from pg_timewarp.series import Series

NAME_HEADINGS = {"", "name", "id", "class", "label", "target", "allele", "sample", "key"}
SERIES_HEADINGS = {"series", "map", "sequence", "values", "units", "repeats", "pattern", "signal"}


@dataclass
class Shapes:
    """How the lines of a file have written their series."""

    has_cells: bool = False  # an element in each
    has_words: bool = False  # in one cell, with spaces between
    has_lists: bool = False  # of numbers with commas between, a channel in each cell

    def see(self, cells: list[str]) -> None:
        self.has_cells |= len(cells) > 1
        self.has_words |= len(cells) == 1 and len(cells[0].split()) > 1
        if cells and "," in cells[0] and not is_number(cells[0]):
            self.has_lists |= all(is_number(item.strip()) for item in cells[0].split(",")[:2])

    def channels(self, cells: list[str], as_labels: bool) -> list[list[str]]:
        if self.has_lists:
            return [[item.strip() for item in cell.split(",")] for cell in cells] or [[]]
        if self.has_cells or not cells:
            return [cells]
        if self.has_words:
            return [cells[0].split()]
        return [list(cells[0])] if as_labels else [cells]


def share_with_two_cells(rows: list[list[str]]) -> float:
    return sum(len(row) > 1 for row in rows) / len(rows)


def is_header(cells: list[str], following: list[Row]) -> bool:
    if cells[1].lower() in SERIES_HEADINGS:
        return True
    over_numbers = bool(following) and all(is_number(row[1]) for _, row in following if row[1:])
    if over_numbers and all(cell[:1].isalpha() and not is_missing(cell) for cell in cells[1:]):
        return True
    counts_columns = any(
        cells[1:] == [str(n) for n in range(start, start + len(cells) - 1)] for start in (0, 1)
    )
    is_word = cells[1][:1].isalpha() and not is_missing(cells[1])
    return cells[0].lower() in NAME_HEADINGS and (counts_columns or is_word)


def is_text_form(cells: list[str]) -> bool:
    return bool(cells) and cells[0].startswith("[") and cells[-1].endswith("]")


class SeriesRows:
    def __init__(self, source: Source, options: Options) -> None:
        self._source = source
        self._options = options
        self._delimiter = options.delimiter or find_delimiter(source, share_with_two_cells)
        sample = list(islice(split(source.lines(), self._delimiter), SAMPLE_LINES))
        # Titles have one cell.
        sample = sample[next((at for at, row in enumerate(sample) if row[1][1:]), len(sample)) :]
        if not sample:
            raise LoadError("the file has no series")
        has_header = (
            is_header(sample[0][1], sample[1:]) if options.header is None else options.header
        )
        self._header = sample[0][1] if has_header else None
        self._first_line = sample[0][0]
        self._shapes = Shapes()
        for _, _, cells in self._rows("Checking"):
            self._shapes.see([] if is_text_form(cells) else cells)
        self._mark = DecimalMark(
            "." if self._shapes.has_lists else options.decimal, self._delimiter
        )
        self._as_labels = options.labels or self._holds_labels()

    def _rows(self, task: str) -> Iterator[tuple[int, str, list[str]]]:
        for line, cells in split(self._source.lines(task), self._delimiter):
            if line >= self._first_line and cells != self._header:
                yield line, cells[0], cells[1:]

    def _holds_labels(self) -> bool:
        numbers = words = 0
        first_word = (0, "")
        for line, _, cells in self._rows("Checking"):
            for item in chain(*self._shapes.channels([] if is_text_form(cells) else cells, False)):
                if self._mark.see(item, line):
                    numbers += 1
                elif not is_missing(item):
                    first_word = first_word if words else (line, item)
                    words += 1
        if words == 0:
            self._mark.settle()
        elif numbers > words:
            message = (
                f"{quoted(first_word[1])} is not a number, unlike most; mend it, or give --labels"
            )
            raise LoadError(message, first_word[0])
        return words > 0

    def _elements(self, items: list[str], line: int) -> list[str] | list[float]:
        lacks = (lambda item: item == "") if self._as_labels else is_missing
        present = [item for item in items if not lacks(item)]
        # Short series are often padded at their ends.
        if present != items[: len(present)] and not self._options.skip_missing:
            place = next(at for at, item in enumerate(items, 1) if lacks(item))
            message = (
                f"element {place} is missing, and a series can have no gap; see --skip-missing"
            )
            raise LoadError(message, line)
        if self._as_labels:
            return present
        return [float(self._mark.plain(item, line)) for item in present]

    def _series(self, cells: list[str], line: int) -> str:
        if not cells:
            raise LoadError("this line has a name but no series; write [] for an empty one", line)
        if is_text_form(cells):
            return (" " if self._delimiter == " " else ",").join(cells)
        channels = [self._elements(x, line) for x in self._shapes.channels(cells, self._as_labels)]
        if len({len(channel) for channel in channels}) > 1:
            raise LoadError("the channels have unequal lengths", line)
        try:
            return str(
                Series(channels[0] if len(channels) == 1 else list(zip(*channels, strict=True)))
            )
        except ValueError as error:
            raise LoadError(str(error), line) from error

    def rows(self) -> Iterator[tuple[int, list[str | None]]]:
        for line, name, cells in self._rows("Loading"):
            yield line, [name, self._series(cells, line)]


def read(source: Source, options: Options) -> Table:
    return Table(SERIES_COLUMNS, SeriesRows(source, options).rows)
