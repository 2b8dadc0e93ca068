"""Page's cumulative sum."""

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.charts.base import Chart, Recursion
from cpdbench.detectors.charts.driver import State, drive
from cpdbench.parameters import NonNegative


class Cusum(Chart):
    """CUSUM chart for a shift in the mean; the threshold is in units of sd."""

    kind = "cusum"
    usual_threshold = 5.0
    k: NonNegative = 0.5
    """The allowance taken off each value, in sd: half the shift that it finds soonest."""

    @property
    def signed(self) -> bool:
        return False

    def recursion(self) -> Recursion:
        return Recursion(_run, [self.k], memory=2)


@kernel(inline="always")
def _step(x: float, age: int, memory: Floats, settings: Floats, two_sided: bool) -> float:
    k = settings[0]
    rise = memory[0] = max(0.0, memory[0] + (x - k))
    if not two_sided:
        return rise
    fall = memory[1] = max(0.0, memory[1] - (x + k))
    return max(rise, fall)


@kernel()
def _run(block: Floats, state: State, threshold: float, restart: bool) -> Floats:
    return drive(_step, block, state, threshold, restart)
