"""What the readers of each kind of file share with the command."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

SERIES_COLUMNS = {"name": "text", "series": "rleseries"}


class LoadError(Exception):
    """A message for the user, and the line of the file that it is about."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message if line is None else f"line {line}: {message}")


def quoted(value: str) -> str:
    return repr(value if len(value) <= 40 else value[:40] + "...")


@dataclass
class Options:
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header: bool | None = None
    date_order: str | None = None
    epoch: str | None = None
    time_column: str | None = None
    text: list[str] = field(default_factory=list)
    labels: bool = False
    skip_missing: bool = False


@dataclass
class Table:
    """Columns with their SQL types, and a way to read the rows, each with its line number."""

    columns: dict[str, str]
    rows: Callable[[], Iterator[tuple[int, list[str | None]]]]
