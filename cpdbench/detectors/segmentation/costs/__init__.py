"""What a segment costs. A new cost is a file, a line in `COSTS` and a branch in `extend`.

A cost's `extend(count, level, slope, squares, value)` takes its fit to `count` values, starting
from zeros, and returns the fit with one more value and then that segment's cost. Fits are updated
from residuals, never from sums over the series, so no digits are lost to an offset or an outlier.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.segmentation.costs import level_or_line, linear, mean, meanvar

# Kernels select a cost by number, since numba cannot cache one that is passed a function.
MEAN, MEANVAR, LINEAR, LEVEL_OR_LINE = range(4)
CostName = Literal["mean", "meanvar", "linear"]


class Cost(NamedTuple):
    code: int
    #: How many parameters a segment has.
    parameters: int
    default_min_size: int
    #: The unit in which the cost takes a series' values.
    unit: Callable[[Floats], float]


COSTS: dict[CostName, Cost] = {
    "mean": Cost(MEAN, 1, 1, mean.unit),
    "meanvar": Cost(MEANVAR, 2, 5, meanvar.unit),
    "linear": Cost(LINEAR, 2, 3, linear.unit),
}


@kernel(inline="always")
def extend(
    code: int, count: float, level: float, slope: float, squares: float, value: float
) -> tuple[float, float, float, float]:
    if code == MEAN:
        return mean.extend(count, level, slope, squares, value)
    if code == MEANVAR:
        return meanvar.extend(count, level, slope, squares, value)
    if code == LINEAR:
        return linear.extend(count, level, slope, squares, value)
    return level_or_line.extend(count, level, slope, squares, value)
