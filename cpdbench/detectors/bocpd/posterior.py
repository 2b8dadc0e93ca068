"""The recursion: the posterior over run lengths, one value at a time.

A run's log weight is its offset, fixed at its birth, plus the model's evidence for its values.
So a step costs each run one logarithm and one exponential, and nothing is renormalised.
"""

import math
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import NONE, Floats
from cpdbench.compiled import VECTOR_MATH
from cpdbench.detectors.bocpd.borrowing import FUSED, borrowing
from cpdbench.detectors.bocpd.hazard import odds
from cpdbench.detectors.bocpd.models.contract import Model, absorb, fit
from cpdbench.detectors.bocpd.vector_math import aligned, exp

#: Loops run over a multiple of this many runs, so that none ends in scalar code.
LANES = 8

#: The entries of `Posterior.scalars`.
STEPS, TOTAL, NEXT_OFFSET, CONSTANT, DEPARTURE, REMEMBERED = range(6)


class Posterior(NamedTuple):
    hazard: float
    #: The learning sample, as the model saw it.
    sample: Floats
    #: By slot. The oldest run has the last slot before the padding, and each newer the one below.
    offsets: Floats
    #: By run length, from 1 up: proportional to the probability that the run goes on.
    weights: Floats
    #: STEPS: values absorbed since learning. TOTAL: the sum of the weights; 0 after an impossible
    #: value. CONSTANT: 1 if the prior allows one value only, and DEPARTURE: the index of the
    #: first other. REMEMBERED: what the alarm rule keeps from the step before.
    scalars: Floats

    @classmethod
    def sized(cls, hazard: float, learn: int, slots: int) -> "Posterior":
        weights = aligned(np.zeros(slots))
        return cls(hazard, np.empty(learn), np.full(slots, -np.inf), weights, np.zeros(6))


@borrowing()
def begin(model: Model, posterior: Posterior, segment: Floats) -> None:
    """Learn the prior from the segment's first values, and forget every run."""
    sample, scalars = posterior.sample, posterior.scalars
    for index in range(len(sample)):
        sample[index] = segment[index]
    _tame_outlier(sample)
    scalars[CONSTANT] = fit(model, sample)
    scalars[STEPS] = scalars[NEXT_OFFSET] = 0
    scalars[DEPARTURE] = NONE
    scalars[REMEMBERED] = np.nan


@borrowing(inline=True)
def step(model: Model, posterior: Posterior, segment: Floats) -> None:
    """Absorb the last value of `segment`, which starts with the learning sample."""
    scalars = posterior.scalars
    runs = len(segment) - len(posterior.sample)
    count = -(-runs // LANES) * LANES
    newest = len(posterior.offsets) - LANES - runs
    offsets, weights = posterior.offsets[newest:], posterior.weights[:count]
    offsets[0] = scalars[NEXT_OFFSET]
    scalars[STEPS] = runs
    if scalars[CONSTANT] and scalars[DEPARTURE] == NONE and segment[-1] != segment[0]:
        scalars[DEPARTURE] = len(segment) - 1

    if not absorb(model, segment, newest, count):
        for run in range(runs):
            offsets[run], weights[run] = -np.inf, 0.0
        scalars[TOTAL] = scalars[NEXT_OFFSET] = 0
        return

    # The last step's total is nearly always scale enough, which saves a search for the peak.
    scale = offsets[0]
    total = _weigh(model.evidence, offsets, scale, weights)
    if not 1e-20 < total < 1e20:
        scale = _peak(model.evidence, offsets, runs)
        total = _weigh(model.evidence, offsets, scale, weights)
    scalars[TOTAL] = total
    scalars[NEXT_OFFSET] = scale + math.log(total * odds(posterior.hazard))


@borrowing(inline=True)
def is_broken(posterior: Posterior) -> bool:
    """Whether the model cannot explain the last value at all, or has lost its only value."""
    return posterior.scalars[TOTAL] == 0 or posterior.scalars[DEPARTURE] != NONE


@borrowing(inline=True)
def probability(posterior: Posterior, length: int) -> float:
    """That exactly the last `length` values belong to the current run."""
    total = posterior.scalars[TOTAL]
    if length == 0:
        return posterior.hazard if total else 1.0
    return (1 - posterior.hazard) * posterior.weights[length - 1] / total if total else 0.0


@borrowing()
def likeliest(posterior: Posterior, longest: int) -> int:
    """The most probable run length up to `longest`; the shortest among equals."""
    best, peak = 0, posterior.scalars[TOTAL] * posterior.hazard / (1 - posterior.hazard)
    for run in range(longest):
        if posterior.weights[run] > peak:
            best, peak = run + 1, posterior.weights[run]
    return best


@borrowing(FUSED)
def _weigh(evidence: Floats, offsets: Floats, scale: float, weights: Floats) -> float:
    # The first member has a loop of its own, in which the constants of `exp` stay in registers.
    row = evidence[0]
    for run in range(len(weights)):
        weights[run] = exp(offsets[run] + row[run] - scale)
    for member in range(1, len(evidence)):
        row = evidence[member]
        for run in range(len(weights)):
            weights[run] += exp(offsets[run] + row[run] - scale)
    return _total(weights)


@borrowing(VECTOR_MATH)
def _total(weights: Floats) -> float:
    total = 0.0
    for run in range(len(weights)):
        total += weights[run]
    return total


@borrowing()
def _peak(evidence: Floats, offsets: Floats, runs: int) -> float:
    peak = -np.inf
    for member in range(len(evidence)):
        for run in range(runs):
            peak = max(peak, offsets[run] + evidence[member, run])
    return peak


@borrowing()
def _tame_outlier(sample: Floats) -> None:
    """Move one value that is 1000 ranges from all the others in to the nearest of them.

    It would give a prior so wide that no later change could be seen.
    """
    if len(sample) < 5:
        return
    far = 0
    for index in range(len(sample)):
        if abs(sample[index] - sample[0]) > abs(sample[far] - sample[0]):
            far = index
    for suspect in (0, far):
        low, high = np.inf, -np.inf
        for index in range(len(sample)):
            if index != suspect:
                low, high = min(low, sample[index]), max(high, sample[index])
        nearest = min(max(sample[suspect], low), high)
        if 0 < 1000 * (high - low) < abs(sample[suspect] - nearest):
            sample[suspect] = nearest
