"""The likelihood of a drift's coefficients, from a path's samples."""

from collections.abc import Callable, Sequence
from typing import Any, Literal

import numpy as np
from scipy import linalg

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.parameters import Parameters, Probability
from cpdbench.signal import arguments
from cpdbench.signal.drift.continuous import Degree
from cpdbench.signal.fgn import autocovariance

#: A function of the times, or its values at them.
OverTime = Callable[[Floats], Any] | Sequence[float] | Floats
Scaled = Literal["path", "increments"]

_MOST_UNEVEN = 5000


class _Choices(Parameters):
    hurst: Probability
    degree: Degree | None
    scaled: Scaled


def likelihood(
    path: Any,
    times: Any,
    hurst: float,
    degree: int | None,
    basis: Sequence[OverTime] | None,
    sigma: float | OverTime,
    scaled: Scaled,
) -> tuple[Floats, Floats]:
    """Each path's score, and the information, by generalised least squares on the increments."""
    choices = _Choices.parse({"hurst": hurst, "degree": degree, "scaled": scaled})
    times = arguments.series(times, "times", 2)
    if (np.diff(times) <= 0).any():
        raise InputError("should rise strictly", "times")
    path = arguments.finite(path, "path")
    if path.ndim not in (1, 2) or path.shape[-1] != len(times):
        n = len(times)
        raise InputError(f"expected the shape ({n},) or (runs, {n}), not {path.shape}", "path")
    scale = _at(times, sigma, "sigma")[1:]
    if scale.min() <= 0:
        raise InputError("should be positive after the first time", "sigma")

    def increments(rows: Floats) -> Floats:
        if choices.scaled == "increments":
            return np.diff(rows) / scale
        return np.diff((rows[..., 1:] - rows[..., :1]) / scale, prepend=0)

    design = increments(_basis(times, choices.degree, basis)).T
    weighted = _solve_noise(times, choices.hurst, design)
    return increments(path) @ weighted, design.T @ weighted


def _basis(times: Floats, degree: int | None, basis: Sequence[OverTime] | None) -> Floats:
    if basis is None:
        return times ** np.arange(1, (degree or 1) + 1)[:, None]
    if degree is not None:
        raise InputError("give `degree` or `basis`, not both", "basis")
    if not isinstance(basis, Sequence | np.ndarray) or not len(basis):
        raise InputError("should be a list of functions of time, or of their values", "basis")
    return np.array([_at(times, function, "basis") for function in basis])


def _at(times: Floats, given: float | OverTime, name: str) -> Floats:
    values = arguments.finite(given(times.copy()) if callable(given) else given, name)
    if values.shape not in ((), times.shape):
        raise InputError(
            f"expected a value for each of the {len(times)} times, not the shape {values.shape}",
            name,
        )
    return np.broadcast_to(values, times.shape)


def _solve_noise(times: Floats, hurst: float, columns: Floats) -> Floats:
    """The inverse covariance of the noise's increments, times `columns`."""
    steps = np.diff(times)
    if np.ptp(steps) <= 1e-8 * steps.mean():
        covariances = autocovariance(hurst, len(steps)) * steps.mean() ** (2 * hurst)
        return linalg.solve_toeplitz(covariances, columns)
    if len(times) > _MOST_UNEVEN:
        raise InputError(
            f"unevenly spaced times take cubic work, so the limit is {_MOST_UNEVEN:,} of them, "
            f"not {len(times):,}",
            "times",
        )
    spread = np.abs(times[:, None] - times) ** (2 * hurst)
    try:
        factor = linalg.cho_factor(-np.diff(np.diff(spread, axis=0), axis=1) / 2)
    except linalg.LinAlgError:
        raise InputError("some are too close together to be told apart", "times") from None
    return linalg.cho_solve(factor, columns)
