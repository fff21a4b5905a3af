"""FASTA and FASTQ. A record's name is the first word of its header, and letters are capitals."""

import re
from collections.abc import Iterator
from itertools import chain

from pg_timewarp.load.model import SERIES_COLUMNS, LoadError, Options, Table, quoted
from pg_timewarp.load.source import Source
from pg_timewarp.series import Series

Lines = Iterator[tuple[int, str]]
Record = tuple[int, str, str]  # its first line, its header and its letters
# Databases print blocks of letters with spaces and positions between them.
LAYOUT = re.compile(r"[\s\d]+")
NOT_A_LETTER = re.compile(r"[^A-Z*.-]")


def letters_of(line: str, number: int) -> str:
    letters = LAYOUT.sub("", line).upper()
    if wrong := NOT_A_LETTER.search(letters):
        raise LoadError(f"{wrong[0]!r} cannot be in a sequence", number)
    return letters


def fasta_records(lines: Lines) -> Iterator[Record]:
    start, header = next(lines, (0, ""))
    parts: list[str] = []
    for number, line in lines:
        if line.startswith(">"):
            yield start, header, "".join(parts)
            start, header, parts = number, line, []
        elif not line.startswith((";", "#")):
            parts.append(letters_of(line, number))
    yield start, header, "".join(parts)


def fastq_records(lines: Lines) -> Iterator[Record]:
    """A line of qualities may start with any mark, so only their count says where they end."""
    for start, header in lines:
        if not header.startswith("@"):
            raise LoadError(f"a FASTQ record starts with '@', not with {quoted(header)}", start)
        parts = []
        for number, line in lines:
            if line.startswith("+"):
                break
            parts.append(letters_of(line, number))
        else:
            raise LoadError("this FASTQ record has no line with '+'", start)
        letters = "".join(parts)
        qualities = 0
        while qualities < len(letters) and (more := next(lines, None)):
            qualities += len(more[1])
        if qualities != len(letters):
            raise LoadError(
                f"this FASTQ record has {len(letters)} bases, but not as many qualities", start
            )
        yield start, header, letters


def records(source: Source) -> Iterator[Record]:
    lines = ((number, text) for number, line in source.lines("Loading") if (text := line.strip()))
    for number, line in lines:
        if line.startswith((">", "@")):
            reader = fasta_records if line.startswith(">") else fastq_records
            yield from reader(chain([(number, line)], lines))
        elif re.fullmatch(r"[ACGTUN]{4,}|[A-Z]{30,}", line, re.IGNORECASE):
            raise LoadError("a sequence must follow a header that starts with '>' or '@'", number)


def text_form(letters: str) -> str:
    # Bare letters are the quickest form to send, but a short word may be taken for a missing value.
    return letters if len(letters) > 8 and letters.isalpha() else str(Series(list(letters)))


def read(source: Source, _: Options) -> Table:
    def rows() -> Iterator[tuple[int, list[str | None]]]:
        for line, header, letters in records(source):
            yield line, [next(iter(header[1:].split()), ""), text_form(letters)]

    return Table(SERIES_COLUMNS, rows)
