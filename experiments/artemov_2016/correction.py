"""What the long-memory correction gains, and what a wrongly assumed Hurst index loses.

All the errors at one true index come from the same series, so `*_gain` is a paired figure: the
percentage by which the error is below that of ordinary least squares, which assumes 0.5.
"""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from cpdbench.arrays import Floats
from cpdbench.filters import FILTERS
from cpdbench.signal import fgn
from cpdbench.signal.trend import local_trend
from experiments.artemov_2016._rows import DAILY_WAVE, SEED, mean_row, root_mean_square, save

SERIES, LEARN = 100, 576
GIVEN = (0.1, 0.3, 0.5, 0.7, 0.8, 0.95)
ASSUMED: dict[str, dict[str, Any]] = {
    **{f"H = {index}": {"hurst": index} for index in GIVEN},
    "estimated once": {},
    "estimated per window": {"estimate": "per_window"},
}


def study(out: Path) -> pd.DataFrame:
    rng = np.random.default_rng(SEED)
    rows = []
    for true in (0.1, 0.5, 0.8, 0.95):
        series = DAILY_WAVE + fgn.simulate(rng, true, SERIES, len(DAILY_WAVE))
        errors = {name: _errors(series, settings) for name, settings in ASSUMED.items()}
        for name, by_task in errors.items():
            for task, error in by_task.items():
                plain = errors["H = 0.5"][task]
                gain = 100 * (plain - error) / plain.mean()
                rows.append(mean_row(f"{task}_rmse", error, method=name, hurst=true))
                rows.append(mean_row(f"{task}_gain", gain, method=name, hurst=true))
    table = pd.DataFrame(rows)
    save(_sensitivity(table), out, "assumed_hurst")
    return table


def _errors(series: Floats, settings: dict[str, Any]) -> dict[str, Floats]:
    forecaster = FILTERS.build({"method": "local_trend", "learn": LEARN, **settings})
    trends = np.array([local_trend(x, **settings) for x in series])
    forecasts = np.array([forecaster.apply(x).forecast for x in series])
    return {
        "trend": root_mean_square(trends - DAILY_WAVE),
        "forecast": root_mean_square((forecasts - series)[:, LEARN:]),
    }


def _sensitivity(table: pd.DataFrame) -> Figure:
    figure = Figure(figsize=(9, 3.5), layout="constrained")
    for axes, task in zip(figure.subplots(1, 2), ("trend", "forecast"), strict=True):
        given = table[(table.metric == f"{task}_rmse") & table.method.str.startswith("H =")]
        for true, rows in given.groupby("hurst"):
            axes.errorbar(GIVEN, rows.value, 2 * rows.se, marker="o", label=f"true H = {true}")
        axes.set(xlabel="assumed H", ylabel=f"RMSE of the {task}")
    axes.legend()
    return figure
