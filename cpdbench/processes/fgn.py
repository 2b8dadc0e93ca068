"""Noise with long memory."""

from collections.abc import Sequence
from typing import Annotated

import numpy as np
from pydantic import AfterValidator

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.parameters import NonNegative, Number
from cpdbench.processes.base import Process, Regime
from cpdbench.signal.fgn import simulate_coupled


def _check_hurst(hurst: float) -> float:
    if not 0 < hurst < 1:
        raise InputError(f"a Hurst index lies strictly between 0 and 1, not {hurst:g}")
    return hurst


class Fgn(Process):
    """Fractional Gaussian noise, simulated exactly."""

    kind = "fgn"
    hurst: Annotated[Number, AfterValidator(_check_hurst)]
    """Between 0 and 1: 0.5 is white noise, and above it the memory is long."""
    mean: Number = 0.0
    """The level."""
    sd: NonNegative = 1.0
    """The standard deviation of one value."""

    def draw(self, rng: np.random.Generator, runs: int, start: int, stop: int) -> Floats:
        return self.draw_regimes(rng, runs, [Regime(self, start, stop)])

    @classmethod
    def draw_regimes(cls, rng: np.random.Generator, runs: int, regimes: Sequence[Regime]) -> Floats:
        first, length = regimes[0].start, regimes[-1].stop - regimes[0].start
        hursts = list({regime.process.hurst for regime in regimes})
        paths = dict(zip(hursts, simulate_coupled(rng, hursts, runs, length), strict=True))
        values = np.empty((runs, length))
        for process, start, stop in regimes:
            span = slice(start - first, stop - first)
            values[:, span] = process.mean + process.sd * paths[process.hurst][:, span]
        return values
