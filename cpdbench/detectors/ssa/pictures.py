"""The heterogeneity matrix and the detection functions, as panels."""

import math

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.panels import Curves, HeatMap, Panel
from cpdbench.signal.heterogeneity import FUNCTIONS, Windows, functions_at, index_matrix

# A picture shows no more than this, so longer series are sampled.
_MOST_CELLS = 600
_MOST_POINTS = 5000


def heterogeneity_panels(series: Floats, windows: Windows) -> list[Panel]:
    if len(series) < max(windows.base, windows.test):
        return []
    return [_functions(series, windows), _matrix(series, windows)]


def _functions(series: Floats, windows: Windows) -> Curves:
    step = math.ceil(len(series) / _MOST_POINTS)
    sampled = functions_at(series, windows, FUNCTIONS, np.arange(0, len(series), step))
    paths = np.repeat(sampled, step, axis=1)[:, : len(series)]
    title = "Detection functions" + (f", every {step} values" if step > 1 else "")
    return Curves(title, dict(zip(FUNCTIONS, paths, strict=True)))


def _matrix(series: Floats, windows: Windows) -> HeatMap:
    """Stretches stand at their last index, as they do in the functions."""
    step = math.ceil((len(series) - min(windows.base, windows.test) + 1) / (_MOST_CELLS + 1))
    matrix = index_matrix(series, windows, step)
    rows, columns = matrix.shape
    return HeatMap(
        "Heterogeneity matrix",
        matrix,
        x_span=(windows.test - 1, windows.test - 1 + step * (columns - 1)),
        y_span=(windows.base - 1, windows.base - 1 + step * (rows - 1)),
        y_label="end of the base",
        limits=(0.0, max(float(matrix.max()), 1e-6)),
    )
