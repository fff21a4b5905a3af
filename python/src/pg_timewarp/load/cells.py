"""Lines as rows of cells: delimiters, quotes, comments and empty rows."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice

from pg_timewarp.load.model import LoadError
from pg_timewarp.load.source import Source

Row = tuple[int, list[str]]
SAMPLE_LINES = 200
# In order of preference: a file with semicolons may have as many decimal commas.
DELIMITERS = "\t;|, "
DECLARATION = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
MISSING = {"", "na", "n/a", "#n/a", "<na>", "nan", "null", "none", "nil", "-", "--", "?", "\\n"}


def is_missing(cell: str) -> bool:
    return cell.lower() in MISSING


def is_comment(line: str) -> bool:
    return line.startswith("# ") or line == "#" or DECLARATION.fullmatch(line) is not None


def split(lines: Iterable[tuple[int, str]], delimiter: str) -> Iterator[Row]:
    """Rows that are not empty, without the empty cells at their ends."""
    csv.field_size_limit(1 << 30)
    numbers: list[int] = []

    def texts() -> Iterator[str]:
        for number, line in lines:
            if numbers or not is_comment(line):
                numbers.append(number)
                # A strict reader refuses spaces after a closing quote.
                yield (line.strip() if delimiter == " " else padding.sub('"', line)) + "\n"

    padding = re.compile(f'" +(?={re.escape(delimiter)}|$)')
    try:
        for row in csv.reader(texts(), delimiter=delimiter, skipinitialspace=True, strict=True):
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield numbers[0], cells
            numbers.clear()
    except csv.Error as error:
        raise LoadError(
            f"a quote is not closed where it should be ({error})", numbers[0]
        ) from error


def find_delimiter(source: Source, fitness: Callable[[list[list[str]]], float]) -> str:
    """The first delimiter that splits the first lines nearly as well as any, from 0 to 1."""
    sample = list(islice(((n, line) for n, line in source.lines() if line.strip()), SAMPLE_LINES))
    if sample and (declared := DECLARATION.fullmatch(sample[0][1])):
        return declared[1]
    lines = [line for _, line in sample if not is_comment(line)]
    if not lines:
        raise LoadError("the file is empty")
    csv.field_size_limit(1 << 30)
    scores = {
        mark: fitness(
            [next(csv.reader([line], delimiter=mark, skipinitialspace=True)) for line in lines]
        )
        for mark in DELIMITERS
    }
    # Spaces are in titles and in timestamps, so they count only where nothing else does.
    best = max(score for mark, score in scores.items() if mark != " ")
    if best < 0.3 <= scores[" "]:
        return " "
    if best == 0:
        raise LoadError("no line has two cells; give --delimiter", sample[0][0])
    return next(mark for mark in DELIMITERS if scores[mark] >= 0.6 * best)
