"""Generalised least squares for a polynomial in one window of fractional Gaussian noise."""

from functools import lru_cache
from typing import Annotated, NamedTuple

import numpy as np
from numpy.polynomial.legendre import legvander
from pydantic import Field
from scipy import linalg

from cpdbench.arrays import Floats, Indices
from cpdbench.parameters import Count, Whole
from cpdbench.signal.fgn import autocovariance

DEFAULT_WINDOW = 144
LONGEST_WINDOW = 1024

Window = Annotated[Count, Field(ge=10, le=LONGEST_WINDOW)]
Degree = Annotated[Whole, Field(le=5)]


class WindowFit(NamedTuple):
    #: The polynomials at the window's indices and the next: (window + 1, degree + 1).
    design: Floats
    #: Turns the window's values into coefficients.
    solver: Floats
    #: Turns them into white residuals, whose sum of squares is r' C^-1 r.
    whitener: Floats
    #: log det C + log det(A' C^-1 A), for the noise's covariance C and the design A.
    log_determinant: float


@lru_cache(maxsize=64)
def window_fit(window: int, degree: int, hurst: float) -> WindowFit:
    design = legvander(-1 + 2 * np.arange(window + 1) / (window - 1), degree).astype(float)
    lower = linalg.cholesky(linalg.toeplitz(autocovariance(hurst, window)), lower=True)
    inverse = linalg.solve_triangular(lower, np.eye(window), lower=True)
    q, r = np.linalg.qr(inverse @ design[:-1])
    explained = q.T @ inverse
    return WindowFit(
        design,
        np.linalg.solve(r, explained),
        inverse - q @ explained,
        2 * (np.log(np.diag(lower)).sum() + np.log(np.abs(np.diag(r))).sum()),
    )


@lru_cache(maxsize=256)
def noise_forecast(lags: int, hurst: float) -> Floats:
    """The weights of the best linear forecast of the noise, the oldest value's first."""
    covariances = autocovariance(hurst, lags + 1)
    return linalg.solve_toeplitz(covariances[:-1], covariances[:0:-1])


@lru_cache(maxsize=256)
def forecast_weights(window: int, degree: int, hurst: float, predict_noise: bool) -> Floats:
    """The same for the polynomial's next value, plus the residuals' forecast if asked."""
    design, solver, _, _ = window_fit(window, degree, hurst)
    noise = noise_forecast(window, hurst) if predict_noise else np.zeros(window)
    return noise + (design[-1] - noise @ design[:-1]) @ solver


def stride(window: int) -> int:
    return window // 4


def window_indices(length: int, window: int) -> Indices:
    """A row for each window: they overlap by three quarters, and the last ends with the series."""
    starts = np.append(np.arange(0, length - window, stride(window)), length - window)
    return starts[:, None] + np.arange(window)
