"""How far to smooth the profile and the noise over neighbouring phases.

`candidates` hold a row of `phase_weights` for each bandwidth, from the widest.
"""

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import VECTOR_MATH, kernel
from cpdbench.signal.phases import smooth

#: No phase is trusted to have less than this share of the mean variance.
_QUIETEST = 0.01
#: A variance needs this many values behind it, counting those of neighbouring phases.
_FEWEST = 8.0
#: The weight of the pooled variance, in values. It covers phases with no values near them.
_TRACE = 1e-3


@kernel()
def best_profile(
    means: Floats, noise: Floats, uncertainty: float, seen: Floats, candidates: Floats
) -> tuple[Floats, Floats]:
    """`means` under the weights with the least Mallows' Cp, and those weights."""
    best, chosen, lowest = means, 0, np.inf
    for rank in range(len(candidates)):
        weights = candidates[rank]
        profile, support = smooth(means * seen, weights), smooth(seen, weights)
        risk = 0.0
        for phase in range(len(means)):
            profile[phase] = profile[phase] / support[phase] if seen[phase] else 0.0
            misfit = (means[phase] - profile[phase]) ** 2 / (noise[phase] * uncertainty)
            risk += seen[phase] * (misfit + 2 * weights[0])
        if risk < lowest:
            best, chosen, lowest = profile, rank, risk
    return best, candidates[chosen]


@kernel()
def noise_by_phase(squares: Floats, counts: Floats, candidates: Floats, least: float) -> Floats:
    """Variances, pooled over as many phases as a penalised likelihood prefers.

    They are raised to allow for their own error, by the variance of Student's t.
    """
    period = len(counts)
    pooled = max(total(squares) / max(total(counts), _TRACE), least)
    best, lowest = squares, np.inf
    for rank in range(len(candidates)):
        weights = candidates[rank]
        freedom = total(counts) / period / total(weights * weights)
        if rank > 0 and freedom < _FEWEST:
            break
        freedom = max(freedom, 5.0)
        variances, support = smooth(squares, weights), smooth(counts, weights)
        score = 3 * weights[0] * period * freedom / (freedom - 4)
        for phase in range(period):
            variance = (variances[phase] + _TRACE * pooled) / (support[phase] + _TRACE)
            variance = max(variance, max(_QUIETEST * pooled, least))
            score += counts[phase] * np.log(variance) + squares[phase] / variance
            variances[phase] = variance * freedom / (freedom - 2)
        if score < lowest:
            best, lowest = variances, score
    return best


@kernel(fastmath=VECTOR_MATH)
def total(terms: Floats) -> float:
    added = 0.0
    for place in range(len(terms)):
        added += terms[place]
    return added
