"""One detector on many series, in parallel."""

import os
import threading
import time
import warnings
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.events import Detection
from cpdbench.errors import CpdbenchWarning, InputError, RunError
from cpdbench.monitor.grid import TimeGrid
from cpdbench.monitor.setup import Setup

#: Processes take a while to start, so less work than this is left to threads.
_WORTH_PROCESSES_SECONDS = 8.0
_BATCH_SECONDS = 0.1

_this_thread = threading.local()


class Outcome(NamedTuple):
    """What one series gave: its events, or the reason why it has none."""

    found: Detection
    failure: str | None
    warnings: list[str]


def detect_each(
    setup: Setup, grid: TimeGrid, series: Sequence[Floats], jobs: int | None
) -> Iterator[Outcome]:
    """In the order of `series`. The first loads the kernels, and the next few time the work."""
    with _collecting_warnings():
        yield from _detect_batch(setup, grid, series[:1])
        done, started = 1, time.process_time()
        while done < len(series) and time.process_time() - started < _BATCH_SECONDS:
            yield from _detect_batch(setup, grid, series[done : done + 1])
            done += 1
        size = max(done - 1, 1)
        batches = [series[start : start + size] for start in range(done, len(series), size)]
        seconds = len(batches) * (time.process_time() - started)
        if jobs != 1 and len(batches) > 1 and seconds > _WORTH_PROCESSES_SECONDS:
            results = _on_processes(setup, grid, batches, jobs)
        else:  # a user's own code may not be safe on threads
            results = _on_threads(setup, grid, batches, 1 if ":" in setup.name else jobs)
        for outcomes in results:
            yield from outcomes


def _on_threads(
    setup: Setup, grid: TimeGrid, batches: list[Sequence[Floats]], jobs: int | None
) -> Iterator[list[Outcome]]:
    # Each series spends some of its time in Python, which leaves nothing for further threads.
    with ThreadPoolExecutor(min(jobs or os.cpu_count() or 1, 4)) as pool:
        yield from pool.map(partial(_detect_batch, setup, grid), batches)


def _on_processes(
    setup: Setup, grid: TimeGrid, batches: list[Sequence[Floats]], jobs: int | None
) -> Iterator[list[Outcome]]:
    import joblib

    workers = min(jobs or joblib.cpu_count(), len(batches))
    parallel = joblib.Parallel(workers, return_as="generator", max_nbytes=None)
    return parallel(joblib.delayed(_detect_elsewhere)(setup, grid, batch) for batch in batches)


def _detect_elsewhere(setup: Setup, grid: TimeGrid, batch: Sequence[Floats]) -> list[Outcome]:
    with _collecting_warnings():
        return _detect_batch(setup, grid, batch)


def _detect_batch(setup: Setup, grid: TimeGrid, batch: Sequence[Floats]) -> list[Outcome]:
    outcomes, shared = [], setup.detector()
    for values in batch:
        caught = _this_thread.warnings = []
        try:
            detector = shared
            # A series with gaps is set up for its own length, unless that means simulating.
            if not setup.choice.level.calibrated and (gaps := np.count_nonzero(np.isnan(values))):
                detector = setup.choice.set_up(len(values) - int(gaps)).detector()
            found = grid.restore(detector.detect(grid.spread(values)))
            outcomes.append(Outcome(found, None, caught))
        except (InputError, RunError) as error:
            outcomes.append(Outcome(Detection(), str(error), caught))
    return outcomes


@contextmanager
def _collecting_warnings() -> Iterator[None]:
    """Each warning goes to the series that its thread is working on."""

    def collect(message: Warning | str, *where: object, **named: object) -> None:
        getattr(_this_thread, "warnings", []).append(str(message))

    with warnings.catch_warnings():
        warnings.simplefilter("always", CpdbenchWarning)
        warnings.showwarning = collect
        yield
