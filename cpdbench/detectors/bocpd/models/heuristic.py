"""The Gaussian or the exponential model, whichever suits each learning sample better."""

from typing import ClassVar, NamedTuple, Self

import numpy as np

from cpdbench.arrays import Flags, Floats
from cpdbench.detectors.bocpd.models import exponential, gaussian
from cpdbench.detectors.bocpd.models.contract import absorb, fit
from cpdbench.detectors.bocpd.models.exponential import Exponential
from cpdbench.detectors.bocpd.models.gaussian import Gaussian
from cpdbench.detectors.bocpd.models.legacy import LegacyGaussian


class _Candidates(NamedTuple):
    gaussian: Gaussian | LegacyGaussian
    exponential: Exponential
    chose_exponential: Flags
    evidence: Floats


class Heuristic(_Candidates):
    gaussian_model: ClassVar[type[Gaussian | LegacyGaussian]] = Gaussian

    @classmethod
    def sized(cls, learn: int, slots: int) -> Self:
        first = cls.gaussian_model.sized(learn, slots)
        second = Exponential.sized(learn, slots)._replace(evidence=first.evidence)
        return cls(first, second, np.zeros(1, dtype=bool), first.evidence)

    def fit(self, sample: Floats) -> bool:
        constant = fit(self.gaussian, sample)
        fit(self.exponential, sample)
        to_beat = np.inf if constant else gaussian.log_score(sample, self.gaussian.prior)
        self.chose_exponential[0] = exponential.log_score(sample, self.exponential.prior) > to_beat
        return constant

    def absorb(self, segment: Floats, newest: int, count: int) -> bool:
        if self.chose_exponential[0]:
            return absorb(self.exponential, segment, newest, count)
        return absorb(self.gaussian, segment, newest, count)


class LegacyHeuristic(Heuristic):
    gaussian_model = LegacyGaussian
