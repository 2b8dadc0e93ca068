"""A smooth trend under long-memory noise, from the whole series."""

from typing import Any, Literal

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.parameters import Parameters, Probability
from cpdbench.signal import arguments
from cpdbench.signal.hurst import reml_on_grid, whittle_about_trend
from cpdbench.signal.windows import DEFAULT_WINDOW, Degree, Window, window_fit, window_indices

__all__ = ["local_trend"]


class _Settings(Parameters):
    window: Window
    degree: Degree
    hurst: Probability | None
    estimate: Literal["once", "per_window"]


def local_trend(
    x: Any,
    *,
    window: int = DEFAULT_WINDOW,
    degree: int = 3,
    hurst: float | None = None,
    estimate: Literal["once", "per_window"] = "once",
) -> Floats:
    """At each index, the mean of the polynomials fitted to the windows that cover it.

    It looks ahead, unlike the `local_trend` filter, whose parameters it shares.
    """
    given = _Settings.parse(
        {"window": window, "degree": degree, "hurst": hurst, "estimate": estimate}
    )
    refuse_two_sources(given.hurst, given.estimate)
    window, degree = given.window, given.degree
    values = arguments.series(x, "x", window)
    unit = np.abs(values).max() or 1.0
    values = values / unit
    indices = window_indices(len(values), window)
    if given.estimate == "per_window":
        hursts = [whittle_about_trend(values[span], degree) for span in indices]
    else:
        hursts = [given.hurst or reml_on_grid(values, window, degree)] * len(indices)
    total = np.zeros(len(values))
    for span, index in zip(indices, hursts, strict=True):
        fit = window_fit(window, degree, index)
        total[span] += fit.design[:-1] @ (fit.solver @ values[span])
    return total / np.bincount(indices.ravel()) * unit


def refuse_two_sources(hurst: float | None, estimate: str) -> None:
    if hurst is not None and estimate == "per_window":
        raise InputError("give `hurst`, or have it estimated, but not both", "estimate")
