"""PELT for any cost (Killick, Fearnhead and Eckley 2012)."""

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.compiled import kernel
from cpdbench.detectors.segmentation.costs import extend

#: Once the optimum passes this it is taken off every total, or an outlier would swamp the rest.
REBASE_ABOVE = 1e9
#: Pruning costs more than a step does, and is as valid when done seldom.
_PRUNE_EVERY = 8


@kernel()
def prune_starts(values: Floats, code: int, min_size: int, penalty: float, slack: float) -> Indices:
    """Keeps a fit for each index at which the last segment may start, oldest first.

    `slack` is the most that splitting a segment can add to its cost.
    """
    n = len(values)
    last_start = np.zeros(n + 1, dtype=np.int64)
    starts, expiries = np.empty(n, dtype=np.int64), np.empty(n, dtype=np.int64)
    bases, costs = np.empty(n), np.empty(n)
    levels, slopes, squares = np.empty(n), np.empty(n), np.empty(n)
    live, optimum = 0, 0.0
    for t in range(n):
        if optimum < np.inf:
            starts[live], expiries[live], bases[live] = t, n, optimum + penalty
            levels[live] = slopes[live] = squares[live] = 0.0
            live += 1
        _extend_all(code, values[t], t, starts[:live], levels, slopes, squares, costs)

        optimum, best = np.inf, 0
        for i in range(live):
            if t + 1 - starts[i] < min_size:
                break
            if bases[i] + costs[i] < optimum:
                optimum, best = bases[i] + costs[i], i
        last_start[t + 1] = starts[best]

        if t % _PRUNE_EVERY == 0:
            kept = 0
            for i in range(live):
                # A start that a change after t beats is still needed until that change is allowed.
                if bases[i] + costs[i] > optimum + penalty + slack:
                    expiries[i] = min(expiries[i], t + min_size)
                if expiries[i] > t:
                    starts[kept], expiries[kept], bases[kept] = starts[i], expiries[i], bases[i]
                    levels[kept], slopes[kept], squares[kept] = levels[i], slopes[i], squares[i]
                    kept += 1
            live = kept
        if REBASE_ABOVE < abs(optimum) < np.inf:
            for i in range(live):
                bases[i] -= optimum
            optimum = 0.0
    return trace_back(last_start)


@kernel()
def _extend_all(
    code: int,
    value: float,
    t: int,
    starts: Indices,
    levels: Floats,
    slopes: Floats,
    squares: Floats,
    costs: Floats,
) -> None:
    for i in range(len(starts)):
        levels[i], slopes[i], squares[i], costs[i] = extend(
            code, float(t - starts[i]), levels[i], slopes[i], squares[i], value
        )


@kernel()
def trace_back(last_start: Indices) -> Indices:
    """The change points, from where the last segment of each prefix's optimum starts."""
    points, first = np.empty_like(last_start), len(last_start)
    start = last_start[-1]
    while start > 0:
        first -= 1
        points[first] = start
        start = last_start[start]
    return points[first:].copy()
