"""Minus twice the Gaussian log-likelihood, with the segment's own mean and variance.

The variance is at least that of rounding to the series' finest step. Otherwise two equal values
would be an infinitely likely segment. Where no neighbours are equal, the bound never binds.
"""

from math import log, sqrt

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.segmentation.costs import mean
from cpdbench.detectors.segmentation.scale import finest_step


def unit(series: Floats) -> float:
    """The sd of that rounding, which puts the bound at 1."""
    return finest_step(series) / sqrt(12)


@kernel()
def extend(
    count: float, level: float, slope: float, squares: float, value: float
) -> tuple[float, float, float, float]:
    level, slope, squares, _ = mean.extend(count, level, slope, squares, value)
    size = count + 1
    return level, slope, squares, size * log(squares / size) if squares > size else squares - size
