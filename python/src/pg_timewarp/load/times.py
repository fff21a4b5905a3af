"""Dates, times and epochs, as text that the server reads in only one way."""

import re
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from decimal import Decimal
from itertools import combinations

from dateutil import parser

from pg_timewarp.load.model import LoadError, quoted

CLOCK = (
    r"(?P<hour>\d\d?)[:.](?P<minute>\d\d)(?:[:.](?P<second>\d\d?(?:[.,]\d+)?))?"
    r"\s*(?:(?P<half>[ap])\.?m\.?)?"
)
ZONE = (
    r"\s*(?:(?:UTC|GMT)?\s*(?P<offset>[-+]\d\d?(?::?\d\d)?)(?:\s+[A-Z]+)?|(?P<zone>[A-Z][\w/]*))?"
)
FLAGS = re.IGNORECASE | re.ASCII
TIME_OF_DAY = re.compile(CLOCK + ZONE, FLAGS)
IN_DIGITS = re.compile(
    rf"(?P<a>\d{{1,4}})(?P<mark>[-/.]) ?(?P<b>\d\d?)(?P=mark) ?(?P<c>\d{{1,4}})\.?"
    rf"(?:(?:T|_|,?\s+){CLOCK}{ZONE})?",
    FLAGS,
)
COMPACT = re.compile(
    r"(?P<a>(?:19|20)\d\d)(?P<mark>)(?P<b>0\d|1[012])(?P<c>[0-3]\d)"
    rf"(?:[T _]?(?P<hour>\d\d):?(?P<minute>\d\d):?(?P<second>\d\d(?:[.,]\d+)?)?(?P<half>){ZONE})?",
    FLAGS,
)
ISO = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[-+]\d\d:\d\d)?)?", re.ASCII)
NUMBER = re.compile(r"-?\d+(?:[.,]\d+)?(?:[eE]\+?\d\d?)?", re.ASCII)
MONTH = re.compile(r"(?<![a-z])(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)", re.IGNORECASE)
NAMED_ZONE = re.compile(r"(?<=\d)(?:\s*[AP]M)?(" + ZONE + ")$", FLAGS)

UNIX = datetime(1970, 1, 1)
# Microseconds in each unit, and its origin. A spreadsheet's days are local time.
EPOCHS = {
    "s": (Decimal(10**6), UNIX),
    "ms": (Decimal(1000), UNIX),
    "us": (Decimal(1), UNIX),
    "ns": (Decimal("0.001"), UNIX),
    "excel": (Decimal(86_400 * 10**6), datetime(1899, 12, 30)),
}
ORDERS = ("dmy", "mdy", "ymd")


def unit_of(number: Decimal) -> str | None:
    """The unit that puts an epoch between 1973 and the year 5000."""
    for power, unit in ((8, "s"), (11, "ms"), (14, "us"), (17, "ns")):
        if 10**power <= number < 10 ** (power + 3):
            return unit
    return None


def with_month_name(cell: str) -> str | None:
    if not MONTH.search(cell) or len(cell) > 60:
        return None
    zone = ""
    if ":" in cell and (found := NAMED_ZONE.search(cell)):
        zone = found["offset"] or found["zone"] or ""
        cell = cell[: found.start(1)]
    try:
        # With two defaults, a part that is missing shows.
        a, b = (
            parser.parse(cell, default=day, dayfirst=not re.match(r"\d{4}", cell), ignoretz=True)
            for day in (datetime(2000, 1, 1), datetime(2004, 3, 3))
        )
    except (ValueError, OverflowError):
        return None
    return f"{a.isoformat(' ')} {zone}".rstrip() if a == b else None


def is_date(cell: str) -> bool:
    """Not counting plain numbers."""
    if NUMBER.fullmatch(cell):
        return False
    return bool(IN_DIGITS.fullmatch(cell) or COMPACT.fullmatch(cell) or with_month_name(cell))


def is_epoch(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) and unit_of(Decimal(cell.replace(",", "."))))


def readings_of(found: re.Match[str]) -> Iterator[tuple[str, date]]:
    """Each order in which the three numbers are a date."""
    parts = found["a"], found["b"], found["c"]
    for order in ("ymd",) if len(parts[0]) > 2 else ORDERS:
        year, month, day = (parts[order.index(letter)] for letter in "ymd")
        if len(year) not in (2, 4) or len(day) > 2:
            continue
        century = 0 if len(year) == 4 else 1900 if year >= "69" else 2000
        try:
            yield order, date(century + int(year), int(month), int(day))
        except ValueError:
            continue


def clock_of(found: re.Match[str]) -> str:
    if found["hour"] is None:
        return ""
    second = (found["second"] or "0").replace(",", ".")
    half = f" {found['half']}m" if found["half"] else ""
    zone = found["offset"] or found["zone"] or ""
    return f" {found['hour']}:{found['minute']}:{second}{half} {zone}".rstrip()


class Times:
    """Learns from a whole column whether the day or the month comes first."""

    def __init__(self, order: str | None, epoch: str | None) -> None:
        self._order = order
        self._epoch = epoch
        self._possible = set(ORDERS)
        self._doubts: dict[frozenset[str], tuple[int, str]] = {}
        self._marks: set[str] = set()

    def see(self, cell: str, line: int) -> None:
        found = None if self._order or ISO.fullmatch(cell) else IN_DIGITS.fullmatch(cell)
        if found is None or len(found["a"]) > 2:
            return
        dates = dict(readings_of(found))
        if not self._possible & set(dates):
            cause = (
                "has its day and month in another order than earlier lines"
                if dates
                else "is no date"
            )
            raise LoadError(f"{quoted(cell)} {cause}", line)
        self._possible &= set(dates)
        self._marks.add(found["mark"])
        for a, b in combinations(dates, 2):
            if dates[a] != dates[b]:
                self._doubts.setdefault(frozenset((a, b)), (line, cell))

    def settle(self) -> None:
        if self._order is not None:
            return
        # Nobody writes a month before the day with dots, and few a short year first without dashes.
        for rare, applies in (("ymd", "-" not in self._marks), ("mdy", self._marks == {"."})):
            if applies and len(self._possible) > 1:
                self._possible.discard(rare)
        for orders, (line, cell) in self._doubts.items():
            if orders <= self._possible:
                choices = " or ".join(f"--date-order {order}" for order in sorted(self._possible))
                message = (
                    f"the order of day and month in {quoted(cell)} is ambiguous; give {choices}"
                )
                raise LoadError(message, line)
        self._order = min(self._possible)

    def plain(self, cell: str, line: int) -> str:
        if ISO.fullmatch(cell):
            return cell
        found = IN_DIGITS.fullmatch(cell) or (None if self._epoch else COMPACT.fullmatch(cell))
        if found:
            day = dict(readings_of(found)).get("ymd" if len(found["a"]) > 2 else str(self._order))
            if day is None:
                raise LoadError(f"{quoted(cell)} is no date; see --date-order", line)
            return day.isoformat() + clock_of(found)
        if NUMBER.fullmatch(cell):
            return self._from_epoch(cell, line)
        if (named := with_month_name(cell)) is None:
            raise LoadError(f"{quoted(cell)} is not a date or a time", line)
        return named

    def _from_epoch(self, cell: str, line: int) -> str:
        number = Decimal(cell.replace(",", "."))
        if (unit := self._epoch or unit_of(number)) is None:
            message = f"the time {quoted(cell)} is ambiguous; give --epoch {'|'.join(EPOCHS)}"
            raise LoadError(message, line)
        size, origin = EPOCHS[unit]
        # A spreadsheet's fraction of a day is good to a millisecond at best.
        microseconds = int(round(number * size, -3 if unit == "excel" else 0))
        try:
            return (
                f"{origin + timedelta(microseconds=microseconds)}{'+00' if origin == UNIX else ''}"
            )
        except OverflowError as error:
            raise LoadError(
                f"the time {quoted(cell)} is out of range; see --epoch", line
            ) from error
