"""The value of an rleseries column."""

from collections.abc import Iterable, Iterator
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from pg_timewarp import binary, text
from pg_timewarp.runs import Runs, make_runs


class Series:
    """An immutable series of numbers, of channels or of labels, held as runs.

    It is made from a list or an array, time first. A string is read as the server reads it: as the
    text form if it is in brackets, and otherwise as a label for each letter.
    """

    __slots__ = ("_runs",)
    _runs: Runs

    def __init__(self, values: "ArrayLike | Iterable[Any] | Series" = ()) -> None:
        if isinstance(values, Series):
            self._runs = values._runs
        elif isinstance(values, str):
            is_text_form = values.lstrip().startswith("[")
            self._runs = text.decode(values) if is_text_form else make_runs(list(values))
        else:
            self._runs = make_runs(list(values) if isinstance(values, Iterator) else values)

    @classmethod
    def _of(cls, runs: Runs) -> "Series":
        series = cls.__new__(cls)
        series._runs = runs
        return series

    @classmethod
    def from_runs(cls, runs: Iterable[Any], lengths: ArrayLike | None = None) -> "Series":
        """From (value, length) pairs, or from the values and the lengths."""
        given = list(runs)
        if lengths is None:
            return cls._of(make_runs([value for value, _ in given], [count for _, count in given]))
        return cls._of(make_runs(given, lengths))

    @classmethod
    def from_binary(cls, data: bytes, encoding: str = "utf-8") -> "Series":
        return cls._of(binary.decode(data, encoding))

    def to_binary(self, encoding: str = "utf-8") -> bytes:
        return binary.encode(self._runs, encoding)

    @property
    def values(self) -> NDArray[Any]:
        """The value of each run."""
        return self._runs.values

    @property
    def lengths(self) -> NDArray[np.int64]:
        """The length of each run."""
        return self._runs.lengths

    @property
    def runs(self) -> list[tuple[Any, int]]:
        return list(zip(self.values.tolist(), self.lengths.tolist(), strict=True))

    @property
    def channels(self) -> int:
        return int(self.values.shape[1]) if self.values.ndim == 2 else 1

    def tolist(self) -> list[Any]:
        return list(np.repeat(self.values, self.lengths, axis=0).tolist())

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> NDArray[Any]:
        if copy is False:
            raise ValueError("a series holds runs, so its array is always a copy")
        values = self.values.astype(str) if self._runs.has_labels else self.values
        return np.repeat(np.asarray(values, dtype), self.lengths, axis=0)

    def __len__(self) -> int:
        return int(self.lengths.sum())

    def __iter__(self) -> Iterator[Any]:
        for value, length in self.runs:
            yield from repeat(value, length)

    def __eq__(self, other: object) -> bool:
        return self.runs == other.runs if isinstance(other, Series) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.to_binary())

    def __str__(self) -> str:
        """The text form, which the server reads."""
        return text.encode(self._runs)

    def __repr__(self) -> str:
        shown = 12
        if len(self.values) <= shown:
            return f"Series({str(self)!r})"
        start = text.encode(Runs(self.values[:shown], self.lengths[:shown]))
        return f"<Series of {len(self)} in {len(self.values)} runs: {start[:-1]},...]>"
