"""From a value's rank among its predecessors to the standard normal scale.

Among independent values of one law, whichever it is, these ranks are independent and uniform.
"""

import math

from cpdbench.arrays import Floats
from cpdbench.detectors.bocpd.borrowing import borrowing


@borrowing()
def rank_score(segment: Floats) -> tuple[float, float]:
    """The mean and the mean square of a standard normal, given the last value's rank.

    A rank, with its ties, stands for an interval of quantiles. Averaging over the interval in
    place of breaking ties at random can only weaken the evidence for a change (Jensen), and
    makes a constant series no evidence at all.
    """
    last = segment[-1]
    below = up_to = 0
    for index in range(len(segment)):
        below += segment[index] < last
        up_to += segment[index] <= last
    low, low_density = _quantile(below, len(segment))
    high, high_density = _quantile(up_to, len(segment))
    share = (up_to - below) / len(segment)
    return (low_density - high_density) / share, 1 + (
        low * low_density - high * high_density
    ) / share


@borrowing()
def _quantile(count: int, total: int) -> tuple[float, float]:
    """The normal quantile of count / total and the density there; zeros at either end."""
    tail = min(count, total - count) / total
    if tail == 0:
        return 0.0, 0.0
    # Abramowitz and Stegun 26.2.23 is good to 4.5e-4; inverting a Taylor series mends the rest.
    t = math.sqrt(-2 * math.log(tail))
    z = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (
        1 + t * (1.432788 + t * (0.189269 + t * 0.001308))
    )
    density = math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
    e = (math.erfc(z / math.sqrt(2)) / 2 - tail) / density
    density *= 1 - e * (z + e * (1 / 2 + e * z / 6))
    z += e * (1 + e * (z / 2 + e * (2 * z * z + 1) / 6))
    return (z if 2 * count > total else -z), density
