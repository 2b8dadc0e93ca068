"""Whole runs of the command line: start-up, overhead and two workers."""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from cpdbench.detectors.build import build_method
from experiments.benchmarks.timing import Figure, best_seconds

CPDBENCH = [sys.executable, "-m", "cpdbench"]
LENGTH = 500
BOCPD = {"method": "bocpd", "threshold": 0.04}
CUSUM = {"method": "cusum", "threshold": 8}


def write_config(folder: Path, detector: dict[str, Any], runs: int, length: int = LENGTH) -> Path:
    scenario = {"length": length, "before": "normal"}
    path = folder / "study.yaml"
    path.write_text(json.dumps({"runs": runs, "scenarios": [scenario], "detectors": [detector]}))
    return path


def run_seconds(config: Path, jobs: int = 1, copies: int = 1) -> float:
    """From nothing stored to the last file written, start-up and report included."""
    folders = [config.with_name(f"out{copy}") for copy in range(copies)]
    began = time.perf_counter()
    command = [*CPDBENCH, "run", str(config), "--jobs", str(jobs), "--out"]
    started = [subprocess.Popen([*command, str(out)], stdout=subprocess.DEVNULL) for out in folders]
    if any([process.wait() for process in started]):  # noqa: C419 - each must be waited for
        raise RuntimeError("cpdbench run failed")
    seconds = time.perf_counter() - began
    for out in folders:
        shutil.rmtree(out)
    return seconds


def kernel_seconds(detector: dict[str, Any], runs: int, batch: int = 100) -> float:
    """Random numbers and the kernel in a bare loop, timed on a fifth of the runs."""
    method = build_method(detector["method"])
    rng, thresholds = (
        np.random.Generator(np.random.SFC64(0)),
        np.array([detector["threshold"]], float),
    )

    method.first_events(rng.standard_normal((1, LENGTH)), thresholds)  # loads the kernel
    began = time.perf_counter()
    for _ in range(runs // batch // 5):
        method.first_events(rng.standard_normal((batch, LENGTH)), thresholds)
    return 5 * (time.perf_counter() - began)


def start_up() -> Figure:
    ours, numpy = (
        best_seconds(partial(subprocess.run, command, stdout=subprocess.DEVNULL), repeats=10)
        for command in ([*CPDBENCH, "--help"], [sys.executable, "-c", "import numpy"])
    )
    detail = f"{ours * 1e3:.0f} ms against {numpy * 1e3:.0f} ms"
    return Figure("--help over importing NumPy", ours / numpy, detail, at_most=2)


def long_runs(folder: Path) -> Iterator[Figure]:
    for detector, runs in ((BOCPD, 200_000), (CUSUM, 5_000_000)):
        # A shared machine's speed drifts, so the bare loop is timed on both sides of the run.
        before = kernel_seconds(detector, runs)
        whole = run_seconds(write_config(folder, detector, runs))
        bare = (before + kernel_seconds(detector, runs)) / 2
        name = f"{runs:,} runs of {detector['method']} over its kernel and random numbers"
        yield Figure(name, whole / bare, f"{whole:.1f} s against {bare:.1f} s", at_most=1.25)

    side_by_side = run_seconds(write_config(folder, BOCPD, 200_000), copies=2)
    together = run_seconds(write_config(folder, BOCPD, 400_000), jobs=2)
    detail = f"{together:.1f} s against {side_by_side:.1f} s"
    yield Figure(
        "two workers over two separate runs", side_by_side / together, detail, at_least=0.9
    )


def measure() -> Iterator[Figure]:
    yield start_up()
    with tempfile.TemporaryDirectory() as folder:
        yield from long_runs(Path(folder))
