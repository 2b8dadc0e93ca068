"""Thresholds where there is no scenario: simulated on the method's own null, and cached."""

import math
import os
import sys
import tempfile
import threading
from pathlib import Path

import numpy as np
import platformdirs

from cpdbench import limits
from cpdbench.arrays import Floats
from cpdbench.detectors.base import Method
from cpdbench.engine.calibration import Request, calibrate
from cpdbench.engine.runner import Runner
from cpdbench.engine.workers import Workers
from cpdbench.errors import InputError
from cpdbench.level import Level
from cpdbench.processes.base import Process
from cpdbench.store.blocks import BlockStore

#: The simulation aims at this many values, within these numbers of runs.
_VALUES = 10**8
_USUAL_RUNS, _FEWEST_RUN_LENGTHS, _MOST_RUNS = 10_000, 400, 1_000_000
_PATIENCE_SECONDS = 15


class OwnNull(Process):
    kind = "own_null"
    method: Method

    def draw(self, rng: np.random.Generator, runs: int, start: int, stop: int) -> Floats:
        return self.method.draw_null(rng, runs, stop)[:, start:]

    @property
    def extends(self) -> bool:
        """Found by trying, since a method does not say."""
        length = self.method.min_length + 64
        short, long = (self.draw(np.random.default_rng(0), 1, 0, n) for n in (length, 3 * length))
        return np.allclose(short, long[:, :length], rtol=1e-9, atol=0)


def simulated_threshold(method: Method, level: Level, length: int | None) -> float:
    size = (length or 0) if level.alpha else 4 * math.ceil(level.arl or 0)
    if level.runs_needed > _MOST_RUNS or size > limits.LENGTH:
        key = "alpha" if level.alpha else "arl"
        reason = f"is too extreme to simulate ({level.runs_needed} runs of {size} values)"
        raise InputError(f"{reason}; give a threshold", key)
    runs = max(min(_VALUES // size, _USUAL_RUNS), 4 * level.runs_needed, _FEWEST_RUN_LENGTHS)
    request = Request(method, level, OwnNull(method=method), length, seed=0, runs=runs)
    workers = Workers(jobs=1)
    with tempfile.TemporaryDirectory() as spare, workers.ready():
        runner = Runner(BlockStore(_writable_cache() or Path(spare)), workers)
        notice = f"simulating {runs:,} series for the threshold; it is cached for the next time"
        slow = threading.Timer(_PATIENCE_SECONDS, print, [notice], {"file": sys.stderr})
        slow.start()
        try:
            return calibrate([request], runner)[0].value
        finally:
            slow.cancel()


def _writable_cache() -> Path | None:
    folder = Path(os.environ.get("CPDBENCH_CACHE") or platformdirs.user_cache_dir("cpdbench"))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    return folder if os.access(folder, os.W_OK) else None
