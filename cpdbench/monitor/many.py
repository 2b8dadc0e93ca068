"""One detector on many series, in parallel where that pays."""

import time
import warnings
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.events import Detection
from cpdbench.errors import CpdbenchWarning, InputError, RunError
from cpdbench.monitor.grid import TimeGrid
from cpdbench.monitor.setup import Setup

#: Workers take a while to start, so less work than this is done without them.
_WORTH_WORKERS_SECONDS = 4.0
_BATCH_SECONDS = 0.25


class Outcome(NamedTuple):
    """What one series gave: its events, or the reason why it has none."""

    found: Detection
    failure: str | None = None
    warnings: tuple[str, ...] = ()


def detect_each(
    setup: Setup, grid: TimeGrid, series: Sequence[Floats], jobs: int | None
) -> Iterator[Outcome]:
    """In the order of `series`. The first loads the kernels, and the next few time the work."""
    yield from _detect_batch(setup, grid, series[:1])
    done, started = 1, time.perf_counter()
    while done < len(series) and time.perf_counter() - started < _BATCH_SECONDS:
        yield from _detect_batch(setup, grid, series[done : done + 1])
        done += 1
    if done >= len(series):
        return
    size = done - 1
    batches = [series[start : start + size] for start in range(done, len(series), size)]
    seconds = len(batches) * (time.perf_counter() - started)
    results: Iterable[list[Outcome]] = (_detect_batch(setup, grid, batch) for batch in batches)
    if jobs != 1 and (jobs or seconds > _WORTH_WORKERS_SECONDS):
        import joblib

        workers = min(jobs or joblib.cpu_count(), len(batches))
        parallel = joblib.Parallel(workers, return_as="generator", max_nbytes=None)
        results = parallel(joblib.delayed(_detect_batch)(setup, grid, batch) for batch in batches)
    for outcomes in results:
        yield from outcomes


def _detect_batch(setup: Setup, grid: TimeGrid, batch: Sequence[Floats]) -> list[Outcome]:
    outcomes, detector = [], setup.detector()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", CpdbenchWarning)
        for values in batch:
            try:
                own = detector
                # A series with gaps is set up for its own length, unless that means simulating.
                if not setup.choice.level.calibrated and (gaps := np.isnan(values).sum()):
                    own = setup.choice.set_up(len(values) - int(gaps)).detector()
                found, failure = grid.restore(own.detect(grid.spread(values))), None
            except (InputError, RunError) as error:
                found, failure = Detection(), str(error)
            outcomes.append(Outcome(found, failure, tuple(str(one.message) for one in caught)))
            caught.clear()
    return outcomes
