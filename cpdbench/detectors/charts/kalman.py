"""The innovations of a Kalman filter for a wandering level."""

from math import sqrt

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.charts.base import Chart, Recursion
from cpdbench.detectors.charts.driver import State, drive
from cpdbench.parameters import NonNegative


class Kalman(Chart):
    """Each value's surprise, in sd, to a Kalman filter that follows a slowly wandering level."""

    kind = "kalman"
    usual_threshold = 3.0
    watches_level = False
    q: NonNegative = 0.01
    """The variance of the level's steps, as a share of the noise's variance, sd squared."""

    def recursion(self) -> Recursion:
        return Recursion(_run, [self.q], memory=2)


@kernel(inline="always")
def _step(x: float, age: int, memory: Floats, settings: Floats, two_sided: bool) -> float:
    # The memory is the estimated level and its variance.
    if age == 0:
        memory[0], memory[1] = x, 1.0
        return 0.0
    error, doubt = x - memory[0], memory[1] + settings[0]
    gain = doubt / (doubt + 1)
    memory[0] += gain * error
    memory[1] = gain  # (1 - gain) * doubt, with a noise variance of 1
    innovation = error / sqrt(doubt + 1)
    return abs(innovation) if two_sided else innovation


@kernel()
def _run(block: Floats, state: State, threshold: float, restart: bool) -> Floats:
    return drive(_step, block, state, threshold, restart)
