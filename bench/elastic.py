"""Several channels and the other elastic distances, beside the libraries that they agree with.

scripts/bench elastic [agreement] [channels] [measures]
"""

import math
from collections.abc import Callable, Mapping
from functools import partial
from importlib.util import find_spec

import numpy as np
from harness import (
    Connection,
    Floats,
    at_least,
    at_most,
    best_times,
    duration,
    print_table,
    run_sections,
    scalar,
)

# It takes two series, time first.
Peer = Callable[[Floats, Floats], float]
LENGTH = 1024
SERIES = 8


def walks(channels: int) -> list[Floats]:
    rng = np.random.default_rng(channels)
    return [rng.normal(size=(LENGTH, channels)).cumsum(axis=0) / 10 for _ in range(SERIES)]


def aeon(name: str, **options: float) -> Peer:
    from aeon import distances

    function = getattr(distances, f"{name}_distance")
    return lambda a, b: float(
        function(np.ascontiguousarray(a.T), np.ascontiguousarray(b.T), **options)
    )


def dtaidistance(**options: object) -> Peer:
    from dtaidistance import dtw_ndim

    return lambda a, b: float(dtw_ndim.distance_fast(a, b, use_pruning=False, **options))


def agreement(db: Connection) -> None:
    from dtaidistance import dtw
    from tslearn.metrics import frechet

    peers: dict[str, Peer] = {
        "dtw(a, b)": dtaidistance(),
        "dtw(a, b, metric => 'squared')": aeon("dtw"),
        "adtw(a, b, 0.7)": dtaidistance(penalty=0.7),
        "adtw(a, b, 0.7, 'squared')": aeon("adtw", warp_penalty=0.7),
        "dtw_open(a, b, 1, 2, 3, 4)": lambda a, b: dtw.distance(
            a, b, psi=(1, 2, 3, 4), use_ndim=True
        ),
        "msm(a, b, 0.5)": aeon("msm", c=0.5),
        "twe(a, b, 0.01, 0.5)": aeon("twe", nu=0.01, lmbda=0.5),
        "lcss(a, b, 1.5)": aeon("lcss", epsilon=1.5),
        "frechet(a, b)": frechet,
    }
    rng = np.random.default_rng(0)
    rows = []
    for call, peer in peers.items():
        agreeing = [0, 0]
        for case in range(100):
            a, b = (rng.normal(size=(rng.integers(6, 40), 1 + case % 2 * 2)) for _ in "ab")
            query = f"SELECT {call} FROM (SELECT %s::rleseries, %s::rleseries) pair (a, b)"
            ours = scalar(db, query, [str(a.tolist()), str(b.tolist())])
            agreeing[case % 2] += math.isclose(ours, peer(a, b), rel_tol=1e-9, abs_tol=1e-12)
        rows.append([f"`{call}`", *agreeing])
    print_table("Of 50 random pairs, those that agree", ["Call", "One channel", "Three"], rows)


def time_a_pair(
    db: Connection, series: list[Floats], call: str, peers: Mapping[str, Peer]
) -> dict[str, float]:
    db.execute("TRUNCATE walks")
    for number, walk in enumerate(series):
        db.execute("INSERT INTO walks VALUES (%s, %s)", [number, str(walk.tolist())])
    pairs = [(a, b) for number, a in enumerate(series) for b in series[:number]]

    def in_sql(distance: str) -> Callable[[], object]:
        return partial(
            scalar, db, f"SELECT sum({distance}) FROM walks x (i, a), walks y (j, b) WHERE j < i"
        )

    def in_python(peer: Peer) -> float:
        return sum(peer(a, b) for a, b in pairs)

    contenders = {name: partial(in_python, peer) for name, peer in peers.items()}
    times = best_times({"ours": in_sql(call), "dtw": in_sql("dtw(a, b)"), **contenders}, 4)
    return {name: time / len(pairs) for name, time in times.items()}


def channels(db: Connection) -> None:
    peers = {"dtaidistance": dtaidistance(), "aeon": aeon("dtw")}
    rows = []
    for count in (2, 3, 4, 12):
        times = time_a_pair(db, walks(count), "dtw(a, b)", peers)
        ratio = min(times[name] for name in peers) / times["ours"]
        rows.append(
            [count, *(duration(times[name]) for name in ("ours", *peers)), at_least(ratio, 10)]
        )
    print_table("dtw of 1,024 by 1,024", ["Channels", "SQL", *peers, "Faster by"], rows)


def libraries_for(name: str) -> dict[str, Peer]:
    """Each with its own defaults, which do not change the work.

    wildboar wants an older scikit-learn than aeon does, so it counts only if it was added by hand.
    """
    peers = {"aeon": aeon(name)}
    if find_spec("wildboar"):
        from wildboar.distance import paired_distance

        peers["wildboar"] = lambda a, b: float(paired_distance(a[:, 0], b[:, 0], metric=name))
    if find_spec("tsdistances"):
        import tsdistances

        function = getattr(tsdistances, f"{name}_distance")
        peers["tsdistances"] = lambda a, b: float(np.sum(function(a[:, 0], b[:, 0], par=False)))
    return peers


def measures(db: Connection) -> None:
    rows = []
    for call in ("adtw(a, b, 1)", "msm(a, b)", "twe(a, b)", "erp(a, b)", "lcss(a, b)"):
        peers = libraries_for(call.split("(")[0])
        times = time_a_pair(db, walks(1), call, peers)
        rows.append(
            [
                f"`{call}`",
                duration(times["ours"]),
                ", ".join(f"{name} {duration(times[name])}" for name in peers),
                at_least(min(times[name] for name in peers) / times["ours"], 8),
                at_most(times["ours"] / times["dtw"], 4),
            ]
        )
    print_table("1,024 by 1,024", ["Call", "SQL", "Libraries", "Faster by", "Against dtw"], rows)


if __name__ == "__main__":
    run_sections(
        agreement, channels, measures, setup="CREATE TEMP TABLE walks (id int, s rleseries)"
    )
