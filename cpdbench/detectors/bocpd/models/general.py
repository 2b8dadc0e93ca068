"""Values of an unknown law, judged by their ranks and, as far as the tails allow, their sizes.

Each value becomes a score that is about standard normal while nothing changes. The oldest run
holds that it is; each later run, that the scores' mean and variance have become something else.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from cpdbench.arrays import Floats
from cpdbench.detectors.bocpd.models.rank_scores import rank_score
from cpdbench.detectors.bocpd.models.size_scores import Sizes, blend_size, fit_sizes
from cpdbench.detectors.bocpd.vector_math import log

#: Two members, each a normal-inverse-gamma prior around mean 0 and variance 1: a vague one on
#: ranks alone for a large change, and a tight one that adds sizes for a small one.
PRIOR_K = (1.0, 8.0)
PRIOR_A = (2.0, 8.0)
LOG_SHARE = math.log(1 / 2)

#: Sizes add at most this to a run's log evidence, since tails may be heavier than they have
#: looked so far. Strict thresholds thus rest on ranks, which hold for any law.
SIZES_WORTH = 12.0

#: Strict enough for an endless stream with heavy tails; see docs/bocpd.md for its false alarms.
DEFAULT_THRESHOLD = 1e-7


class General(NamedTuple):
    """Every array but those of `sizes` has a row for each member."""

    learn: int
    sizes: Sizes
    sums: Floats
    half_squares: Floats
    half_gain: Floats
    a: Floats
    constant: Floats
    evidence: Floats

    @classmethod
    def sized(cls, learn: int, slots: int) -> "General":
        sums, half_squares, evidence = np.zeros((3, 2, slots))
        return cls(learn, Sizes.empty(), sums, half_squares, *_tables(slots), evidence)

    def fit(self, sample: Floats) -> bool:
        fit_sizes(self.sizes, sample)
        return False

    def absorb(self, segment: Floats, newest: int, count: int) -> bool:
        by_rank = rank_score(segment)
        for member, (score, square) in enumerate(
            (by_rank, blend_size(self.sizes, segment, by_rank))
        ):
            sums, halves = self.sums[member][newest:], self.half_squares[member][newest:]
            half_gain, a, constant = self.half_gain[member], self.a[member], self.constant[member]
            evidence, prior_b = self.evidence[member], PRIOR_A[member]
            sums[0] = halves[0] = 0.0
            for run in range(count):
                sums[run] += score
                halves[run] += square / 2
            for run in range(count):  # the Bayes factor against standard normal scores
                b = prior_b + halves[run] - half_gain[run] * sums[run] * sums[run]
                evidence[run] = constant[run] - a[run] * log(b) + halves[run]
            evidence[len(segment) - self.learn - 1] = LOG_SHARE
        ranked, sized = self.evidence[0], self.evidence[1]
        for run in range(count):
            sized[run] = min(sized[run], ranked[run] + SIZES_WORTH)
        return True


@lru_cache(maxsize=8)
def _tables(slots: int) -> tuple[Floats, Floats, Floats]:
    lengths = np.arange(1.0, slots + 1)
    prior_k, prior_a = np.array([PRIOR_K, PRIOR_A])[:, :, None]
    k, a = prior_k + lengths, prior_a + lengths / 2
    constant = gammaln(a) - gammaln(prior_a) + prior_a * np.log(prior_a) + np.log(prior_k / k) / 2
    return 0.5 / k, a, constant + LOG_SHARE
