"""The profile and the noise of each phase, from a sample whose level and amplitude drift."""

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import VECTOR_MATH, kernel
from cpdbench.signal.phases import smooth

#: Where the data say little, the amplitude is taken to stay within about this of its mean.
_AMPLITUDE_SD = 0.2
#: No phase is trusted to have less than this share of the mean variance.
_QUIETEST = 0.01
#: A variance needs this many values behind it, counting those of neighbouring phases.
_FEWEST = 8.0


@kernel()
def phase_means(sample: Floats, period: int, forget: float) -> tuple[Floats, Floats, Floats, float]:
    """By phase: the mean about the level, the squared errors' sum, and the number of values.

    Also the variance of such a mean, as a share of the noise's.
    """
    present = fold(1.0 - np.isnan(sample), period)
    values = fold(np.where(np.isnan(sample), 0.0, sample), period)
    shares = present.copy()
    for age in range(len(shares)):
        shares[-1 - age] *= max((1 - forget) ** age, 1e-100)
    counts, totals = column_sums(present, present), column_sums(shares, present)
    amplitude = np.ones_like(values)
    means = _ratio(column_sums(shares, values), totals)
    offset = means.sum() / np.count_nonzero(counts)
    values -= offset * present
    means -= offset
    cycle = present * means

    level = _moving_ratio(values - cycle, present, len(sample), 0.0)
    errors = (values - level - cycle) * present
    caution = (errors * errors).sum() / counts.sum() / _AMPLITUDE_SD**2
    amplitude += _moving_ratio(errors * cycle, cycle * cycle, len(sample), caution)
    level = _moving_ratio(values - amplitude * cycle, present, len(sample), 0.0)
    values -= level
    shares *= amplitude
    means = _ratio(column_sums(shares, values), column_sums(shares, amplitude))
    errors = (values - amplitude * means) * present
    uncertainty = _ratio(column_sums(shares, shares), column_sums(shares, amplitude) ** 2)
    return means, column_sums(errors, errors), counts, uncertainty.sum() / np.count_nonzero(counts)


@kernel()
def best_profile(
    means: Floats, variances: Floats, seen: Floats, candidates: Floats
) -> tuple[Floats, Floats]:
    """`means` under the candidate weights with the least Mallows' Cp, and those weights."""
    best, chosen, lowest = means, candidates[0], np.inf
    for weights in candidates:
        profile = _ratio(smooth(means * seen, weights), smooth(seen, weights))
        risk = (seen * ((means - profile) ** 2 / variances + 2 * weights[0])).sum()
        if risk < lowest:
            best, chosen, lowest = profile, weights, risk
    return best, chosen


@kernel()
def noise_by_phase(squares: Floats, counts: Floats, candidates: Floats, least: float) -> Floats:
    """Variances, pooled over as many phases as a penalised likelihood prefers.

    `candidates` run from the widest. The result allows for its own error, as Student's t does.
    """
    pooled = max(squares.sum() / max(counts.sum(), 1e-9), least)
    best, lowest = np.full(len(counts), pooled), np.inf
    for rank, weights in enumerate(candidates):
        freedom = counts.mean() / (weights * weights).sum()
        if rank > 0 and freedom < _FEWEST:
            break
        freedom = max(freedom, 5.0)
        # A trace of the pooled variance covers phases that have no values near them.
        variances = (smooth(squares, weights) + 1e-3 * pooled) / (smooth(counts, weights) + 1e-3)
        variances = np.maximum(variances, max(_QUIETEST * pooled, least))
        penalty = 3 * weights[0] * len(counts) * freedom / (freedom - 4)
        score = (counts * np.log(variances) + squares / variances).sum() + penalty
        if score < lowest:
            best, lowest = variances * (freedom / (freedom - 2)), score
    return best


@kernel()
def fold(values: Floats, period: int) -> Floats:
    """A row a period; the last is filled up with zeros."""
    rows = np.zeros(-(-len(values) // period) * period)
    for t in range(len(values)):
        rows[t] = values[t]
    return rows.reshape(-1, period)


@kernel(fastmath=VECTOR_MATH)
def column_sums(first: Floats, second: Floats) -> Floats:
    """Of their product."""
    sums = np.zeros(first.shape[1])
    for row in range(len(first)):
        for phase in range(len(sums)):
            sums[phase] += first[row, phase] * second[row, phase]
    return sums


@kernel()
def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.where(bottom > 0, top / bottom, 0.0)


@kernel()
def _moving_ratio(top: Floats, bottom: Floats, length: int, caution: float) -> Floats:
    """The ratio of sums over a period centred on each value, continued straight at both ends."""
    period = top.shape[1]
    tops, bottoms, ratios = top.ravel(), bottom.ravel(), np.zeros(top.size)
    first, last = period // 2, length - period + period // 2
    above, below = tops[: period - 1].sum(), bottoms[: period - 1].sum() + caution
    empty = 1e-9 * bottoms.sum() / len(top)
    for start in range(length - period + 1):
        above, below = above + tops[start + period - 1], below + bottoms[start + period - 1]
        ratios[first + start] = above / below if below > empty else np.nan
        above, below = above - tops[start], below - bottoms[start]
    for end, outwards, steps in ((first, -1, first), (last, 1, length - 1 - last)):
        slope = (ratios[end] - ratios[end - outwards * period]) / period
        for step in range(1, steps + 1):
            ratios[end + outwards * step] = ratios[end] + (0.0 if np.isnan(slope) else step * slope)
    return np.where(np.isnan(ratios), 0.0, ratios).reshape(top.shape)
