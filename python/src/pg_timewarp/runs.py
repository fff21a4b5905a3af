"""Runs as two arrays, and the checks that every way of making them passes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

MAX_LENGTH = 2**40
MAX_CHANNELS = 255


class Runs(NamedTuple):
    """Maximal runs. Values are float64, with a column for each of several channels, or str."""

    values: NDArray[Any]
    lengths: NDArray[np.int64]

    @property
    def has_labels(self) -> bool:
        return bool(self.values.dtype == object)


def checked_values(given: Any) -> NDArray[Any]:
    if np.ma.is_masked(given):
        raise ValueError("a series cannot have masked values; fill them in or leave them out")
    values = np.asarray(given)
    if values.dtype.kind in "UTO":
        # NumPy would turn numbers among labels into text.
        values = np.asarray(given, dtype=object)
        are_labels = [isinstance(value, str) for value in values.flat]
        if any(are_labels):
            if not all(are_labels) or values.ndim != 1:
                raise ValueError("a series holds only numbers, or only labels in one dimension")
            if not all(values) or any("\0" in label for label in set(values)):
                raise ValueError("a label cannot be empty or hold a zero byte")
            return values
    elif values.dtype.kind not in "biuf":
        raise TypeError(f"a series holds numbers or labels, not {values.dtype}")
    if values.ndim not in (1, 2):
        raise ValueError(f"a series has one or two dimensions, not {values.ndim}")
    # Adding 0 turns -0 into 0, as the server does.
    numbers: NDArray[np.float64] = values.astype(np.float64) + 0.0
    if not np.isfinite(numbers).all():
        raise ValueError("a series cannot hold NaN, None or infinity; fill them in or drop them")
    if numbers.ndim == 1 or len(numbers) == 0:
        return numbers.ravel()
    if not 1 <= numbers.shape[1] <= MAX_CHANNELS:
        raise ValueError(
            f"an element has 1 to {MAX_CHANNELS} channels, not {numbers.shape[1]}; time comes first"
        )
    return numbers.ravel() if numbers.shape[1] == 1 else numbers


def checked_lengths(given: Any, count: int) -> NDArray[np.int64]:
    lengths = np.asarray(given)
    if lengths.shape != (count,) or (count > 0 and lengths.dtype.kind not in "iu"):
        raise ValueError("each run needs one length, a whole number")
    if (lengths < 0).any() or lengths.sum(dtype=np.float64) > MAX_LENGTH:
        raise ValueError("lengths cannot be negative, or add up to more than 2**40")
    return lengths.astype(np.int64)


def make_runs(values: Any, lengths: Any = None) -> Runs:
    """Drops empty runs and joins equal neighbours. Without lengths, each value counts once."""
    values = checked_values(values)
    lengths = checked_lengths(
        np.ones(len(values), int) if lengths is None else lengths, len(values)
    )
    values, lengths = values[lengths > 0], lengths[lengths > 0]
    if len(values) == 0:
        runs = Runs(np.empty(0), lengths)
    else:
        differs = values[1:] != values[:-1]
        starts = np.flatnonzero(
            np.append(True, differs.any(axis=1) if values.ndim == 2 else differs)
        )
        runs = Runs(values[starts], np.add.reduceat(lengths, starts))
    for array in runs:
        array.flags.writeable = False
    return runs
