"""Squared error about the segment's mean."""

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.segmentation.scale import noise_sd


def unit(series: Floats) -> float:
    return noise_sd(series, order=1)


@kernel()
def extend(
    count: float, level: float, slope: float, squares: float, value: float
) -> tuple[float, float, float, float]:
    error, weight = value - level, 1 / (count + 1)
    squares += error * error * (1 - weight)
    return level + weight * error, slope, squares, squares
