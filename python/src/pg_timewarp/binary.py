"""The binary form of rleseries, versions 1 and 2, as docs/storage.md describes it."""

import struct
from typing import Any

import numpy as np

from pg_timewarp.runs import Runs, make_runs

EMPTY, NUMBERS, LABELS = range(3)
HEADER = struct.Struct(">4B")
COUNT = struct.Struct(">I")


def run_type(kind: int, channels: int, has_lengths: bool) -> np.dtype[Any]:
    value = ("value", ">u4" if kind == LABELS else ">f8", () if channels == 1 else (channels,))
    return np.dtype([value, ("length", ">i8", ())] if has_lengths else [value])


def encode(runs: Runs, encoding: str) -> bytes:
    values, lengths = runs
    kind = EMPTY if len(values) == 0 else LABELS if runs.has_labels else NUMBERS
    channels = values.shape[1] if values.ndim == 2 else 1
    has_lengths = bool((lengths > 1).any())
    parts = [HEADER.pack(1 if channels == 1 else 2, channels, kind, has_lengths)]
    if kind == LABELS:
        indexes: dict[str, int] = {}
        values = np.array([indexes.setdefault(label, len(indexes)) for label in values])
        parts.append(COUNT.pack(len(indexes)))
        for label in indexes:
            text = label.encode(encoding)
            parts += [COUNT.pack(len(text)), text]
    packed = np.empty(len(values), run_type(kind, channels, has_lengths))
    packed["value"] = values
    if has_lengths:
        packed["length"] = lengths
    return b"".join([*parts, COUNT.pack(len(values)), packed.tobytes()])


def decode(data: bytes, encoding: str) -> Runs:
    try:
        version, channels, kind, flags = HEADER.unpack_from(data)
        if version not in (1, 2) or kind > LABELS or flags > 1:
            raise ValueError("unknown binary form of rleseries; a newer pg-timewarp may read it")
        place = HEADER.size
        labels = []
        if kind == LABELS:
            (label_count,) = COUNT.unpack_from(data, place)
            place += COUNT.size
            for _ in range(label_count):
                start = place + COUNT.size
                place = start + COUNT.unpack_from(data, place)[0]
                labels.append(data[start:place].decode(encoding))
        (count,) = COUNT.unpack_from(data, place)
        packed = np.frombuffer(
            data, run_type(kind, channels, flags == 1), count, place + COUNT.size
        )
        values = np.array(labels, object)[packed["value"]] if kind == LABELS else packed["value"]
    except (struct.error, IndexError) as error:
        raise ValueError("the binary form of a series is damaged") from error
    return make_runs(values, packed["length"] if flags else None)
