"""The accuracy of the drift estimates beside their theory, and of the Hurst estimates."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from cpdbench.signal import drift, fgn, hurst
from experiments.artemov_2016._rows import DAILY_WAVE, SEED, Row, exact_row, mean_row

PATHS, STEPS, DEGREE = 20_000, 200, 3
HURST_SERIES = 150


def study(out: Path) -> pd.DataFrame:
    rng = np.random.default_rng(SEED)
    rows = [row for index in (0.2, 0.5, 0.8) for row in _drift_errors(rng, index)]
    rows += [row for index in (0.1, 0.5, 0.8, 0.95) for row in _hurst_estimates(rng, index)]
    return pd.DataFrame(rows)


def _drift_errors(rng: np.random.Generator, index: float) -> Iterator[Row]:
    """On the time from 0 to 1. Each path's coefficients are drawn from the prior."""
    times = np.linspace(0, 1, STEPS + 1)
    increments = fgn.simulate(rng, index, PATHS, STEPS) / STEPS**index
    noise = np.pad(increments.cumsum(axis=1), ((0, 0), (1, 0)))
    theta = rng.standard_normal((PATHS, DEGREE))
    paths = theta @ times ** np.arange(1, DEGREE + 1)[:, None] + noise

    def compare(quantity: str, squares: np.ndarray, theory: float) -> Iterator[Row]:
        yield mean_row("squared_error", squares, hurst=index, quantity=quantity, method="simulated")
        yield exact_row("squared_error", theory, hurst=index, quantity=quantity, method="theory")
        yield mean_row("error_over_theory", squares / theory, hurst=index, quantity=quantity)

    estimate, covariance = drift.maximum_likelihood(paths, times, hurst=index, degree=DEGREE)
    limit = np.linalg.inv(drift.information(1, hurst=index, degree=DEGREE))
    for i in range(DEGREE):
        quantity = f"maximum likelihood, t^{i + 1}"
        yield from compare(quantity, (estimate - theta)[:, i] ** 2, covariance[i, i])
        yield exact_row(
            "squared_error", limit[i, i], hurst=index, quantity=quantity, method="continuous path"
        )

    estimate, covariance = drift.bayes_normal(paths, times, hurst=index, degree=DEGREE)
    yield from compare("normal prior", ((estimate - theta) ** 2).sum(axis=1), np.trace(covariance))

    slopes = rng.uniform(-1, 1, PATHS)
    paths = np.outer(slopes, times) + noise
    estimate, variance = drift.bayes_uniform(paths, times, hurst=index, low=-1, high=1)
    yield from compare("uniform prior", (estimate - slopes) ** 2, variance.mean())


def _hurst_estimates(rng: np.random.Generator, index: float) -> Iterator[Row]:
    noise = fgn.simulate(rng, index, HURST_SERIES, len(DAILY_WAVE))
    series = DAILY_WAVE + noise
    found = {
        "Whittle, noise alone": [hurst.whittle(x) for x in noise],
        "Whittle, in detrended windows": [
            np.mean([hurst.whittle_about_trend(window, 3) for window in x.reshape(-1, 144)])
            for x in series
        ],
        "REML, with the trend": [hurst.reml(x) for x in series],
    }
    for method, values in found.items():
        yield mean_row("hurst_estimate", np.array(values), hurst=index, method=method)
