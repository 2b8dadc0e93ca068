"""Section 5.6.2: the error of ESPRIT's frequency, on Algorithm 5's history and window."""

from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from cpdbench.metrics import estimates
from cpdbench.signal.ssa import esprit_frequency
from experiments.kononykhin_2022._figures import save

HISTORY, WINDOW, RUNS = 200, 71, 30
PERIODS = range(3, 101)


def study(out: Path) -> pd.DataFrame:
    rng = np.random.default_rng(2022)
    figure = Figure(figsize=(7, 4.5), layout="constrained")
    axes = figure.subplots()
    rows = []
    for noise_sd in (0.0, 0.1, 0.2, 0.4, 0.6, 0.8):
        errors = np.array([_errors(period, noise_sd, rng) for period in PERIODS])
        mean = estimates.mean(errors.ravel())._asdict()
        rows.append({"noise_sd": noise_sd, "metric": "mean_error", **mean})
        rows.append({"noise_sd": noise_sd, "metric": "largest_error", "value": errors.max()})
        if noise_sd:
            axes.semilogy(PERIODS, errors.max(axis=1), label=f"{noise_sd:g}")
    axes.axhline(0.01, color="black", linestyle="--", label="the thesis's bound")
    axes.set(xlabel="period", ylabel=f"largest error of the frequency in {RUNS} runs")
    figure.legend(title="noise sd", loc="outside right upper")
    save(figure, out, "esprit")
    return pd.DataFrame(rows)


def _errors(period: int, noise_sd: float, rng: np.random.Generator) -> list[float]:
    signal = np.sin(2 * np.pi * np.arange(HISTORY) / period)
    block = signal + rng.normal(0, noise_sd, (RUNS, HISTORY))
    return [abs(esprit_frequency(series, WINDOW) - 1 / period) for series in block]
