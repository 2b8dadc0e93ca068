"""The heterogeneity index: the share of a test stretch's energy outside a base's subspace.

Every sum is taken afresh and in one order. So a huge value leaves no trace once it is out of
the windows, and an index does not depend on where the series was cut.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.compiled import kernel
from cpdbench.errors import InputError
from cpdbench.signal.subspace import leading_subspace, leading_subspaces, normalised

Function = Literal["row", "column", "diagonal", "symmetric"]
FUNCTIONS: tuple[Function, ...] = get_args(Function)

#: Positions handled at once: enough to hide Python, few enough to stay in the cache.
_TILE = 2048


@dataclass(frozen=True)
class Windows:
    """The lengths of the base, the test stretch and a lagged vector, and the subspace's rank."""

    base: int
    test: int
    window: int
    rank: int = 2

    def __post_init__(self) -> None:
        if not 2 <= self.window < self.base:
            raise InputError(
                f"should be at least 2 and below base ({self.base}), not {self.window}", "window"
            )
        if self.window > self.test:
            raise InputError(f"should be at most test ({self.test}), not {self.window}", "window")
        full_rank = min(self.window, self.base - self.window + 1)
        if self.rank >= full_rank:
            raise InputError(
                f"{self.rank} is too large: with base {self.base} and window {self.window} "
                f"there are {full_rank} components, and at least one must be left out",
                "rank",
            )

    def span(self, function: Function) -> int:
        """How many values the function needs before it is defined."""
        if function == "diagonal":
            return self.base + self.test
        return self.base if function == "symmetric" else max(self.base, self.test)

    def place(self, function: Function, seen: Indices) -> tuple[Indices, Indices, int]:
        """The starts of base and test stretch after `seen` values, and the latter's length."""
        match function:
            case "row":
                return 0 * seen, seen - self.test, self.test
            case "column":
                return seen - self.base, 0 * seen, self.test
            case "diagonal":
                return seen - self.test - self.base, seen - self.test, self.test
            case "symmetric":
                return seen - self.base, seen - self.base, self.base

    def subspaces(self, series: Floats, starts: Indices) -> Floats:
        return leading_subspaces(series, starts, self.base, self.window, self.rank)


def refuse_silent_base(base: Floats) -> None:
    if not base.any():
        raise InputError(
            f"the base (the first {len(base)} values) is all zeros, so it has no structure to "
            "compare with; start the series where the signal starts"
        )


def function_from(series: Floats, windows: Windows, function: Function, start: int) -> Floats:
    """A detection function at the indices from `start` on; NaN until it is defined."""
    if function != "row":
        return functions_at(series, windows, [function], np.arange(start, len(series)))[0]
    path = np.full(len(series) - start, np.nan)
    first = max(start, windows.span(function) - 1)
    if first < len(series):
        basis = leading_subspace(series[: windows.base], windows.window, windows.rank)
        tested = series[first + 1 - windows.test :]
        path[first - start :] = moving_index(tested, basis, windows.test)
    return path


def functions_at(
    series: Floats, windows: Windows, functions: Sequence[Function], indices: Indices
) -> Floats:
    """Detection functions at chosen indices, (functions, indices), from shared subspaces."""
    paths = np.full((len(functions), len(indices)), np.nan)
    for done in range(0, len(indices), _TILE):
        seen = indices[done : done + _TILE] + 1
        defined = [seen >= windows.span(function) for function in functions]
        places = [windows.place(f, seen[at]) for f, at in zip(functions, defined, strict=True)]
        starts = np.unique(np.concatenate([base_starts for base_starts, _, _ in places]))
        bases = windows.subspaces(series, starts)
        for path, at, (base_starts, test_starts, test) in zip(paths, defined, places, strict=True):
            chosen = np.searchsorted(starts, base_starts)
            path[done : done + _TILE][at] = _paired(series, bases, chosen, test_starts, test)
    return paths


def index_matrix(series: Floats, windows: Windows, step: int) -> Floats:
    """The index of every `step`th base (rows) against every `step`th test stretch (columns)."""
    base_starts = np.arange(0, len(series) - windows.base + 1, step)
    test_starts = np.arange(0, len(series) - windows.test + 1, step)
    bases = windows.subspaces(series, base_starts)
    overlapping = step <= windows.test - windows.window + 1
    matrix = np.empty((len(base_starts), len(test_starts)))
    for row, basis in enumerate(bases):
        if overlapping:
            matrix[row] = moving_index(series, basis, windows.test)[::step]
        else:
            chosen = np.full(len(test_starts), row)
            matrix[row] = _paired(series, bases, chosen, test_starts, windows.test)
    return matrix


@kernel()
def moving_index(series: Floats, basis: Floats, test: int) -> Floats:
    """The index of each stretch of `test` values against one subspace; 0 for all zeros."""
    indices = np.empty(len(series) - test + 1)
    for start in range(0, len(indices), _TILE):
        inside, total = _energies(series[start : start + _TILE + test - 1], basis, test)
        for at in range(len(total)):
            kept, whole = inside[at], total[at]
            if not 1e-280 < whole < 1e280:
                stretch = normalised(series[start + at : start + at + test])
                rescaled = _energies(stretch, basis, test)
                kept, whole = rescaled[0][0], rescaled[1][0]
            indices[start + at] = 1 - kept / whole if kept < whole else 0.0
    return indices


@kernel()
def correlate(series: Floats, weights: Floats) -> Floats:
    """The product of `weights` with each stretch of its length."""
    sums = np.zeros(len(series) - len(weights) + 1)
    for lag in range(len(weights)):
        weight, shifted = weights[lag], series[lag:]
        for at in range(len(sums)):
            sums[at] += weight * shifted[at]
    return sums


@kernel()
def _energies(series: Floats, basis: Floats, test: int) -> tuple[Floats, Floats]:
    """For each test stretch, its lagged vectors' energy inside the subspace, and in all."""
    window = basis.shape[1]
    inside = np.zeros(len(series) - window + 1)
    for vector in basis:
        for at, projection in enumerate(correlate(series, vector)):
            inside[at] += projection * projection
    total = correlate(series * series, np.ones(window))
    each_vector = np.ones(test - window + 1)
    return correlate(inside, each_vector), correlate(total, each_vector)


@kernel()
def _paired(series: Floats, bases: Floats, chosen: Indices, starts: Indices, test: int) -> Floats:
    """The index of the test stretch from `starts[i]` against `bases[chosen[i]]`."""
    indices = np.empty(len(starts))
    for at, start in enumerate(starts):
        indices[at] = moving_index(series[start : start + test], bases[chosen[at]], test)[0]
    return indices
