"""The causal features of `rich`, from standardised values x.

The channels are: c, which is x cut off at 4; d, which is c less its mean up to 64 values ago;
tanh x; the Cauchy log-likelihood ratio of a unit shift; log(1 + x^2); log(1 + e^2), where e is the
residual of c under an autoregression; and the products of e, cut off at 2, with its own past.
"""

from math import isnan, log, nan, sqrt, tanh

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.ensemble.model import Extractor

AR_ORDER = 10
CLIP = 4.0

#: Each channel is averaged over the last 1, 2, 4, ..., 64 values.
_WINDOWS = 7
_LONGEST = 2 ** (_WINDOWS - 1)
_AVERAGED = 6
_CHANNELS = _AVERAGED + AR_ORDER
_C, _D = 0, 1
#: The windows of 8, 16 and 32 values also give two features that are not averages.
_NONLINEAR_WINDOWS = (3, 4, 5)

FEATURES = _WINDOWS * _AVERAGED + 2 * len(_NONLINEAR_WINDOWS)


def feature_extractor(ar: Floats) -> Extractor:
    """NaN, which only a learning period gives, gets a row of NaN and is otherwise passed over."""
    history = np.zeros((_LONGEST, _CHANNELS))
    sums = np.zeros((_WINDOWS, _CHANNELS))
    residuals, totals = np.zeros(_LONGEST), np.zeros(2)
    return lambda x: _advance(x, ar, history, sums, residuals, totals)


@kernel()
def _advance(
    values: Floats, ar: Floats, history: Floats, sums: Floats, residuals: Floats, totals: Floats
) -> Floats:
    """`history` and `residuals` are rings; `totals` counts the values and sums the old c."""
    features = np.full((len(values), FEATURES), nan)
    now = np.empty(_CHANNELS)
    for row, x in enumerate(values):
        if isnan(x):
            continue
        t = int(totals[0])
        totals[0] += 1
        totals[1] += history[t % _LONGEST, _C]
        c = e = min(max(x, -CLIP), CLIP)
        for lag in range(1, AR_ORDER + 1):
            e -= ar[lag - 1] * history[(t - lag) % _LONGEST, _C]
        g = residuals[t % _LONGEST] = min(max(e, -2.0), 2.0)
        size = log(1 + x * x)
        now[_C] = c
        now[_D] = c - totals[1] / max(t - _LONGEST + 1, 1)
        now[2] = tanh(x)
        now[3] = size - log(1 + (x - 1) ** 2)
        now[4] = size
        now[5] = log(1 + e * e)
        for lag in range(1, AR_ORDER + 1):
            now[_AVERAGED + lag - 1] = g * residuals[(t - lag) % _LONGEST]

        for window in range(_WINDOWS):
            length = 1 << window
            leaving = (t - length) % _LONGEST
            for channel in range(_CHANNELS):
                sums[window, channel] += now[channel] - history[leaving, channel]
            for channel in range(_AVERAGED):
                features[row, window * _AVERAGED + channel] = sums[window, channel] * (1 / length)
        for channel in range(_CHANNELS):
            history[t % _LONGEST, channel] = now[channel]

        column = _WINDOWS * _AVERAGED
        for window in _NONLINEAR_WINDOWS:
            length = 1 << window
            correlation = 0.0
            for channel in range(_AVERAGED, _CHANNELS):
                correlation += sums[window, channel] ** 2
            rise = max(0.0, sums[window, _D] / length) ** 2
            features[row, column] = sqrt(correlation) / length
            features[row, column + 1] = rise / (1 + rise)
            column += 2
    return features
