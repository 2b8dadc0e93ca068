"""The Shiryaev-Roberts recursion, in a form that cannot overflow."""

from math import exp, log
from typing import Annotated

import numpy as np
from pydantic import AfterValidator

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.charts.base import Chart, Recursion, Sides
from cpdbench.detectors.charts.driver import FARTHEST, State, drive
from cpdbench.errors import InputError
from cpdbench.parameters import Number

#: Beyond this log R, adding 1 to R no longer changes it.
_VAST = 40.0


def _check_shift(shift: float) -> float:
    if not 0 < abs(shift) < FARTHEST:
        raise InputError(f"should be the size of the change to look for, in sd, not {shift:g}")
    return shift


class ShiryaevRoberts(Chart):
    """Shiryaev-Roberts chart for a shift of known size; the statistic is log R."""

    kind = "shiryaev_roberts"
    usual_threshold = log(280.19)
    shift: Annotated[Number, AfterValidator(_check_shift)] = 1.0
    """The change in the mean that it looks for, in sd; negative for a fall."""
    sides: Sides = 1
    """1 watches in the direction of shift, 2 in both."""

    @property
    def signed(self) -> bool:
        return True

    def evidence(self, statistic: Floats) -> Floats:
        """log(1 + R)."""
        return np.maximum(statistic, 0) + np.log1p(np.exp(-np.abs(statistic)))

    def recursion(self) -> Recursion:
        return self._tilted(drift=0.0, offset=0.0)

    def _tilted(self, drift: float, offset: float) -> Recursion:
        """With `drift` added to each log-likelihood ratio, and `offset` to the statistic."""
        return Recursion(_run, [self.shift, drift - self.shift**2 / 2, offset], memory=2)


@kernel(inline="always")
def _update(kept: float, z: float) -> tuple[float, float]:
    """log R after the log-likelihood ratio z, and what to keep: R, or if it is vast, -log R.

    Keeping R itself is faster, since the next value need not wait for this one's logarithm.
    """
    log_r = z + (log(1 + kept) if kept >= 0 else -kept)
    if log_r > _VAST:
        return log_r, -log_r
    return log_r, (1 + kept) * exp(z) if kept >= 0 else exp(log_r)


@kernel(inline="always")
def _step(x: float, age: int, memory: Floats, settings: Floats, two_sided: bool) -> float:
    shift, drift, offset = settings[0], settings[1], settings[2]
    along, memory[0] = _update(memory[0], drift + shift * x)
    if not two_sided:
        return offset + along
    against, memory[1] = _update(memory[1], drift - shift * x)
    return offset + max(along, against)


@kernel()
def _run(block: Floats, state: State, threshold: float, restart: bool) -> Floats:
    return drive(_step, block, state, threshold, restart)
