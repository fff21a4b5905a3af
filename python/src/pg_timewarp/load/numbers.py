"""Numbers with either decimal mark, and with marks between thousands."""

import re

from pg_timewarp.load.model import LoadError, quoted

SPACES = " \u00a0\u202f\u2009'\u2019"
OTHER = {".": ",", ",": "."}
FORMS = {
    mark: re.compile(
        rf"[-+\u2212]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other}{SPACES}]\d{{3}})+)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:[eE][-+]?\d+)?",
        re.ASCII,
    )
    for mark, other in OTHER.items()
}
PLAIN = {
    mark: str.maketrans({"\u2212": "-", **dict.fromkeys(other + SPACES), mark: "."})
    for mark, other in OTHER.items()
}


def sign_first(cell: str) -> str:
    """Accountants write -5 as (5) or as 5-."""
    if cell.startswith("(") and cell.endswith(")"):
        return "-" + cell[1:-1]
    return "-" + cell[:-1] if cell.endswith("-") else cell


def is_number(cell: str) -> bool:
    return any(form.fullmatch(sign_first(cell)) for form in FORMS.values())


class DecimalMark:
    """Learns from all numbers of a file which mark it uses. 1,234 alone does not say."""

    def __init__(self, given: str | None, delimiter: str) -> None:
        self._mark = given
        self._delimiter = delimiter
        # The first line and value that show each mark, and the first that could be read both ways.
        self._proofs: dict[str, tuple[int, str]] = {}
        self._doubts: dict[str, tuple[int, str]] = {}

    def see(self, cell: str, line: int) -> bool:
        """Says whether the cell is a number."""
        if cell.isascii() and cell.isdigit():
            return True
        marks = [mark for mark, form in FORMS.items() if form.fullmatch(sign_first(cell))]
        if len(marks) == 1:
            self._proofs.setdefault(marks[0], (line, cell))
        elif marks:
            for mark in OTHER:
                if mark in cell:
                    self._doubts.setdefault(mark, (line, cell))
        return bool(marks)

    def add(self, other: "DecimalMark") -> None:
        self._proofs = other._proofs | self._proofs
        self._doubts = other._doubts | self._doubts

    def settle(self) -> None:
        if self._mark is not None:
            return
        if self._proofs:
            self._mark = min(self._proofs, key=self._proofs.__getitem__)
            return
        doubt = self._doubts.get(",") or (self._doubts.get(".") if self._delimiter == ";" else None)
        if doubt:
            raise LoadError(
                f"{quoted(doubt[1])} is ambiguous: its mark may be a decimal one or between"
                " thousands; give --decimal , or --decimal .",
                doubt[0],
            )
        self._mark = "."

    def plain(self, cell: str, line: int) -> str:
        """The number as SQL writes it."""
        assert self._mark is not None
        if not FORMS[self._mark].fullmatch(sign_first(cell)):
            message = f"{quoted(cell)} is not a number with the decimal mark {self._mark!r}"
            raise LoadError(message + "; see --decimal", line)
        return sign_first(cell).translate(PLAIN[self._mark])
