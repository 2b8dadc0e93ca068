"""Squared error about the segment's least-squares line; `level` is its height at the last value."""

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.segmentation.scale import noise_sd


def unit(series: Floats) -> float:
    return noise_sd(series, order=2)


@kernel()
def extend(
    count: float, level: float, slope: float, squares: float, value: float
) -> tuple[float, float, float, float]:
    error = value - (level + slope)
    weight = 1 / ((count + 1) * (count + 2))
    kept = count * (count - 1) * weight  # the share of the error that the new line leaves
    squares += error * error * kept
    slope += 6 * weight * error if count else 0.0
    return value - kept * error, slope, squares, squares
