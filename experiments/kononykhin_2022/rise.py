"""Figures 5.2-5.5 and 5.16-5.23: the row function after a change, against the straight line."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import cpdbench
from cpdbench.arrays import Floats
from cpdbench.metrics import estimates
from cpdbench.signal.ssa import approximate_index
from experiments.kononykhin_2022._figures import BEFORE, CHANGE_AT, frequency_change, save

RUNS = 500
STEPS = np.arange(-40, 180)


class Setting(NamedTuple):
    base: int = 100
    test: int = 100
    window: int = 60
    new_frequency: float = 0.2
    noise_sd: float = 0.0


SWEEPS = {
    "test": [Setting(test=test) for test in (70, 100, 130, 160)],
    "window": [Setting(window=window) for window in (10, 30, 60, 90)],
    "new_frequency": [Setting(new_frequency=after) for after in (0.105, 0.11, 1 / 7, 0.2)],
    "base": [Setting(base=base, noise_sd=0.5) for base in (70, 90, 200)],
}


def study(out: Path) -> pd.DataFrame:
    rng = np.random.default_rng(2022)
    figure = Figure(figsize=(10, 7), layout="constrained")
    rows = []
    for axes, (swept, settings) in zip(figure.subplots(2, 2).flat, SWEEPS.items(), strict=True):
        for setting in settings:
            paths, line = _row_function(setting, rng), _line(setting)
            _draw(axes, paths, line, f"{getattr(setting, swept):.3g}")
            figures = {
                "largest_gap": np.abs(paths - line).max(axis=1),
                "gap_after_30": (paths - line)[:, STEPS == 30].ravel(),
                "maximum_before": paths[:, STEPS < 0].max(axis=1),
            }
            for metric, values in figures.items():
                keys = {"swept": swept, **setting._asdict(), "metric": metric}
                rows.append({**keys, **estimates.mean(values)._asdict()})
        title = f"{swept.replace('_', ' ')}\nnoise sd {settings[0].noise_sd:g}"
        axes.legend(title=title, loc="upper left")
    figure.suptitle("The row function (with its 5-95% band in noise), and the line (dashed)")
    figure.supxlabel("values after the change")
    save(figure, out, "rise")
    return pd.DataFrame(rows)


def _row_function(setting: Setting, rng: np.random.Generator) -> Floats:
    signal = frequency_change(setting.new_frequency)
    noise = rng.normal(0, setting.noise_sd, (RUNS if setting.noise_sd else 1, len(signal)))
    row = cpdbench.detector("ssa", base=setting.base, test=setting.test, window=setting.window)
    return row.statistic(signal + noise)[:, CHANGE_AT + STEPS]


def _line(setting: Setting) -> Floats:
    floor = setting.noise_sd**2 / (0.5 + setting.noise_sd**2)
    ceiling = approximate_index(BEFORE, setting.new_frequency, setting.window)
    return np.interp(STEPS, [0, setting.test - 1], [floor, ceiling])


def _draw(axes: Axes, paths: Floats, line: Floats, label: str) -> None:
    (curve,) = axes.plot(STEPS, paths.mean(axis=0), label=label)
    axes.plot(STEPS, line, "--", color=curve.get_color(), linewidth=0.8)
    low, high = np.percentile(paths, [5, 95], axis=0)
    axes.fill_between(STEPS, low, high, color=curve.get_color(), alpha=0.15, linewidth=0)
