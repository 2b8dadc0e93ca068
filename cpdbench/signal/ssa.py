"""Singular spectrum analysis for users: these functions check their input.

Frequencies are in cycles per value. Nothing is centred, so a level takes up one component.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.signal import arguments
from cpdbench.signal.heterogeneity import (
    FUNCTIONS,
    Windows,
    functions_at,
    index_matrix,
    moving_index,
    refuse_silent_base,
)
from cpdbench.signal.oscillation import esprit, integral_index, spectral_peak, waves
from cpdbench.signal.subspace import full_svd, leading_subspace

__all__ = [
    "Decomposition",
    "approximate_index",
    "decompose",
    "detection_functions",
    "embed",
    "esprit_frequency",
    "heterogeneity_index",
    "heterogeneity_matrix",
    "limiting_index",
]


@dataclass(frozen=True)
class Decomposition:
    """The trajectory matrix as `left @ diag(singular_values) @ right.T`, largest first."""

    singular_values: Floats
    left: Floats
    right: Floats

    def group(self, components: int | Iterable[int]) -> Floats:
        """The part of the trajectory matrix that these components (counted from 0) make up."""
        chosen = self._chosen(components)
        return (self.left[:, chosen] * self.singular_values[chosen]) @ self.right[:, chosen].T

    def reconstruct(self, components: int | Iterable[int]) -> Floats:
        """The series of these components: their group, averaged along its antidiagonals."""
        entries = np.convolve(np.ones(len(self.left)), np.ones(len(self.right)))
        sums = np.zeros(len(entries))
        for i in self._chosen(components):
            sums += self.singular_values[i] * np.convolve(self.left[:, i], self.right[:, i])
        return sums / entries

    def _chosen(self, components: int | Iterable[int]) -> list[int]:
        listed = components if isinstance(components, Iterable) else [components]
        last = len(self.singular_values) - 1
        return sorted({_whole(component, "components", 0, last) for component in listed})


def embed(x: Any, window: int) -> Floats:
    """The trajectory matrix, whose entry [i, j] is x[i + j]: (window, len(x) - window + 1)."""
    series = arguments.series(x, "x", at_least=3)
    window = _whole(window, "window", 2, len(series) - 1)
    return sliding_window_view(series, window).T.copy()


def decompose(x: Any, window: int) -> Decomposition:
    """The singular value decomposition of the trajectory matrix.

    >>> x = np.sin(np.arange(100))
    >>> bool(np.allclose(decompose(x, 20).reconstruct([0, 1]), x))
    True
    """
    left, singular_values, right = full_svd(embed(x, window))
    return Decomposition(singular_values, left, right.T)


def heterogeneity_index(base: Any, test: Any, window: int, rank: int = 2) -> float:
    """The share of the energy of `test`'s lagged vectors outside `base`'s leading subspace."""
    base = arguments.series(base, "base", at_least=3)
    test = arguments.series(test, "test", at_least=2)
    windows = _windows(len(base), len(test), window, rank)
    refuse_silent_base(base)
    basis = leading_subspace(base, windows.window, windows.rank)
    return float(moving_index(test, basis, len(test))[0])


def heterogeneity_matrix(
    x: Any, base: int, test: int, window: int, rank: int = 2, *, step: int = 1
) -> Floats:
    """Entry [i, j] compares the base from index i * step with the test stretch from j * step."""
    series, windows = _fitting(x, _windows(base, test, window, rank))
    return index_matrix(series, windows, _whole(step, "step", 1))


def detection_functions(
    x: Any, base: int, test: int, window: int, rank: int = 2
) -> dict[str, Floats]:
    """The row, column, diagonal and symmetric functions, each as long as the series.

    The value at an index uses the series up to that index, and is NaN while that is too little.
    """
    series, windows = _fitting(x, _windows(base, test, window, rank))
    paths = functions_at(series, windows, FUNCTIONS, np.arange(len(series)))
    return dict(zip(FUNCTIONS, paths, strict=True))


def approximate_index(before: float, after: float, window: int) -> float:
    """Kononykhin's approximation of the index between sinusoids of two frequencies."""
    frequencies = _frequency(before, "before"), _frequency(after, "after")
    return integral_index(*frequencies, _whole(window, "window", 3))


def limiting_index(before: float, after: float, window: int) -> float:
    """The exact index between noise-free sinusoids, in the limit of a long test stretch."""
    window = _whole(window, "window", 3)
    basis = waves(_frequency(before, "before"), window)
    basis /= np.linalg.norm(basis, axis=1, keepdims=True)
    inside = basis @ waves(_frequency(after, "after"), window).T
    return max(0.0, 1 - float(np.sum(inside**2)) / window)


def esprit_frequency(x: Any, window: int | None = None) -> float:
    """The frequency of the two leading components, by least-squares ESPRIT.

    `window` is by default half the series, and at most 500.
    """
    series = arguments.series(x, "x", at_least=8)
    window = min(len(series) // 2, 500) if window is None else window
    frequency = esprit(series, _whole(window, "window", 3, len(series) - 2))
    if frequency is None or spectral_peak(series) is None:
        raise InputError(
            "no oscillation was found in the two leading components; "
            "if a level or a trend hides it, remove that first"
        )
    return frequency


def _fitting(x: Any, windows: Windows) -> tuple[Floats, Windows]:
    series = arguments.series(x, "x", at_least=3)
    for key, length in ("base", windows.base), ("test", windows.test):
        if length > len(series):
            raise InputError(f"{length} does not fit a series of {len(series)} values", key)
    refuse_silent_base(series[: windows.base])
    return series, windows


def _windows(base: int, test: int, window: int, rank: int) -> Windows:
    given = {"base": base, "test": test, "window": window, "rank": rank}
    return Windows(**{key: _whole(value, key, 1) for key, value in given.items()})


def _whole(value: Any, key: str, low: int, high: float = np.inf) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        limits = f"of at least {low}" if high == np.inf else f"from {low} to {high}"
        raise InputError(f"should be a whole number {limits}, not {value!r}", key)
    return int(value)


def _frequency(value: Any, key: str) -> float:
    if not isinstance(value, Real) or not 0 < float(value) < 0.5:
        raise InputError(f"should be a frequency between 0 and 0.5, not {value!r}", key)
    return float(value)
