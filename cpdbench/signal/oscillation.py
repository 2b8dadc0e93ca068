"""One sinusoid in noise: whether there is one, its parameters, and the index after it changes."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.signal.subspace import leading_subspace, normalised

#: About the probability that white noise passes for an oscillation.
_FALSE_PEAK = 1e-3
#: With fewer cycles in a stretch, a sinusoid with a free level cannot be told from a trend.
_FEWEST_CYCLES = 1.5


class SinusoidFit(NamedTuple):
    frequency: float
    level: float
    amplitude: float
    #: The sinusoid's power over the noise variance.
    signal_to_noise: float
    #: The correlation of neighbouring residuals; near 0 in white noise.
    noise_correlation: float


def spectral_peak(stretch: Floats) -> float | None:
    """The frequency of the periodogram's maximum, unless white noise could have made it."""
    length = len(stretch)
    scaled = normalised(stretch)
    centred = scaled - scaled.mean()
    padded = 1 << (4 * length).bit_length()
    heights = np.abs(np.fft.rfft(centred, padded))
    peak = int(heights.argmax())
    # Fisher's test, with a search worth about 2 * length independent frequencies.
    by_chance = 1 - (_FALSE_PEAK / (2 * length)) ** (2 / (length - 3))
    stands_out = 2 * heights[peak] ** 2 / length > by_chance * (centred @ centred)
    return peak / padded if stands_out and peak else None


def esprit(stretch: Floats, window: int) -> float | None:
    """The angle, in cycles, through which one step turns the leading plane.

    None if the plane does not turn, or by less than a quarter of a cycle in the whole stretch.
    """
    basis = leading_subspace(stretch, window, 2)
    (a, b), (c, d) = np.linalg.lstsq(basis[:, :-1].T, basis[:, 1:].T)[0]
    eigenvalue = (a + d) / 2 + cmath.sqrt((a - d) ** 2 / 4 + b * c)
    frequency = cmath.phase(eigenvalue) / math.tau
    return frequency if min(frequency, 0.5 - frequency) * len(stretch) > 0.25 else None


def fit_sinusoid(stretch: Floats) -> SinusoidFit | None:
    """A level and one sinusoid by least squares; None if the stretch does not oscillate."""
    if (start := spectral_peak(stretch)) is None:
        return None
    scale = float(np.abs(stretch).max())
    centre = float((scaled := stretch / scale).mean())
    frequency, level, amplitude, residuals = _refine(scaled - centre, start)
    if math.isnan(frequency):
        return None
    # A floor under the noise keeps rounding errors from counting as changes.
    noise = max(float(residuals @ residuals), 1e-10 * amplitude**2 * len(stretch))
    return SinusoidFit(
        frequency,
        level=(centre + level) * scale,
        amplitude=amplitude * scale,
        signal_to_noise=amplitude**2 / 2 / (noise / (len(stretch) - 4)),
        noise_correlation=float(residuals[1:] @ residuals[:-1]) / noise,
    )


@kernel()
def _refine(values: Floats, frequency: float) -> tuple[float, float, float, Floats]:
    """Gauss-Newton from a rough frequency, which comes back NaN if it leaves the usable range."""
    length = len(values)
    design = np.ones((4, length))  # level, cosine, sine, and their change with the frequency
    weights = np.array([0.0, 1.0, 0.0, 0.0])
    for step in range(30):
        if not min(frequency, 0.5 - frequency) * length >= _FEWEST_CYCLES:
            return np.nan, np.nan, np.nan, values
        for at in range(length):
            time = at - (length - 1) / 2
            cosine, sine = np.cos(math.tau * frequency * time), np.sin(math.tau * frequency * time)
            design[1, at], design[2, at] = cosine, sine
            design[3, at] = time / length * (weights[2] * cosine - weights[1] * sine)
        weights = np.linalg.solve(design @ design.T, design @ values)
        if step > 0:  # the first step only finds the phase
            frequency += weights[3] / (math.tau * length)
            if abs(weights[3]) < 1e-7:
                break
    return frequency, weights[0], np.hypot(weights[1], weights[2]), values - weights @ design


def waves(frequency: float, window: int) -> Floats:
    """A cosine and a sine, (2, window), centred on the window so that they are orthogonal."""
    angles = math.tau * frequency * (np.arange(window) - (window - 1) / 2)
    return np.array([np.cos(angles), np.sin(angles)])


def integral_index(before: float, after: float, window: int) -> float:
    """Kononykhin's formula (4.1): the index with its sums over the window taken as integrals."""

    def integral(frequency: float) -> complex:
        if frequency == 0:
            return window / 2
        return (cmath.exp(1j * math.tau * window * frequency) - 1) / (2j * math.tau * frequency)

    return 1 - abs(2 / window * (integral(before - after) - integral(before + after))) ** 2
