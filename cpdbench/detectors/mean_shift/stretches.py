"""The best split of a long stretch, found from summaries of its blocks.

A block's mean and squares bound the t of every split inside it. Only the blocks whose bound
beats the best split so far are read, so the answer is exact and costs little.
"""

from math import sqrt

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.mean_shift.splits import (
    best_split,
    in_range,
    moments,
    share_needed,
    t_value,
)

BLOCK = 1024


@kernel()
def summarise_blocks(series: Floats, first: int, stop: int, summaries: Floats) -> bool:
    """Fill those rows with each block's first value, its mean less that, and its squares.

    Returns whether all were finite. The series' last block may be short.
    """
    finite = True
    for block in range(first, stop):
        values = series[block * BLOCK : (block + 1) * BLOCK]
        mean, squares = moments(values, values[0])
        summaries[block, 0], summaries[block, 1], summaries[block, 2] = values[0], mean, squares
        finite = finite and np.isfinite(squares)
    return finite


@kernel()
def significant_split(
    series: Floats, summaries: Floats, start: int, stop: int, threshold: float
) -> int:
    """The best split of series[start:stop] if its |t| reaches the threshold, else 0."""
    n = stop - start
    if n < 3:
        return 0
    if n >= 4 * BLOCK:
        pieces = _pieces(series, summaries, start, stop)
        mean, total = _pooled(pieces, n)
        if in_range(total):
            split = _search(series[start:stop], pieces, mean, total, threshold)
            return start + split if split else 0
    _, split = best_split(series[start:stop], threshold)
    return start + split if split else 0


@kernel()
def _pieces(series: Floats, summaries: Floats, start: int, stop: int) -> Floats:
    """The stretch cut at the blocks' borders. Rows: size, mean less its first value, squares."""
    first, origin = start // BLOCK, series[start]
    pieces = np.empty(((stop - 1) // BLOCK + 1 - first, 3))
    for i in range(len(pieces)):
        block = first + i
        low, high = max(start, block * BLOCK), min(stop, (block + 1) * BLOCK)
        if high - low < BLOCK:
            mean, squares = moments(series[low:high], origin)
        else:
            mean, squares = summaries[block, 0] - origin + summaries[block, 1], summaries[block, 2]
        pieces[i, 0], pieces[i, 1], pieces[i, 2] = high - low, mean, squares
    return pieces


@kernel()
def _pooled(pieces: Floats, length: int) -> tuple[float, float]:
    mean = total = 0.0
    for i in range(len(pieces)):
        mean += pieces[i, 0] * pieces[i, 1]
    mean /= length
    for i in range(len(pieces)):
        total += pieces[i, 2] + pieces[i, 0] * (pieces[i, 1] - mean) ** 2
    return mean, total


@kernel()
def _search(values: Floats, pieces: Floats, mean: float, total: float, threshold: float) -> int:
    """Splits are compared by S² / (k (n - k)), S being the first k deviations' sum."""
    n = len(values)
    bar = share_needed(threshold, total, n)
    edge = at_edge = 0.0
    for i in range(len(pieces) - 1):
        edge, at_edge = edge + pieces[i, 0], at_edge + pieces[i, 0] * (pieces[i, 1] - mean)
        bar = max(bar, at_edge * at_edge / (edge * (n - edge)))
    bar *= 1 - 1e-6  # so that rounding cannot shut out the piece that holds the answer

    edge = at_edge = 0.0
    split = 0
    for i in range(len(pieces)):
        low, head = edge + 1, at_edge
        edge, at_edge = edge + pieces[i, 0], at_edge + pieces[i, 0] * (pieces[i, 1] - mean)
        high = min(edge, n - 1.0)
        reach = max(abs(head), abs(at_edge)) + sqrt(pieces[i, 0] * pieces[i, 2]) / 2
        if reach * reach >= bar * min(low * (n - low), high * (n - high)):
            for k in range(int(low), int(high) + 1):
                head += (values[k - 1] - values[0]) - mean
                weight = float(k) * (n - k)
                if head * head > bar * weight:
                    bar, split = head * head / weight, k
    return split if t_value(n * bar, total, n) >= threshold else 0
