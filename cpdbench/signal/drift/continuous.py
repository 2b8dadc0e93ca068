"""What a path that is observed without a break says of a polynomial drift."""

from math import gamma
from typing import Annotated

import numpy as np
from pydantic import Field
from scipy import special

from cpdbench.arrays import Floats
from cpdbench.parameters import Count, NonNegative, Parameters, Positive, Probability

Degree = Annotated[Count, Field(le=10)]


class Polynomial(Parameters):
    """theta_1 t + ... + theta_degree t^degree + sigma B(t)."""

    hurst: Probability
    degree: Degree = 1
    sigma: Positive

    def information(self, time: float | Floats) -> Floats:
        """One matrix for each time."""
        powers = np.arange(1, self.degree + 1)
        exponents = powers[:, None] + powers - 2 * self.hurst
        factors = power_factors(self.hurst, self.degree)
        rate = (2 - 2 * self.hurst) / (clock_constant(self.hurst) * self.sigma**2)
        return rate * np.outer(factors, factors) / exponents * np.power.outer(time, exponents)


class _Observed(Polynomial):
    time: NonNegative


def information(time: float, *, hurst: float, degree: int = 1, sigma: float = 1.0) -> Floats:
    """Fisher's information on the coefficients of t, ..., t^degree, from the path up to `time`.

    Its inverse is the covariance that maximum likelihood approaches as the samples get denser.
    """
    model = _Observed.parse({"time": time, "hurst": hurst, "degree": degree, "sigma": sigma})
    return model.information(model.time)


def clock_constant(hurst: float) -> float:
    """The paper's lambda: the path's martingale has the variance t^(2 - 2H) / lambda."""
    return 2 * hurst * gamma(3 - 2 * hurst) * gamma(0.5 + hurst) / gamma(1.5 - hurst)


def power_factors(hurst: float, degree: int) -> Floats:
    """The paper's beta: a drift t^i moves that martingale by beta(i) t^(i-1) a unit of variance."""
    i = np.arange(1, degree + 1)
    rising = special.poch(1.5 - hurst, i - 1) / special.poch(3 - 2 * hurst, i - 1)
    return i * (i + 1 - 2 * hurst) / (2 - 2 * hurst) * rising
