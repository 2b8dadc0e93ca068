"""Linear processes with short memory."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.errors import InputError
from cpdbench.parameters import NonNegative, Number
from cpdbench.processes.base import Process, Regime, draw_series
from cpdbench.processes.build import AnyProcess
from cpdbench.processes.burn_in import burn_in
from cpdbench.processes.laws import Normal


def _listed(given: Any) -> Any:
    return [given] if isinstance(given, int | float | str) else given


Coefficients = Annotated[tuple[Number, ...], BeforeValidator(_listed)]


class Arma(Process):
    """ARMA: w[t] = sum ar[j] w[t-j] + u[t] + sum ma[j] u[t-j], plus mean; u is any noise."""

    kind = "arma"
    ar: Coefficients = ()
    """The autoregressive coefficients, from lag 1 on; they must be stationary."""
    ma: Coefficients = ()
    """The moving-average coefficients, from lag 1 on."""
    pacf: Coefficients = ()
    """In place of ar: the AR part's partial autocorrelations, each between -1 and 1."""
    mean: Number = 0.0
    """The level."""
    sd: NonNegative = 1.0
    """The factor on the noise: by default the sd of the innovations u, not of the series."""
    noise: AnyProcess = Normal()
    """The process that drives it, such as garch or student."""

    @model_validator(mode="after")
    def _stationary(self) -> Self:
        if self.ar and self.pacf:
            raise InputError("give ar or pacf, not both", "pacf")
        for lag, partial in enumerate(self.pacf):
            if abs(partial) >= 1:
                raise InputError(
                    f"a stationary process has it strictly between -1 and 1, not {partial:g}",
                    ("pacf", lag),
                )
        if (radius := _largest_root(self.ar)) > 1 - 1e-9:
            raise InputError(
                "the AR coefficients are explosive or have a unit root: the largest root has "
                f"modulus {radius:.4g}, and a stationary process needs less than 1",
                "ar",
            )
        return self

    @property
    def autoregression(self) -> tuple[float, ...]:
        """`ar`, or the same from `pacf` by the Durbin-Levinson recursion."""
        ar = self.ar
        for partial in self.pacf:
            ar = (*(c - partial * back for c, back in zip(ar, ar[::-1], strict=True)), partial)
        return ar

    @property
    def extends(self) -> bool:
        return self.noise.extends

    def draw(self, rng: np.random.Generator, runs: int, start: int, stop: int) -> Floats:
        return self.draw_regimes(rng, runs, [Regime(self, start, stop)])

    @classmethod
    def draw_regimes(cls, rng: np.random.Generator, runs: int, regimes: Sequence[Regime]) -> Floats:
        first = regimes[0].process
        reach = max(len(p.ar) + len(p.pacf) + len(p.ma) for p, _, _ in regimes)
        discarded = reach + burn_in(_largest_root(first.autoregression) ** 2)
        origin = regimes[0].start - discarded
        regimes = [regimes[0]._replace(start=origin), *regimes[1:]]
        shocks = draw_series(
            rng, runs, [Regime(p.noise, start, stop) for p, start, stop in regimes]
        )
        values = np.empty_like(shocks)
        for process, start, stop in regimes:
            ar, ma = np.array(process.autoregression, float), np.array(process.ma, float)
            _recur(shocks, values, start - origin, stop - origin, ar, ma, process.sd)
        for process, start, stop in regimes:
            values[:, start - origin : stop - origin] += process.mean
        return np.ascontiguousarray(values[:, discarded:])


@lru_cache(maxsize=64)
def _largest_root(ar: tuple[float, ...]) -> float:
    return float(np.abs(np.roots([1.0, *(-c for c in ar)])).max(initial=0))


@kernel()
def _recur(
    shocks: Floats, values: Floats, start: int, stop: int, ar: Floats, ma: Floats, sd: float
) -> None:
    """Scale the shocks from `start` to `stop`, and fill in the values there."""
    for run in range(len(values)):
        u, w = shocks[run], values[run]
        for t in range(start, stop):
            u[t] *= sd
            total = u[t]
            for j in range(min(len(ma), t)):
                total += ma[j] * u[t - 1 - j]
            for j in range(min(len(ar), t) - 1, -1, -1):  # the newest last: a shorter wait for it
                total += ar[j] * w[t - 1 - j]
            w[t] = total
