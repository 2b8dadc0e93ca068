"""Candidate partitions into levels and lines, from the finest worth having to none."""

from collections.abc import Iterator
from math import ceil, log, sqrt

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.compiled import kernel
from cpdbench.detectors.segmentation.costs.level_or_line import SLOPE_PRICE
from cpdbench.detectors.segmentation.pruning import prune_starts
from cpdbench.detectors.segmentation.splits import split_gains

#: In the price of one parameter: a change has a new level, and a place that counts twice.
CHANGE_PRICE = 3 * SLOPE_PRICE
#: The exact search is quadratic, so longer series get a greedy one.
_EXACT_UP_TO = 2000
_RUNG = sqrt(2)
_SHORTEST_PROBE = 32


def ladder(
    values: Floats, code: int, shortest: int, least: float, anchor: float
) -> Iterator[tuple[Indices, float]]:
    """The best partition at rising prices of a parameter, in squared error, from about `least`.

    With each comes the price that its weakest change would just pay. `anchor` is one of the prices.
    """
    rung = ceil(log(least / anchor, _RUNG))
    points = np.empty(0, dtype=np.int64)
    while True:
        price = anchor * _RUNG**rung
        scaled = values / sqrt(price)
        if len(values) <= _EXACT_UP_TO:
            coarser = prune_starts(scaled, code, shortest, CHANGE_PRICE, SLOPE_PRICE)
        else:
            coarser = _settled(
                scaled, code, points if len(points) else _probe(scaled, code, shortest), shortest
            )
        if not len(coarser):
            return
        points = coarser
        weakest = _sweep(scaled, code, points.copy(), shortest, -np.inf)
        yield points, price * weakest / CHANGE_PRICE
        rung += max(1, int(log(max(weakest / CHANGE_PRICE, 1), _RUNG)) - 3)


@kernel()
def _probe(values: Floats, code: int, shortest: int) -> Indices:
    """Binary segmentation that also looks into the halves of a stretch with no split."""
    changed = np.zeros(len(values), dtype=np.bool_)
    waiting = [(0, len(values))]
    while waiting:
        start, stop = waiting.pop()
        gains = split_gains(values[start:stop], code, shortest)
        split = start + int(gains.argmax())
        if gains[split - start] >= CHANGE_PRICE:
            changed[split] = True
        elif stop - start >= 2 * _SHORTEST_PROBE:
            split = (start + stop) // 2
        else:
            continue
        waiting.append((start, split))
        waiting.append((split, stop))
    return np.flatnonzero(changed)


def _settled(values: Floats, code: int, points: Indices, shortest: int) -> Indices:
    while True:
        moved = points.copy()
        _sweep(values, code, moved, shortest, CHANGE_PRICE)
        if moved.all():
            return moved
        points = moved[moved > 0]


@kernel()
def _sweep(values: Floats, code: int, points: Indices, shortest: int, needed: float) -> float:
    """Move each point to the best split between its neighbours, or to 0 if that saves too little.

    Returns the least saving. The point after a dropped one waits for the next sweep, or one
    stretch would be searched again and again as it grew.
    """
    weakest, left, waits = np.inf, 0, False
    for i in range(len(points)):
        if waits:
            left, waits = points[i], False
            continue
        right = points[i + 1] if i + 1 < len(points) else len(values)
        gains = split_gains(values[left:right], code, shortest)
        best = int(gains.argmax())
        weakest = min(weakest, gains[best])
        if gains[best] >= needed:
            points[i] = left = left + best
        else:
            points[i], waits = 0, True
    return weakest
