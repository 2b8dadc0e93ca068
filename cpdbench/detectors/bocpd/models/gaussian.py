"""Normal values of unknown mean and variance, under a normal-inverse-gamma prior."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from cpdbench.arrays import Floats
from cpdbench.detectors.bocpd.borrowing import borrowing
from cpdbench.detectors.bocpd.models.contract import LARGEST
from cpdbench.detectors.bocpd.vector_math import aligned, log


class Gaussian(NamedTuple):
    """Works on standardised values, where the prior is mean 0, k = learn and a = b = learn / 2."""

    prior: Floats
    mean: Floats
    #: Twice b, which saves the loop a multiplication.
    squares: Floats
    gain: Floats
    a: Floats
    constant: Floats
    evidence: Floats

    @classmethod
    def sized(cls, learn: int, slots: int) -> "Gaussian":
        state = np.zeros(4), np.zeros(slots), np.ones(slots)
        return cls(*state, *_tables(learn, slots), aligned(np.zeros((1, slots))))

    def fit(self, sample: Floats) -> bool:
        return fit_scale(sample, self.prior)

    def absorb(self, segment: Floats, newest: int, count: int) -> bool:
        x = standardise(segment[-1], self.prior)
        mean, squares, evidence = self.mean[newest:], self.squares[newest:], self.evidence[0]
        mean[0], squares[0] = 0.0, self.prior[LEARN]
        for run in range(count):
            error = x - mean[run]
            mean[run] = updated = mean[run] + error * self.gain[run]
            squares[run] = total = squares[run] + error * (x - updated)
            evidence[run] = self.constant[run] - self.a[run] * log(total)
        return True


@lru_cache(maxsize=8)
def _tables(learn: int, slots: int) -> tuple[Floats, Floats, Floats]:
    k = learn + np.arange(1.0, slots + 1)
    prior_term = learn / 2 * math.log(learn) - gammaln(learn / 2)
    constant = gammaln(k / 2) + prior_term + np.log(learn / k) / 2
    return aligned(1 / k), aligned(k / 2), aligned(constant)


#: The entries of `prior`. The mean and the sd are in units of UNIT, which keeps squares in range.
UNIT, MEAN, SD, LEARN = range(4)


@borrowing()
def fit_scale(sample: Floats, prior: Floats) -> bool:
    """Fill `prior`, and say whether the sample is constant."""
    peak = 0.0
    for value in sample:
        peak = max(peak, abs(value))
    unit = math.ldexp(0.5, math.frexp(peak)[1])
    origin = sample[0] / unit
    total = squares = 0.0
    for value in sample:
        total += value / unit - origin
    mean = origin + total / len(sample)
    for value in sample:
        squares += (value / unit - mean) ** 2
    prior[UNIT], prior[MEAN], prior[LEARN] = unit, mean, len(sample)
    prior[SD] = math.sqrt(squares / len(sample)) if squares > 0 else 1.0
    return squares == 0


@borrowing()
def standardise(value: float, prior: Floats) -> float:
    return min(max((value / prior[UNIT] - prior[MEAN]) / prior[SD], -LARGEST), LARGEST)


@borrowing()
def log_score(sample: Floats, prior: Floats) -> float:
    """The sample's log density under the prior's predictive law, a Student t."""
    k = prior[LEARN]
    peak = math.lgamma((k + 1) / 2) - math.lgamma(k / 2) - math.log(math.pi * (k + 1)) / 2
    score = len(sample) * (peak - math.log(prior[SD]) - math.log(prior[UNIT]))
    for value in sample:
        score -= (k + 1) / 2 * math.log1p(standardise(value, prior) ** 2 / (k + 1))
    return score
