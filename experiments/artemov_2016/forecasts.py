"""Relative errors of the trend and of the one-step forecast, by method.

The paper's table comes from unpublished data, so this is a protocol of our own: a daily wave on a
level of 10, in fractional noise. The local cubic's and the paper's seasonal trends look ahead.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from numpy.lib.stride_tricks import sliding_window_view

from cpdbench.arrays import Floats
from cpdbench.filters import FILTERS
from cpdbench.filters.pca import Pca
from cpdbench.signal import fgn
from cpdbench.signal.seasonal import quasi_periodic
from cpdbench.signal.trend import local_trend
from cpdbench.signal.windows import noise_forecast
from experiments.artemov_2016._rows import DAILY_WAVE, SEED, mean_row, root_mean_square, save

SERIES, LEARN, HURST, NOISE_SD = 200, 576, 0.95, 0.7
TREND = 10 + DAILY_WAVE

#: From a series to an estimate at each index; only those from LEARN on are scored.
Estimator = Callable[[Floats], Floats]


def study(out: Path) -> pd.DataFrame:
    series = TREND + NOISE_SD * fgn.simulate(np.random.default_rng(SEED), HURST, SERIES, len(TREND))
    rows = []
    for method, estimators in _methods().items():
        for task, estimator in zip(("trend", "forecast"), estimators, strict=True):
            if estimator is not None:
                ratios = np.array([estimator(x) for x in series]) / (
                    TREND if task == "trend" else series
                )
                errors = 100 * root_mean_square(1 - ratios[:, LEARN:])
                rows.append(mean_row("rrmse_percent", errors, method=method, task=task))
    save(_example(series[0]), out, "local_trend")
    return pd.DataFrame(rows)


def _methods() -> dict[str, tuple[Estimator | None, Estimator]]:
    cubic = partial(_forecast, "local_trend", predict_noise=False)
    seasonal = partial(_forecast, "seasonal", period=288)
    return {
        "EWMA 0.05": (partial(_ewma_trend, 0.05), _forecast("ewma", weight=0.05)),
        "EWMA 0.5": (partial(_ewma_trend, 0.5), _forecast("ewma", weight=0.5)),
        "PCA": (partial(_pca_trend, len(TREND)), _forecast("pca")),
        "PCA retrained": (partial(_pca_trend, 24), _forecast("pca", retrain=24)),
        "local cubic, uncorrected": (partial(local_trend, hurst=0.5), cubic(hurst=0.5)),
        "local cubic, corrected": (local_trend, cubic()),
        "local cubic, H per window": (
            partial(local_trend, estimate="per_window"),
            cubic(estimate="per_window"),
        ),
        "local cubic, noise predicted": (None, _forecast("local_trend")),
        "seasonal, paper": (lambda x: quasi_periodic(x, 288).trend, seasonal(model="paper")),
        "seasonal, adaptive": (None, seasonal()),
        "autoregression of order 10": (None, _forecast("whiten", order=10)),
        "oracle": (None, _oracle),
    }


def _forecast(method: str, **settings: Any) -> Estimator:
    built = FILTERS.build({"method": method, "learn": LEARN, **settings})
    return lambda x: built.apply(x).forecast


def _ewma_trend(weight: float, x: Floats) -> Floats:
    return (1 - weight) * _forecast("ewma", weight=weight)(x) + weight * x


def _pca_trend(retrain: int, x: Floats) -> Floats:
    """The last value of the projection of the window that ends at each index."""
    pca, trend = Pca(), np.full(len(x), np.nan)
    for start in range(LEARN, len(x), retrain):
        basis, centre = pca.basis(x[start - LEARN : start])
        windows = sliding_window_view(x[start - pca.span + 1 : start + retrain], pca.span)
        trend[start : start + retrain] = centre + (windows - centre) @ basis @ basis[-1]
    return trend


def _oracle(x: Floats, lags: int = 144) -> Floats:
    """It knows the trend and the Hurst index."""
    noise = sliding_window_view(x - TREND, lags)[:-1] @ noise_forecast(lags, HURST)
    return TREND + np.pad(noise, (lags, 0))


def _example(x: Floats) -> Figure:
    figure = Figure(figsize=(9, 3.5), layout="constrained")
    axes = figure.subplots()
    axes.plot(x, color="0.75", linewidth=0.5, label="series")
    axes.plot(TREND, color="black", linestyle="--", label="true trend")
    axes.plot(local_trend(x), label="local cubic, corrected")
    axes.set(xlabel="index", ylabel="value")
    figure.legend(loc="outside upper center", ncols=3)
    return figure
