"""The detection functions against their definitions, on the thesis's noisy frequency change."""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

import cpdbench
from cpdbench.arrays import Floats
from cpdbench.signal.heterogeneity import FUNCTIONS
from cpdbench.signal.ssa import detection_functions
from experiments.benchmarks.timing import Figure, best_seconds

LENGTH, STRETCH, WINDOW = 700, 100, 50


def measure() -> Iterator[Figure]:
    t = np.arange(LENGTH)
    noise = np.random.default_rng(1).normal(0, 0.25, LENGTH)
    x = np.sin(2 * np.pi * np.where(t < 300, 0.1, 0.2) * t) + noise
    row, *_ = detectors = [
        cpdbench.detector("ssa", function=function, base=STRETCH, test=STRETCH, window=WINDOW)
        for function in FUNCTIONS
    ]
    ours = np.concatenate([detector.statistic(x) for detector in detectors])
    np.testing.assert_allclose(ours[~np.isnan(ours)], _four_by_definition(x), atol=1e-9)

    one_svd = best_seconds(lambda: _row_by_loop(x))
    every_svd = best_seconds(lambda: _four_by_definition(x), repeats=2)
    yield _speedup("row function against one SVD and a loop", one_svd, lambda: row.statistic(x), 50)
    yield _speedup(
        "four functions together against one SVD per value",
        every_svd,
        lambda: detection_functions(x, STRETCH, STRETCH, WINDOW),
        10,
    )
    yield _speedup(
        "four separate detectors against one SVD per value",
        every_svd,
        lambda: [detector.statistic(x) for detector in detectors],
        10,
    )


def _speedup(name: str, slow: float, work: Callable[[], object], target: float) -> Figure:
    fast = best_seconds(work, repeats=20)
    return Figure(name, slow / fast, f"{fast * 1e3:.3g} ms against {slow * 1e3:.3g} ms", target)


def _subspace(base: Floats) -> Floats:
    return np.linalg.svd(sliding_window_view(base, WINDOW), full_matrices=False)[2][:2].T


def _index(subspace: Floats, test: Floats) -> float:
    lagged = sliding_window_view(test, WINDOW)
    return 1 - np.sum((lagged @ subspace) ** 2) / np.sum(lagged**2)


def _row_by_loop(x: Floats) -> list[float]:
    subspace = _subspace(x[:STRETCH])
    return [_index(subspace, test) for test in sliding_window_view(x, STRETCH)]


def _four_by_definition(x: Floats) -> list[float]:
    stretches = sliding_window_view(x, STRETCH)
    pairs = [
        *((stretches[0], test) for test in stretches),
        *((base, stretches[0]) for base in stretches),
        *zip(stretches, stretches[STRETCH:], strict=False),
        *((base, base) for base in stretches),
    ]
    return [_index(_subspace(base), test) for base, test in pairs]
