"""A Kalman filter for value = level + amplitude * shape[phase] + noise.

The level and the amplitude each have a slope, so that steady growth leaves no bias, and the slopes
take a random walk. A gap widens the next forecasts' errors by just as much as it should.
"""

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel

#: A value this many sd from its forecast teaches the filter nothing...
OUTLIER = 6.0
#: ...until so many come in a row that they are the new normal.
PATIENCE = 12
#: The amplitude's slope wanders with this share of the variance of the level's.
AMPLITUDE_WANDER = 0.25

_UNKNOWN = 1e6


@kernel()
def initial_state(level: float, amplitude: float, variance: float) -> Floats:
    """The phase, the outliers in a row, four means, and their covariances' upper triangle."""
    state = np.zeros(16)
    state[2], state[4] = level, amplitude
    state[6] = state[10] = state[13] = _UNKNOWN * variance
    state[15] = variance
    return state


@kernel(fastmath={"contract"})
def follow(
    values: Floats, state: Floats, shape: Floats, noise: Floats, wander: float
) -> tuple[Floats, Floats]:
    """Forecasts and their sd. `noise` is the variance by phase, `wander` that of a slope's step.

    In pij, 0 is the level, 1 its slope, 2 the amplitude and 3 its slope. The matrices are written
    out so that they stay in registers.
    """
    forecast, sd = np.zeros(len(values)), np.zeros(len(values))
    phase, outliers = int(state[0]), int(state[1])
    level, level_slope, amplitude, amplitude_slope = state[2:6]
    p00, p01, p02, p03, p11, p12, p13, p22, p23, p33 = state[6:]
    for t in range(len(values)):
        c = shape[phase]
        forecast[t] = level + amplitude * c
        error = values[t] - forecast[t]
        k0, k1, k2, k3 = p00 + c * p02, p01 + c * p12, p02 + c * p22, p03 + c * p23
        variance = noise[phase] + k0 + c * k2
        sd[t] = np.sqrt(variance)
        if error * error <= OUTLIER * OUTLIER * variance:
            outliers = 0
            weight = 1 / variance
            surprise = error * weight
            level, level_slope = level + k0 * surprise, level_slope + k1 * surprise
            amplitude, amplitude_slope = amplitude + k2 * surprise, amplitude_slope + k3 * surprise
            p00, p01 = p00 - k0 * k0 * weight, p01 - k0 * k1 * weight
            p02, p03 = p02 - k0 * k2 * weight, p03 - k0 * k3 * weight
            p11, p12 = p11 - k1 * k1 * weight, p12 - k1 * k2 * weight
            p13, p22 = p13 - k1 * k3 * weight, p22 - k2 * k2 * weight
            p23, p33 = p23 - k2 * k3 * weight, p33 - k3 * k3 * weight
        elif not np.isnan(error):
            outliers += 1
            if outliers >= PATIENCE:
                outliers, level = 0, level + error
                doubt = min(error * error, _UNKNOWN * noise[phase])
                p00, p22 = p00 + doubt, p22 + doubt

        level, amplitude = level + level_slope, amplitude + amplitude_slope
        p00, p02, p22 = p00 + (2 * p01 + p11), p02 + (p03 + p12 + p13), p22 + (2 * p23 + p33)
        p01, p03, p12, p23 = p01 + p11, p03 + p13, p12 + p13, p23 + p33
        p11, p33 = p11 + wander, p33 + AMPLITUDE_WANDER * wander
        phase = phase + 1 if phase + 1 < len(shape) else 0
    state[0], state[1] = phase, outliers
    state[2], state[3], state[4], state[5] = level, level_slope, amplitude, amplitude_slope
    for slot, covariance in enumerate((p00, p01, p02, p03, p11, p12, p13, p22, p23, p33)):
        state[6 + slot] = covariance
    return forecast, sd
