"""Student's t between the two sides of a split.

With `total` the sum of squares about the mean, and S the sum of the first k deviations from it,
the split at k explains S² n / (k (n - k)) of `total`, and t grows with that share.
"""

from math import sqrt

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.compiled import VECTOR_MATH, kernel

#: The unexplained share is taken as at least this, so a noise-free step has a large, finite t.
_ROUNDING = 1e-15


@kernel()
def t_value(explained: float, total: float, length: int) -> float:
    if total == 0:
        return 0.0
    return sqrt((length - 2) * explained / max(total - explained, _ROUNDING * total))


@kernel(fastmath=VECTOR_MATH)
def _mean_from(values: Floats, origin: float) -> float:
    total = 0.0
    for i in range(len(values)):
        total += _minus(values[i], origin)
    return total / len(values)


@kernel(fastmath=VECTOR_MATH)
def _squares_from(values: Floats, origin: float, mean: float) -> float:
    total = 0.0
    for i in range(len(values)):
        total += _minus(_minus(values[i], origin), mean) ** 2
    return total


@kernel(fastmath=False)
def _minus(value: float, origin: float) -> float:
    """A subtraction that the compiler may not reorder with the sum around it."""
    return value - origin


@kernel()
def moments(values: Floats, origin: float) -> tuple[float, float]:
    """The mean less `origin`, and the squares about the mean.

    With one of the values as origin, a large offset costs no digits and a constant has no spread.
    """
    mean = _mean_from(values, origin)
    return mean, _squares_from(values, origin, mean)


@kernel()
def in_range(squares: float) -> bool:
    """Whether a sum of squares is far from both overflow and underflow."""
    return 1e-250 < squares < 1e250


@kernel()
def _rescaled(values: Floats) -> Floats:
    largest, scaled = 1e-300, np.empty(len(values))
    for value in values:
        largest = max(largest, abs(value))
    for i in range(len(values)):
        scaled[i] = values[i] / largest
    return scaled


@kernel()
def share_needed(t: float, total: float, length: int) -> float:
    """Just under the S² / (k (n - k)) that gives this t, so that rounding shuts nothing out."""
    return (1 - 1e-6) * total / (length * (1 + (length - 2) / (t * t)))


@kernel()
def best_split(values: Floats, floor: float) -> tuple[float, int]:
    """The largest |t|, and the split that attains it; zeros if it is under `floor`.

    There must be three values or more. A floor saves most of the work.
    """
    mean, total = moments(values, values[0])
    if in_range(total):
        return _best_split(values, mean, total, floor)
    scaled = _rescaled(values)
    mean, total = moments(scaled, scaled[0])
    return _best_split(scaled, mean, total, floor)


@kernel()
def _best_split(values: Floats, mean: float, total: float, floor: float) -> tuple[float, int]:
    n, origin = len(values), values[0]
    if floor > 0 and not _any_share_above(values, mean, share_needed(floor, total, n)):
        return 0.0, 0
    # The splits k and n - k have one weight, so working inwards halves the divisions.
    head = tail = best = 0.0
    split = 0
    for i in range(n // 2):
        head += (values[i] - origin) - mean
        tail += (values[np.uint64(n - 1 - i)] - origin) - mean
        share = max(head * head, tail * tail) / ((i + 1.0) * (n - 1 - i))
        if share > best:
            best, split = share, i + 1 if abs(head) >= abs(tail) else n - 1 - i
    t = t_value(n * best, total, n)
    return (t, split) if t >= floor else (0.0, 0)


@kernel()
def _any_share_above(values: Floats, mean: float, bar: float) -> bool:
    """The same walk with no division and no best to keep: all that most windows need."""
    n, origin = len(values), values[0]
    head = tail = limit = 0.0
    growth = (n - 1) * bar
    for i in range(n // 2):
        head += (values[i] - origin) - mean
        tail += (values[np.uint64(n - 1 - i)] - origin) - mean
        limit += growth  # bar k (n - k)
        growth -= 2 * bar
        if head * head > limit or tail * tail > limit:
            return True
    return False


@kernel()
def best_splits(block: Floats) -> tuple[Floats, Indices]:
    largest, splits = np.empty(len(block)), np.empty(len(block), dtype=np.int64)
    for run in range(len(block)):
        largest[run], splits[run] = best_split(block[run], 0.0)
    return largest, splits


@kernel()
def raise_to_t(path: Floats, values: Floats) -> None:
    """Raise path[k] to the |t| of the split at k, where that is larger or path[k] is NaN."""
    if not in_range(moments(values, values[0])[1]):
        values = _rescaled(values)
    n, origin = len(values), values[0]
    mean, total = moments(values, origin)
    head = 0.0
    for k in range(1, n):
        head += (values[k - 1] - origin) - mean
        t = t_value(head * head * n / (float(k) * (n - k)), total, n)
        if not path[k] >= t:
            path[k] = t
