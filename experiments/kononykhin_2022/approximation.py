"""Figures 4.1-4.3: the exact index between two sinusoids against formula (4.1)."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from cpdbench.arrays import Floats
from cpdbench.signal.ssa import approximate_index, heterogeneity_index
from experiments.kononykhin_2022._figures import BEFORE, save

WINDOWS = range(5, 201)
NEW_FREQUENCIES = np.linspace(0.02, 0.48, 461)


def study(out: Path) -> pd.DataFrame:
    figure = Figure(figsize=(10, 6.5), layout="constrained")
    upper, lower = figure.subplots(2, 2, sharey=True)
    for axes, after in zip(upper, (0.11, 0.2), strict=True):
        _draw(axes, WINDOWS, _indices((after, window) for window in WINDOWS))
        axes.set(title=f"New frequency {after}", xlabel="window")
    over_frequency = {
        window: _indices((after, window) for after in NEW_FREQUENCIES)
        for window in (20, 50, 71, 100, 200)
    }
    for axes, window in zip(lower, (20, 71), strict=True):
        _draw(axes, NEW_FREQUENCIES, over_frequency[window])
        axes.set(title=f"Window {window}", xlabel="new frequency")
    upper[0].legend()
    figure.supylabel(f"heterogeneity index against frequency {BEFORE}")
    save(figure, out, "approximation")
    return pd.DataFrame(
        {"window": window, "metric": "largest_error", "value": np.abs(exact - formula).max()}
        for window, (exact, formula) in over_frequency.items()
    )


def _indices(settings: Iterable[tuple[float, int]]) -> Floats:
    """The exact index, on stretches of 101 lagged vectors, and the formula: (2, settings)."""
    pairs = []
    for after, window in settings:
        base, test = np.sin(2 * np.pi * np.outer([BEFORE, after], np.arange(window + 100)))
        exact = heterogeneity_index(base, test, window)
        pairs.append((exact, approximate_index(BEFORE, after, window)))
    return np.array(pairs).T


def _draw(axes: Axes, abscissae: ArrayLike, indices: Floats) -> None:
    axes.plot(abscissae, indices[0], label="exact")
    axes.plot(abscissae, indices[1], "--", label="formula (4.1)")
