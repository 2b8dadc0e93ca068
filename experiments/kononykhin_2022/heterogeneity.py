"""Figures 3.1-3.5: the heterogeneity matrix and the four functions, for each kind of change."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from cpdbench.arrays import Floats
from cpdbench.signal.ssa import detection_functions, heterogeneity_matrix
from experiments.kononykhin_2022._figures import BEFORE, CHANGE_AT, frequency_change, save

LENGTHS = {"base": 100, "test": 100, "window": 50}


def study(out: Path) -> None:
    t = np.arange(700)
    angles, changed = 2 * np.pi * BEFORE * t, t >= CHANGE_AT
    clean = {
        "frequency": frequency_change(0.2),
        "amplitude": (1 + changed) * np.sin(angles),
        "phase": np.sin(angles + changed * np.pi / 2),
        "outlier": np.sin(angles) + 10 * (t == CHANGE_AT + 1),
    }
    rng = np.random.default_rng(2022)
    noisy = {
        change: series + rng.normal(0, 0.125 if change == "amplitude" else 0.25, len(t))
        for change, series in clean.items()
    }
    save(_figure(clean), out, "noise_free")
    save(_figure(noisy), out, "noisy")


def _figure(changes: dict[str, Floats]) -> Figure:
    figure = Figure(figsize=(13, 8), layout="constrained")
    grid = figure.subplots(3, len(changes), sharex=True, height_ratios=[1, 2, 3])
    for (top, middle, bottom), (change, series) in zip(grid.T, changes.items(), strict=True):
        top.plot(series, linewidth=0.5)
        top.set(title=change)
        for name, path in detection_functions(series, **LENGTHS).items():
            middle.plot(path, label=name, linewidth=1)
        ends = (LENGTHS["test"] - 1, len(series) - 1, LENGTHS["base"] - 1, len(series) - 1)
        matrix = heterogeneity_matrix(series, **LENGTHS)
        image = bottom.imshow(matrix, origin="lower", extent=ends, aspect="auto", vmin=0)
        bottom.set(xlabel="end of the test stretch", xlim=(0, len(series)))
        figure.colorbar(image, ax=bottom, location="bottom")
    grid[1, 0].legend()
    grid[1, 0].set(ylabel="heterogeneity index")
    grid[2, 0].set(ylabel="end of the base")
    return figure
