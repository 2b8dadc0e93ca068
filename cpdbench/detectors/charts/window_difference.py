"""The difference between two adjacent windows."""

from math import sqrt

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.charts.base import Chart, Recursion
from cpdbench.detectors.charts.driver import State, drive
from cpdbench.detectors.charts.level import Window
from cpdbench.detectors.charts.window_sum import slide


class WindowDifference(Chart):
    """The last window's sum minus that of the window before it, in units of its sd."""

    kind = "window_difference"
    usual_threshold = 3.0
    watches_level = False
    window: Window = 24
    """The length of each window; the statistic is 0 until both are full."""

    @property
    def min_length(self) -> int:
        return (self.learn or 0) + 2 * self.window

    def recursion(self) -> Recursion:
        return Recursion(_run, [sqrt(2 * self.window)], memory=2 * self.window + 2)


@kernel(inline="always")
def _step(x: float, age: int, memory: Floats, settings: Floats, two_sided: bool) -> float:
    window = len(memory) // 2 - 1
    # Each window's sum waits one lap, in the cells behind those of the sliding sum.
    kept_at = window + 2 + int(memory[window + 1])
    older = memory[kept_at]
    newer = memory[kept_at] = slide(x, window, memory)
    score = (newer - older) / settings[0] if age >= 2 * window - 1 else 0.0
    return abs(score) if two_sided else score


@kernel()
def _run(block: Floats, state: State, threshold: float, restart: bool) -> Floats:
    return drive(_step, block, state, threshold, restart)
