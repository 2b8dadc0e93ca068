"""The cost of `auto`: squared error about a level, or about a line if that saves its price."""

from cpdbench.compiled import kernel
from cpdbench.detectors.segmentation.costs import linear

SLOPE_PRICE = 1.0


@kernel()
def extend(
    count: float, level: float, slope: float, squares: float, value: float
) -> tuple[float, float, float, float]:
    level, slope, squares, _ = linear.extend(count, level, slope, squares, value)
    saved = slope * slope * count * (count + 1) * (count + 2) * (1 / 12)
    return level, slope, squares, squares + min(saved, SLOPE_PRICE)
