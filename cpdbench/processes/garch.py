"""Noise whose variance follows its own past."""

from collections.abc import Sequence
from math import sqrt
from typing import Self

import numpy as np
from pydantic import model_validator

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.errors import InputError
from cpdbench.parameters import NonNegative, Number, Positive
from cpdbench.processes.base import Process, Regime
from cpdbench.processes.burn_in import burn_in


class Garch(Process):
    """GARCH(1, 1): normal values whose variance is omega + a u^2 + b v, from the last step."""

    kind = "garch"
    omega: Positive = 0.8
    """The constant part of the variance; the long-run variance is omega / (1 - a - b)."""
    a: NonNegative = 0.1
    """The weight of the last squared deviation from the mean, u^2."""
    b: NonNegative = 0.1
    """The weight of the last variance, v; a + b is at most 1."""
    mean: Number = 0.0
    """The level."""

    @model_validator(mode="after")
    def _not_explosive(self) -> Self:
        if self.a + self.b > 1 + 1e-12:
            raise InputError(
                f"the GARCH variance is explosive: a + b is {self.a + self.b:g}, "
                "and should be at most 1",
                "a" if self.a >= self.b else "b",
            )
        return self

    @property
    def extends(self) -> bool:
        return True

    def draw(self, rng: np.random.Generator, runs: int, start: int, stop: int) -> Floats:
        return self.draw_regimes(rng, runs, [Regime(self, start, stop)])

    @classmethod
    def draw_regimes(cls, rng: np.random.Generator, runs: int, regimes: Sequence[Regime]) -> Floats:
        first = regimes[0].process
        discarded = burn_in(first.a + first.b)
        origin = regimes[0].start - discarded
        values = rng.standard_normal((runs, regimes[-1].stop - origin))
        stretches = [(stop - origin, p.omega, p.a, p.b, p.mean) for p, _, stop in regimes]
        _scale_shocks(values, np.array(stretches))
        return np.ascontiguousarray(values[:, discarded:])


@kernel()
def _scale_shocks(values: Floats, stretches: Floats) -> None:
    """Turn normal values into GARCH, in place. A stretch is (stop, omega, a, b, mean)."""
    for run in range(len(values)):
        t, shock, variance = 0, 0.0, 0.0
        for stop, omega, a, b, mean in stretches:
            while t < stop:
                variance = omega + a * shock * shock + b * variance
                shock = sqrt(variance) * values[run, t]
                values[run, t] = mean + shock
                t += 1
