"""The Gaussian model as pysatl-cpd computes it: its update of b divides by 2k + 1, not 2k + 2."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from cpdbench.arrays import Floats
from cpdbench.detectors.bocpd.models.gaussian import LEARN, fit_scale, standardise
from cpdbench.detectors.bocpd.vector_math import log


class LegacyGaussian(NamedTuple):
    """That update is not Bayes' rule, so the evidence has no closed form and is summed."""

    prior: Floats
    mean: Floats
    b: Floats
    summed: Floats
    k: Floats
    constant: Floats
    evidence: Floats

    @classmethod
    def sized(cls, learn: int, slots: int) -> "LegacyGaussian":
        state = np.zeros(4), np.zeros(slots), np.ones(slots), np.zeros(slots)
        return cls(*state, *_tables(learn, slots), np.zeros((1, slots)))

    def fit(self, sample: Floats) -> bool:
        return fit_scale(sample, self.prior)

    def absorb(self, segment: Floats, newest: int, count: int) -> bool:
        x = standardise(segment[-1], self.prior)
        mean, b, summed = self.mean[newest:], self.b[newest:], self.summed[newest:]
        evidence = self.evidence[0]
        mean[0], b[0], summed[0] = 0.0, self.prior[LEARN] / 2, 0.0
        for run in range(count):
            k = self.k[run]
            error = x - mean[run]
            step = error / (k + 1)
            textbook = b[run] + k / 2 * error * step
            summed[run] += self.constant[run] + k / 2 * log(b[run]) - (k + 1) / 2 * log(textbook)
            evidence[run] = summed[run]
            mean[run] += step
            b[run] += k * error * error / (2 * k + 1)
        return True


@lru_cache(maxsize=8)
def _tables(learn: int, slots: int) -> tuple[Floats, Floats]:
    k = learn + np.arange(float(slots))
    return k, gammaln((k + 1) / 2) - gammaln(k / 2) + np.log(k / (k + 1)) / 2
