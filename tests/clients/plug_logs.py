"""What the logs of plugs in the public data hold, worked out without the extension."""

import numpy as np


def held_each_second(path):
    """A log as one value a second, from its first reading on. The last of a second counts."""
    rows = np.loadtxt(path, delimiter=",", skiprows=1, dtype=str)
    seconds = rows[:, 0].astype("datetime64[s]").astype(int)
    latest = np.searchsorted(seconds, np.arange(seconds[0], seconds[-1] + 1), side="right") - 1
    return rows[latest, 1].astype(float)


def stretches_above(values, level):
    """1-based first and last positions."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], values > level, [0]])))
    return list(zip(edges[::2] + 1, edges[1::2], strict=True))
