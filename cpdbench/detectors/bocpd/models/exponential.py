"""Exponential values of unknown rate, under a gamma prior."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from cpdbench.arrays import Floats
from cpdbench.detectors.bocpd.borrowing import borrowing
from cpdbench.detectors.bocpd.models.contract import LARGEST
from cpdbench.detectors.bocpd.vector_math import aligned, log

#: The entries of `prior`.
MEAN, LEARN = range(2)


class Exponential(NamedTuple):
    """Works in units of the learning sample's mean, where the prior is a = b = learn."""

    prior: Floats
    b: Floats
    a: Floats
    constant: Floats
    evidence: Floats

    @classmethod
    def sized(cls, learn: int, slots: int) -> "Exponential":
        evidence = aligned(np.zeros((1, slots)))
        return cls(np.zeros(2), np.ones(slots), *_tables(learn, slots), evidence)

    def fit(self, sample: Floats) -> bool:
        mean, all_zero = 0.0, True
        for value in sample:
            mean += value * (1 / len(sample))
            all_zero &= value == 0
        self.prior[MEAN], self.prior[LEARN] = 1.0 if all_zero else mean, len(sample)
        return all_zero

    def absorb(self, segment: Floats, newest: int, count: int) -> bool:
        if segment[-1] < 0 or self.prior[MEAN] <= 0:
            return False
        x = min(segment[-1] / self.prior[MEAN], LARGEST)
        b, evidence = self.b[newest:], self.evidence[0]
        b[0] = self.prior[LEARN]
        for run in range(count):
            b[run] += x
            evidence[run] = self.constant[run] - self.a[run] * log(b[run])
        return True


@lru_cache(maxsize=8)
def _tables(learn: int, slots: int) -> tuple[Floats, Floats]:
    a = learn + np.arange(1.0, slots + 1)
    return aligned(a), aligned(gammaln(a) - gammaln(learn) + learn * math.log(learn))


@borrowing()
def log_score(sample: Floats, prior: Floats) -> float:
    """The sample's log density under the prior's predictive law, a Lomax."""
    mean, a = prior[MEAN], prior[LEARN]
    score = 0.0
    for value in sample:
        if value < 0:
            return -np.inf
        score -= (a + 1) * math.log1p(value / mean / a)
    return score - len(sample) * math.log(mean)
