"""What ranks cannot tell: how far out a value lies.

A standardised value is as good a score as any for normal data, and misleads on heavy tails. So
it is blended with the rank's score, and trusted as far as the segment's kurtosis allows.
"""

import math
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.bocpd.borrowing import borrowing
from cpdbench.detectors.bocpd.models.gaussian import fit_scale, standardise

#: No value counts as more than this many sd from the mean, so that one glitch is no change.
FARTHEST = 7.0
#: A kurtosis from fewer values than this is trusted in proportion.
ENOUGH = 50


class Sizes(NamedTuple):
    #: The learning sample's level and scale, in whose units the rest is kept.
    scale: Floats
    #: The mean of the segment so far, and the sum of squares around it.
    running: Floats
    #: Sums of the powers 0 to 4 over the learning sample, or over the segment's older half once
    #: that is longer. A change to heavier tails thus cannot excuse itself.
    powers: Floats

    @classmethod
    def empty(cls) -> "Sizes":
        return cls(np.zeros(4), np.zeros(2), np.zeros(5))


@borrowing()
def fit_sizes(sizes: Sizes, sample: Floats) -> None:
    constant = fit_scale(sample, sizes.scale)
    sizes.running[0], sizes.running[1] = 0, 0 if constant else len(sample)
    for power in range(5):
        sizes.powers[power] = 0
    for value in sample:
        _add_powers(sizes, value)


@borrowing()
def blend_size(sizes: Sizes, segment: Floats, by_rank: tuple[float, float]) -> tuple[float, float]:
    """The last value's score and squared score. Call it once for each value."""
    mean, squares, earlier = sizes.running[0], sizes.running[1], len(segment) - 1
    if squares == 0:  # a constant learning sample gives no scale
        return by_rank
    if sizes.powers[0] < earlier // 2:
        _add_powers(sizes, segment[int(sizes.powers[0])])
    error = standardise(segment[-1], sizes.scale) - mean
    shrink = earlier / (earlier + 1)
    size = _clip(error * math.sqrt(shrink * max(earlier - 3, 0) / squares), FARTHEST)
    error = _clip(error, FARTHEST * math.sqrt(squares / earlier))
    sizes.running[0] += error / (earlier + 1)
    sizes.running[1] += error * error * shrink
    trust = _trust(sizes.powers)
    return trust * size + (1 - trust) * by_rank[0], trust * size**2 + (1 - trust) * by_rank[1]


@borrowing()
def _trust(powers: Floats) -> float:
    """The variance of a squared normal score, 2, over that of a squared size, kurtosis - 1."""
    count = powers[0]
    m1, m2, m3, m4 = powers[1] / count, powers[2] / count, powers[3] / count, powers[4] / count
    kurtosis = (m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4) / (m2 - m1**2) ** 2
    return min(count / ENOUGH, 1) * 2 / max(kurtosis - 1, 2)


@borrowing()
def _add_powers(sizes: Sizes, value: float) -> None:
    standardised = _clip(standardise(value, sizes.scale), 1e50)
    for power in range(5):
        sizes.powers[power] += standardised**power


@borrowing()
def _clip(value: float, limit: float) -> float:
    return min(max(value, -limit), limit)
