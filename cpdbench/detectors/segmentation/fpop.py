"""Functional pruning for the mean cost (Maidstone, Hocking, Rigaill and Fearnhead 2017).

The best total so far, as a function of the last segment's mean, is a chain of parabolas. A start
is dropped once no mean is left at which it is best, which leaves about ln(n) of them.

A minimum segment length leaves the pruning as it is. The chain runs `min_size - 1` values behind,
and those values are added to each parabola when the optimum is read off.
"""

from math import sqrt

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.compiled import kernel
from cpdbench.detectors.segmentation.costs import mean
from cpdbench.detectors.segmentation.pruning import REBASE_ABOVE, trace_back

#: A piece is TOTAL + COUNT (mu - MEAN)², for the means mu from the piece before up to HIGH.
HIGH, COUNT, MEAN, TOTAL = range(4)
_ONE = np.uint64(1)  # unsigned indices spare numba its test for negative ones


def prune_functions(values: Floats, min_size: int, penalty: float) -> Indices:
    ahead = _window_moments(values, min_size - 1)
    last_start = np.zeros(len(values) + 1, dtype=np.int64)
    room = 256  # pieces; only a smooth series needs more
    while not _fill_starts(values, min_size, penalty, ahead, np.empty((2 * room, 4)), last_start):
        room *= 16
    return trace_back(last_start)


@kernel(fastmath={"contract"})
def _fill_starts(
    values: Floats, min_size: int, penalty: float, ahead: Floats, chain: Floats, last_start: Indices
) -> bool:
    """Each step rewrites the pieces into the other half of `chain`. False if they do not fit."""
    n, lag = len(values), min_size - 1
    optima = np.full(n + 1, np.inf)
    optima[0] = 0.0
    half = np.uint64(len(chain) // 2)
    first = stop = np.uint64(0)
    for t in range(n - lag):
        if 2 * (stop - first) >= half:
            return False
        old_first, old_stop = first, stop
        first = stop = half - first
        value, ceiling = values[t], optima[t] + penalty

        # Keep each piece where it is under the cost of a change here, which takes the gaps.
        covered = next_low = -np.inf
        for i in range(old_first, old_stop):
            low, high = next_low, chain[i, HIGH]
            count, level, total = chain[i, COUNT], chain[i, MEAN], chain[i, TOTAL]
            next_low = high
            if count * max(level - low, high - level) ** 2 > ceiling - total:
                if total >= ceiling:
                    continue
                reach = sqrt((ceiling - total) / count)
                low, high = max(low, level - reach), min(high, level + reach)
                if low > high:
                    continue
            if covered < low:
                _put(chain, stop, low, 1.0, value, ceiling)
                stop += _ONE
            level, _, total, _ = mean.extend(count, level, 0.0, total, value)
            _put(chain, stop, high, count + 1, level, total)
            stop += _ONE
            covered = high
        if covered < np.inf:
            _put(chain, stop, np.inf, 1.0, value, ceiling)
            stop += _ONE

        optimum, length = np.inf, 0.0
        for i in range(first, stop):
            count, total = chain[i, COUNT], chain[i, TOTAL]
            if lag:
                gap = chain[i, MEAN] - ahead[t + 1, 0]
                total += ahead[t + 1, 1] + gap * gap * count * lag / (count + lag)
            if total < optimum:
                optimum, length = total, count
        optima[t + min_size], last_start[t + min_size] = optimum, t + 1 - int(length)

        if abs(optimum) > REBASE_ABOVE:
            for i in range(first, stop):
                chain[i, TOTAL] -= optimum
            for later in range(t + 1, t + 1 + min_size):
                optima[later] -= optimum
    return True


@kernel()
def _put(
    chain: Floats, i: np.uint64, high: float, count: float, level: float, total: float
) -> None:
    chain[i, HIGH], chain[i, COUNT], chain[i, MEAN], chain[i, TOTAL] = high, count, level, total


@kernel()
def _window_moments(values: Floats, width: int) -> Floats:
    """Row t: the mean and the squares of values[t : t + width]. Empty if `width` is 0.

    A window is the end of one block of `width` values and the start of the next. Joining those
    takes constant time, and never subtracts a value, which an outlier would not survive.
    """
    n = len(values)
    windows = np.zeros((n + 1 if width else 0, 2))
    for border in range(width, len(windows), max(width, 1)):
        level = squares = 0.0
        for count in range(width):
            t = border - 1 - count
            level, _, squares, _ = mean.extend(float(count), level, 0.0, squares, values[t])
            windows[t, 0], windows[t, 1] = level, squares
        level = squares = 0.0
        for count in range(1, min(width, n - border + 1)):
            value = values[border + count - 1]
            level, _, squares, _ = mean.extend(count - 1.0, level, 0.0, squares, value)
            t = border - width + count
            gap = level - windows[t, 0]
            windows[t, 0] += gap * count / width
            windows[t, 1] += squares + gap * gap * count * (width - count) / width
    return windows
