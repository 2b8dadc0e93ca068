"""The exponentially weighted moving average, with fixed limits."""

from math import sqrt
from typing import Annotated

from pydantic import Field

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.charts.base import Chart, Recursion
from cpdbench.detectors.charts.driver import State, drive
from cpdbench.parameters import Positive


class Ewma(Chart):
    """EWMA chart for a shift in the mean; the threshold is in the average's limiting sd."""

    kind = "ewma"
    usual_threshold = 2.814
    weight: Annotated[Positive, Field(le=1)] = 0.1
    """The weight of the newest value (lambda); small weights suit small shifts."""

    def recursion(self) -> Recursion:
        gain = sqrt(self.weight * (2 - self.weight))  # the weight over the limiting sd
        return Recursion(_run, [1 - self.weight, gain], memory=1)


@kernel(inline="always")
def _step(x: float, age: int, memory: Floats, settings: Floats, two_sided: bool) -> float:
    decay, gain = settings[0], settings[1]
    average = memory[0] = decay * memory[0] + gain * x
    return abs(average) if two_sided else average


@kernel()
def _run(block: Floats, state: State, threshold: float, restart: bool) -> Floats:
    return drive(_step, block, state, threshold, restart)
