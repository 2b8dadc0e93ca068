"""From the windows' candidates to change points: the paper's rule, and ours."""

from math import expm1, log1p, sqrt
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.compiled import kernel
from cpdbench.detectors.mean_shift.stretches import significant_split
from cpdbench.detectors.mean_shift.windows import POINT, START, STOP, WINDOW

#: Shifts settle within a few rounds. A trend would go on being split finer.
_MOST_ROUNDS = 30


def first_come(candidates: Indices, width: int) -> Indices:
    """Every segment's candidate; a border's or the tail's only if those beside it have none."""
    in_place = candidates[:, START] == candidates[:, WINDOW] * width // 2
    regular = candidates[in_place]
    numbers = regular[:, WINDOW]
    beside_one = np.isin(numbers - 1, numbers) | np.isin(numbers + 1, numbers)
    points = np.sort(regular[(numbers % 2 == 0) | ~beside_one, POINT])
    tail = candidates[~in_place]
    if len(tail) and not (points > tail[0, START]).any():
        return np.append(points, tail[0, POINT])
    return points


class Scanned(NamedTuple):
    """A series, and what it takes to test any stretch of it."""

    series: Floats
    summaries: Floats
    width: int
    threshold: float


def confirmed(candidates: Indices, scanned: Scanned) -> Indices:
    """Retest the candidates between their neighbours, and test the stretches that they leave."""

    def retested(rows: Indices) -> Indices:
        distinct = rows[np.unique(rows[:, POINT], return_index=True)[1]]
        _retest(distinct, scanned)
        return distinct[distinct[:, POINT] > 0]

    rows = retested(candidates[:, :WINDOW])
    for _ in range(_MOST_ROUNDS):
        edges = np.r_[0, rows[:, POINT], len(scanned.series)]
        splits = _split_stretches(edges, scanned)
        if not splits.any():
            break
        more = np.column_stack([splits, edges[:-1], edges[1:]])[splits > 0]
        rows = retested(np.vstack([rows, more]))
    return rows[:, POINT]


@kernel()
def _retest(candidates: Indices, scanned: Scanned) -> None:
    """Move each to the best split between its neighbours, or to 0 if they explain it.

    One that the whole stretch does not bear out may be the edge of a short excursion, so it stays
    if its own window, cut off at the neighbours, still reaches the threshold.
    """
    left = 0
    for i in range(len(candidates)):
        right = candidates[i + 1, POINT] if i + 1 < len(candidates) else len(scanned.series)
        point = _test(scanned, left, right)
        if point == 0:
            start, stop = max(left, candidates[i, START]), min(right, candidates[i, STOP])
            point = _test(scanned, start, stop)
        candidates[i, POINT] = point
        left = max(left, point)


@kernel()
def _split_stretches(edges: Indices, scanned: Scanned) -> Indices:
    splits = np.empty(len(edges) - 1, dtype=np.int64)
    for i in range(len(splits)):
        splits[i] = _test(scanned, edges[i], edges[i + 1])
    return splits


@kernel()
def _test(scanned: Scanned, start: int, stop: int) -> int:
    """The stretch's significant split, or 0.

    t has heavier tails on a stretch shorter than a window, so there it must give as high a
    likelihood ratio as the threshold gives in a window.
    """
    series, summaries, width, threshold = scanned
    if 2 < stop - start < width:
        freedom, in_window = stop - start - 2, width - 2
        log_ratio = in_window * log1p(threshold**2 / in_window)
        threshold = sqrt(freedom * expm1(log_ratio / freedom))
    return significant_split(series, summaries, start, stop, threshold)
