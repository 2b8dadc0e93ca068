"""Shewhart's chart, over a sliding window."""

from math import sqrt

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.charts.base import Chart, Recursion
from cpdbench.detectors.charts.driver import State, drive
from cpdbench.detectors.charts.level import Window
from cpdbench.detectors.charts.window_sum import slide


class Shewhart(Chart):
    """Shewhart chart: the sum of the last values over the root of their number."""

    kind = "shewhart"
    usual_threshold = 3.0
    window: Window = 20
    """How many values it sums; 1 is the classical chart of single values."""

    def recursion(self) -> Recursion:
        return Recursion(_run, [sqrt(self.window)], memory=self.window + 2)


@kernel(inline="always")
def _step(x: float, age: int, memory: Floats, settings: Floats, two_sided: bool) -> float:
    score = slide(x, len(memory) - 2, memory) / settings[0]
    return abs(score) if two_sided else score


@kernel()
def _run(block: Floats, state: State, threshold: float, restart: bool) -> Floats:
    return drive(_step, block, state, threshold, restart)
