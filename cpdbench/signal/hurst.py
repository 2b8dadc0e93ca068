"""Estimates of the Hurst index of fractional Gaussian noise."""

from bisect import bisect_left
from collections.abc import Callable
from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy import special

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.parameters import Parameters
from cpdbench.signal import arguments
from cpdbench.signal.windows import DEFAULT_WINDOW, Degree, Window, window_fit, window_indices

__all__ = ["reml", "whittle"]

#: Windows take their index from this grid, so that their matrices can be kept and reused.
GRID = [step / 50 for step in range(1, 50)]


class _Windows(Parameters):
    window: Window
    degree: Degree


def whittle(x: Any) -> float:
    """Whittle's estimate, within 0.01 to 0.99, for noise with a constant mean."""
    from scipy.optimize import minimize_scalar

    contrast = _whittle_contrast(_varying(arguments.series(x, "x", 10)), _spectrum.__wrapped__)
    return float(minimize_scalar(contrast, bounds=(0.01, 0.99), options={"xatol": 1e-5}).x)


def reml(x: Any, *, window: int = DEFAULT_WINDOW, degree: int = 3) -> float:
    """The restricted-likelihood estimate, in steps of 0.02, for noise about a smooth trend.

    The trend is taken to be a polynomial of this `degree` within any `window` values.
    """
    shape = _Windows.parse({"window": window, "degree": degree})
    return reml_on_grid(
        _varying(arguments.series(x, "x", shape.window)), shape.window, shape.degree
    )


def reml_on_grid(values: Floats, window: int, degree: int) -> float:
    windows = values[window_indices(len(values), window)]
    windows = windows[np.ptp(windows, axis=1) > 0]
    windows -= windows[:, :1]  # a large level would cost digits

    def deviance(hurst: float) -> float:
        fit = window_fit(window, degree, hurst)
        squares = ((windows @ fit.whitener.T) ** 2).sum(axis=1)
        return np.sum((window - degree - 1) * np.log(squares + 1e-300) + fit.log_determinant)

    return _lowest_on_grid(deviance) if len(windows) else 0.5


def whittle_about_trend(window: Floats, degree: int) -> float:
    """The paper's estimate: Whittle's, on the residuals of ordinary least squares."""
    residuals = window_fit(len(window), degree, 0.5).whitener @ (window - window[0])
    return _lowest_on_grid(_whittle_contrast(residuals, _spectrum)) if residuals.any() else 0.5


def _whittle_contrast(
    values: Floats, spectrum: Callable[[int, float], Floats]
) -> Callable[[float], float]:
    power = np.abs(np.fft.rfft(values)[1 : (len(values) + 1) // 2]) ** 2 + 1e-300

    def contrast(hurst: float) -> float:
        shape = spectrum(len(values), hurst)
        return np.log(np.mean(power / shape)) + np.mean(np.log(shape))

    return contrast


@lru_cache(maxsize=256)
def _spectrum(length: int, hurst: float) -> Floats:
    """The spectral density at the Fourier frequencies, up to a factor."""
    cycles, exponent = np.arange(1, (length + 1) // 2) / length, 2 * hurst + 1
    aliases = special.zeta(exponent, cycles) + special.zeta(exponent, 1 - cycles)
    return np.sin(np.pi * cycles) ** 2 * aliases


def _lowest_on_grid(criterion: Callable[[float], float]) -> float:
    """By bisection on the slope: these likelihoods have one peak."""
    at = cache(lambda place: criterion(GRID[place]))
    return GRID[bisect_left(range(len(GRID) - 1), True, key=lambda i: at(i) <= at(i + 1))]


def _varying(values: Floats) -> Floats:
    if values.min() == values.max():
        raise InputError("is constant, so it has no Hurst index", "x")
    scaled = values / np.abs(values).max()
    return scaled - scaled.mean()
