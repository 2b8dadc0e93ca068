"""Values of any law, judged by their ranks.

Without a change, each value's rank among the earlier ones is uniform and independent of the
ranks before it, whatever the law. So the oldest run holds that the normal scores of these ranks
are standard normal, and each later run that their mean and variance are something else.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from cpdbench.arrays import Floats
from cpdbench.detectors.bocpd.models.normal_scores import score_moments
from cpdbench.detectors.bocpd.vector_math import log

#: The mixture's members, as normal-inverse-gamma priors (k, a) around mean 0 and variance 1.
MEMBERS = ((0.5, 1.0), (4.0, 16.0))


class General(NamedTuple):
    learn: Floats
    prior_b: Floats
    sums: Floats
    squares: Floats
    gain: Floats
    a: Floats
    constant: Floats
    evidence: Floats

    @classmethod
    def sized(cls, learn: int, slots: int) -> "General":
        state = np.zeros(slots), np.zeros(slots)
        return cls(
            np.array([float(learn)]),
            np.array(MEMBERS)[:, 1].copy(),
            *state,
            *_tables(slots, MEMBERS),
            np.zeros((len(MEMBERS), slots)),
        )

    def fit(self, sample: Floats) -> bool:
        return False

    def absorb(self, segment: Floats, newest: int, count: int) -> bool:
        score, square = score_moments(segment)
        sums, squares = self.sums[newest:], self.squares[newest:]
        sums[0] = squares[0] = 0.0
        for run in range(count):
            sums[run] += score
            squares[run] += square / 2
        for member in range(len(self.evidence)):
            gain, a, constant = self.gain[member], self.a[member], self.constant[member]
            evidence, prior_b = self.evidence[member], self.prior_b[member]
            for run in range(count):
                b = prior_b + squares[run] - gain[run] * sums[run] ** 2
                evidence[run] = constant[run] - a[run] * log(b) + squares[run]
            evidence[len(segment) - int(self.learn[0]) - 1] = -math.log(len(self.evidence))
        return True


@lru_cache(maxsize=16)
def _tables(slots: int, members) -> tuple[Floats, Floats, Floats]:
    lengths = np.arange(1.0, slots + 1)
    prior_k, prior_a = np.array(members).T[:, :, None]
    k, a = prior_k + lengths, prior_a + lengths / 2
    constant = gammaln(a) - gammaln(prior_a) + prior_a * np.log(prior_a) + np.log(prior_k / k) / 2
    return 0.5 / k, a, constant - math.log(len(members))
