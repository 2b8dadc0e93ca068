"""The window-limited generalised likelihood ratio."""

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.charts.base import Chart, Recursion
from cpdbench.detectors.charts.driver import State, drive
from cpdbench.detectors.charts.level import Window


class Glr(Chart):
    """GLR chart for a shift in the mean of unknown size; the statistic is the log ratio."""

    kind = "glr"
    usual_threshold = 6.0
    window: Window = 24
    """How many of the last values are tried as the start of the shift."""

    @property
    def signed(self) -> bool:
        return False

    def recursion(self) -> Recursion:
        return Recursion(_run, 0.5 / np.arange(1, self.window + 1), memory=self.window)


@kernel(inline="always")
def _step(x: float, age: int, memory: Floats, settings: Floats, two_sided: bool) -> float:
    # memory[k] is the sum of the last k + 1 values, and settings[k] the factor on its square.
    best = shorter = 0.0
    for k in range(min(age + 1, len(memory))):
        total = shorter + x
        shorter, memory[k] = memory[k], total
        best = max(best, total * (total if two_sided else abs(total)) * settings[k])
    return best


@kernel()
def _run(block: Floats, state: State, threshold: float, restart: bool) -> Floats:
    return drive(_step, block, state, threshold, restart)
