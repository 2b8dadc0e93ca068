"""Fractional Gaussian noise of unit variance."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from scipy import fft

from cpdbench.arrays import Floats


def autocovariance(hurst: float, lags: int) -> Floats:
    """The first `lags` autocovariances, at the lags 0 to `lags` - 1."""
    power = 2 * hurst
    k = np.arange(2.0, lags)
    # The second difference of k^2H, in a form that keeps its digits at long lags.
    far = k**power * (np.expm1(power * np.log1p(1 / k)) + np.expm1(power * np.log1p(-1 / k))) / 2
    return np.concatenate([[1.0, 2 ** (power - 1) - 1], far])[:lags]


def simulate(rng: np.random.Generator, hurst: float, runs: int, length: int) -> Floats:
    """(runs, length) values with exactly that autocovariance, by Davies and Harte's method."""
    return simulate_coupled(rng, [hurst], runs, length)[0]


def simulate_coupled(
    rng: np.random.Generator, hursts: Sequence[float], runs: int, length: int
) -> list[Floats]:
    """One block for each Hurst index, all shaped from the same white noise."""
    half = fft.next_fast_len(max(length, 1), real=True)
    white = rng.standard_normal((runs, 2 * half + 2)).view(complex)
    return [
        np.ascontiguousarray(fft.irfft(white * _amplitudes(hurst, half))[:, :length])
        for hurst in hursts
    ]


@lru_cache(maxsize=16)
def _amplitudes(hurst: float, half: int) -> Floats:
    """The sd of each frequency's real and imaginary part, on a circle of 2 * `half` values."""
    eigenvalues = fft.dct(autocovariance(hurst, half + 1), type=1)
    variances = half * np.maximum(eigenvalues, 0)  # only rounding makes one negative
    variances[[0, -1]] *= 2  # these two frequencies have no imaginary part
    return np.sqrt(variances)
