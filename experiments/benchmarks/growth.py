"""Ten times the change-free values should cost each method about ten times as much, not 100."""

import time
import timeit
import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

from cpdbench.detectors import METHODS
from cpdbench.detectors.base import Method
from cpdbench.detectors.build import build_method
from experiments.benchmarks.timing import Figure

SHORT, LONG = 100_000, 1_000_000


def measure() -> Iterator[Figure]:
    for name in METHODS:
        method = build_method(name)
        if method.needs_training:
            continue
        method = method.for_endless_series().for_unknown_data(LONG)
        (brief, small), (long, large) = (_cost(method, length) for length in (SHORT, LONG))
        yield Figure(
            f"{name}: time for 1e6 values over that for 1e5",
            long / brief,
            f"{long:.3g} s",
            at_most=30,
        )
        yield Figure(
            f"{name}: the same for memory", large / small, f"{large / 2**20:.3g} MB", at_most=15
        )


def _cost(method: Method, length: int) -> tuple[float, int]:
    """CPU seconds, which other work on the machine hardly disturbs, and peak bytes allocated."""
    series = method.draw_null(np.random.default_rng(0), 1, length)[0]
    threshold = method.default_threshold(length)
    method.detect(series[:10_000], threshold)  # compiles
    detect = partial(method.detect, series, threshold)
    calls, seconds = timeit.Timer(detect, timer=time.process_time).autorange()
    tracemalloc.start()
    detect()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return seconds / calls, peak
