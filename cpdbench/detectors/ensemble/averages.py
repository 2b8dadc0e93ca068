"""Features of `rich`: averages over the last values, of several channels.

With x the standardised value, c = x cut off at 4, and e the residual of c under an autoregression,
the channels are: c; d, which is c less its mean up to 64 values ago; tanh x; the Cauchy
log-likelihood ratio of a unit shift; log(1 + x^2); log(1 + e^2); and the products of e, cut off
at 2, with its own past.
"""

from math import isnan, log, nan, sqrt, tanh
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel

AR_ORDER = 10
CLIP = 4.0

#: Each channel is averaged over the last 1, 2, 4, ..., 64 values.
_WINDOWS = 7
_LONGEST = 2 ** (_WINDOWS - 1)
#: The averages of the first channels are features as they are; those of the products are pooled.
_PLAIN = 6
_CHANNELS = _PLAIN + AR_ORDER
_C, _D = 0, 1
#: The windows of 8, 16 and 32 values also give the size of the correlations, and of a rise in d.
_POOLED_WINDOWS = (3, 4, 5)

AVERAGES = _WINDOWS * _PLAIN + 2 * len(_POOLED_WINDOWS)


class Past(NamedTuple):
    #: Rings of the last values' channels, and of their cut-off residuals.
    channels: Floats
    residuals: Floats
    sums: Floats
    #: The number of values so far, and the sum of those c that have left the ring.
    totals: Floats


def empty_past() -> Past:
    rings = np.zeros((_LONGEST, _CHANNELS)), np.zeros(_LONGEST)
    return Past(*rings, sums=np.zeros((_WINDOWS, _CHANNELS)), totals=np.zeros(2))


@kernel()
def advance_averages(values: Floats, ar: Floats, past: Past) -> tuple[Floats, Floats]:
    """(n, AVERAGES), and the residuals e. NaN, from a learning period, is passed over."""
    ring, clipped, sums, totals = past
    features, residuals = np.full((len(values), AVERAGES), nan), np.full(len(values), nan)
    now = np.empty(_CHANNELS)
    for row, x in enumerate(values):
        if isnan(x):
            continue
        t = int(totals[0])
        totals[0] += 1
        totals[1] += ring[t % _LONGEST, _C]
        c = e = min(max(x, -CLIP), CLIP)
        for lag in range(1, AR_ORDER + 1):
            e -= ar[lag - 1] * ring[(t - lag) % _LONGEST, _C]
        residuals[row] = e
        g = clipped[t % _LONGEST] = min(max(e, -2.0), 2.0)
        size = log(1 + x * x)
        now[_C] = c
        now[_D] = c - totals[1] / max(t - _LONGEST + 1, 1)
        now[2] = tanh(x)
        now[3] = size - log(1 + (x - 1) ** 2)
        now[4] = size
        now[5] = log(1 + e * e)
        for lag in range(1, AR_ORDER + 1):
            now[_PLAIN + lag - 1] = g * clipped[(t - lag) % _LONGEST]

        for window in range(_WINDOWS):
            leaving = (t - (1 << window)) % _LONGEST
            for channel in range(_CHANNELS):
                sums[window, channel] += now[channel] - ring[leaving, channel]
        for channel in range(_CHANNELS):
            ring[t % _LONGEST, channel] = now[channel]
        _describe(sums, features[row])
    return features, residuals


@kernel(inline="always")
def _describe(sums: Floats, features: Floats) -> None:
    for window in range(_WINDOWS):
        for channel in range(_PLAIN):
            features[window * _PLAIN + channel] = sums[window, channel] * (1 / (1 << window))
    column = _WINDOWS * _PLAIN
    for window in _POOLED_WINDOWS:
        correlation = 0.0
        for channel in range(_PLAIN, _CHANNELS):
            correlation += sums[window, channel] ** 2
        rise = max(0.0, sums[window, _D] / (1 << window)) ** 2
        features[column] = sqrt(correlation) / (1 << window)
        features[column + 1] = rise / (1 + rise)
        column += 2
