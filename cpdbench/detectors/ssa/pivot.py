"""The row function as a normal score, whose law is about the same for any sinusoid in white noise.

With test = window, a lagged vector's energy outside the sinusoid's plane is chi-square, and the
energy inside is an independent noncentral chi-square. That gives each index a tail probability.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.special import log_ndtr, ndtr

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.signal.heterogeneity import correlate, moving_index
from cpdbench.signal.oscillation import SinusoidFit, waves

# Two corrections fitted by simulation. A faint sinusoid's score is rougher than a moving sum, so
# about this much is taken off the noncentrality; and squares overshoot more than normal steps.
_DISCOUNT = 1.0
_CROSSING_FACTOR = 0.88
_NORMAL_GRID = np.linspace(-8, 8, 161)


def normal_scores(series: Floats, fit: SinusoidFit, window: int, history: int) -> Floats:
    """One score for each stretch of `window` values, against a fit to `history` values."""
    with np.errstate(over="ignore"):
        unit = np.clip((series - fit.level) / fit.amplitude, -1e100, 1e100)
    return _scores(unit, waves(fit.frequency, window), fit.signal_to_noise, history)


@kernel()
def _scores(series: Floats, plane: Floats, signal_to_noise: float, history: int) -> Floats:
    """For a sinusoid of amplitude 1, in the plane of a cosine and a sine."""
    window = plane.shape[1]
    energies = np.sum(plane * plane, axis=1)
    basis = plane / np.sqrt(energies).reshape(2, 1)
    cosines, sines = correlate(series, basis[0]), correlate(series, basis[1])
    log_ratio_variance = (2 + 4 / signal_to_noise) / history
    scores = moving_index(series, basis, window)
    for at, index in enumerate(scores):
        energy = _expected_energy(cosines[at] ** 2, sines[at] ** 2, energies[0], energies[1])
        noncentrality = 2 * signal_to_noise * energy
        noncentrality *= noncentrality / (noncentrality + _DISCOUNT)
        odds = max(index, 1e-15) / max(1 - index, 1e-15)
        score, slope = _saddlepoint(odds, window - 2.0, noncentrality)
        # The fitted signal-to-noise ratio is itself in error, which widens the score's law.
        scores[at] = score / np.sqrt(1 + slope * slope * log_ratio_variance)
    return scores


@kernel()
def _expected_energy(on_cosine: float, on_sine: float, cosine: float, sine: float) -> float:
    """A window that cuts a cycle short holds more or less of the sinusoid, by its phase.

    The phase is read from the energies seen on the two waves. Where they show less than half the
    amplitude it is not to be trusted, and the result falls towards the smallest possible.
    """
    squared_amplitude = on_cosine / cosine + on_sine / sine
    least = min(cosine, sine)
    return least + (on_cosine + on_sine - least * squared_amplitude) / max(squared_amplitude, 0.25)


@kernel()
def _saddlepoint(odds: float, freedom: float, noncentrality: float) -> tuple[float, float]:
    """The normal score of outside / inside = `odds`, and its slope in log(noncentrality).

    This is Barndorff-Nielsen's r* for outside - odds * inside at 0. At the saddlepoint t of its
    cumulant function, u = 1 + 2 odds t solves a quadratic, and v = 1 - 2 t follows.
    """
    off_mean = odds * (2 + noncentrality) / freedom - 1
    detour = 0.0
    if abs(off_mean) < 0.01:  # r* is 0 / 0 at the mean: step aside, and return along the slope
        detour = 0.01 - off_mean
        odds = 1.01 * freedom / (2 + noncentrality)
    linear, constant = noncentrality - 2 * (odds + 1), noncentrality * (odds + 1)
    root = np.sqrt(linear * linear + 4 * (freedom + 2) * constant)
    u = 2 * constant / (root + linear) if linear > 0 else (root - linear) / (2 * freedom + 4)
    v = freedom * u * u / (odds * (2 * u + noncentrality))
    pull = noncentrality * (u - 1) / (2 * u)
    r = math.copysign(np.sqrt(freedom * np.log(v) + 2 * np.log(u) + 2 * pull), u - 1)
    wald = (u - 1) * np.sqrt(freedom / (2 * (odds * v) ** 2) + (1 + noncentrality / u) / (u * u))
    return r + (np.log(wald / r) - detour * pull) / r, pull / r


@lru_cache(maxsize=256)
def score_threshold(alpha: float, watched: int, window: int, history: int) -> float:
    """The score that `watched` change-free values reach with probability `alpha`."""
    low, high = -10.0, 40.0
    while high - low > 1e-6:
        middle = (low + high) / 2
        if _chance_of_reaching(middle, watched, window, history) > alpha:
            low = middle
        else:
            high = middle
    return high


def _chance_of_reaching(score: float, watched: int, window: int, history: int) -> float:
    """Siegmund's approximation for a moving sum, averaged over the fit's error.

    That error shifts all the scores of a series together, with variance window / history.
    """
    errors, weights = _NORMAL_GRID, _density(_NORMAL_GRID)
    shared = window / history
    levels = score * math.sqrt(1 + shared) - errors * math.sqrt(shared)
    heights = np.maximum(levels, 1.0)  # the rate of crossings is a formula for high levels
    half_step = heights / math.sqrt(2 * window)
    overshoot = (ndtr(half_step) - 0.5) / half_step
    overshoot /= half_step * ndtr(half_step) + _density(half_step)
    crossings = (watched - 1) / window * heights * _density(heights) * overshoot
    chances = -np.expm1(log_ndtr(levels) - _CROSSING_FACTOR * crossings)
    return float(chances @ weights / weights.sum())


def _density(z: Floats) -> Floats:
    return np.exp(-z * z / 2) / math.sqrt(math.tau)
