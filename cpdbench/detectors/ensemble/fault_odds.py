"""More features of `rich`: the odds that a fault is in progress, for several kinds of fault.

Each kind has a two-state hidden Markov filter. Unlike a window it adapts to the fault's length,
and unlike a CUSUM it falls as soon as the fault ends.
"""

from math import exp, isnan, log, nan

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel

#: The chance that a fault begins at any one value, and that it ends.
_BEGIN, _END = 0.001, 0.02
#: The kinds: each shift (in sd) in normal noise and in heavy-tailed noise, and each variance ratio.
_SHIFTS = (-1.5, -0.7, 0.7, 1.5)
_VARIANCE_RATIOS = (1 / 3, 2.0, 6.0)
KINDS = 2 * len(_SHIFTS) + len(_VARIANCE_RATIOS)

#: The squared scale of the Cauchy law whose quartiles are about those of normal noise.
_CAUCHY_SPREAD = 0.5
_LARGEST_LOG_RATIO = 20.0


@kernel()
def advance_odds(
    values: Floats, residuals: Floats, residual_sd: float, lasting: float, odds: Floats
) -> Floats:
    """(n, 2 * KINDS): each kind's log-odds, then each kind's probability.

    A shift shows in full in the residual at its start, and after that only by the share `lasting`.
    """
    features = np.full((len(values), 2 * KINDS), nan)
    for row, x in enumerate(values):
        if isnan(x):
            continue
        z = residuals[row] / residual_sd
        kind = 0
        for shift in _SHIFTS:
            size = shift / residual_sd
            begins, stays = _shift_ratio(z, size), _shift_ratio(z, size * lasting)
            odds[kind] = _next_odds(
                odds[kind], begins, stays, _shift_ratio(z, size * (lasting - 1))
            )
            ratio = (_CAUCHY_SPREAD + x * x) / (_CAUCHY_SPREAD + (x - shift) ** 2)
            odds[kind + 1] = _next_odds(odds[kind + 1], ratio, ratio, 1.0)
            kind += 2
        for variance in _VARIANCE_RATIOS:
            ratio = exp(min(z * z, 16.0) * (1 - 1 / variance) / 2) / variance**0.5
            odds[kind] = _next_odds(odds[kind], ratio, ratio, 1.0)
            kind += 1
        for kind in range(KINDS):
            features[row, kind] = log(odds[kind])
            features[row, KINDS + kind] = odds[kind] / (1 + odds[kind])
    return features


@kernel()
def _shift_ratio(z: float, shift: float) -> float:
    return exp(min(max(shift * (z - shift / 2), -_LARGEST_LOG_RATIO), _LARGEST_LOG_RATIO))


@kernel()
def _next_odds(odds: float, begins: float, stays: float, ends: float) -> float:
    """The last three are the value's likelihood ratios, against there having been no fault."""
    return (_BEGIN * begins + odds * (1 - _END) * stays) / (1 - _BEGIN + odds * _END * ends)
