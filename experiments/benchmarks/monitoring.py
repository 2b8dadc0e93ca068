"""Artemov's monitoring case: 8,147 half-hourly series, from a Parquet file to a table of events."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

from experiments.benchmarks.timing import Figure, best_seconds, peak_megabytes

SERIES, LENGTH, PERIOD = 8147, 2016, 48
#: Every tenth series dips by five noise sd from this index on.
DIP_AT = 1500
DETECTOR = ["--method=cusum", "--set=threshold=12", "--set=filter=seasonal"]


def write_metrics(path: Path) -> None:
    rng = np.random.default_rng(0)
    time = np.arange(LENGTH)
    angles = 2 * np.pi * time / PERIOD + rng.uniform(0, 2 * np.pi, (SERIES, 1))
    values = (100 + 10 * np.sin(angles) + 4 * np.sin(2 * angles)) * (1 + 2e-5 * time)
    values += rng.standard_normal(values.shape)
    values[::10, DIP_AT : DIP_AT + PERIOD] -= 5
    times = pd.date_range("2024-01-01", periods=LENGTH, freq="30min", name="time")
    pd.DataFrame(values.T, times, [f"metric {number}" for number in range(SERIES)]).to_parquet(path)


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        source, out = Path(folder, "metrics.parquet"), Path(folder, "events.parquet")
        write_metrics(source)
        words = ["detect", str(source), *DETECTOR, f"--set=filter.period={PERIOD}", f"--out={out}"]
        command = [sys.executable, "-m", "cpdbench", *words]
        ours = best_seconds(lambda: subprocess.run(command, check=True, capture_output=True), 2)
        reading = best_seconds(lambda: pd.read_parquet(source), 3)
        # In one process, so that the peak is that of all the work.
        call = f"main({[*words, '--jobs=1']!r}, standalone_mode=False)"
        memory = peak_megabytes(f"from cpdbench.cli import main\n{call}")
        events = pd.read_parquet(out)
    timely = set(events["series"][events["alarm"].between(DIP_AT, DIP_AT + 12)])
    dipped = [f"metric {number}" for number in range(0, SERIES, 10)]
    yield Figure(
        "8,147 series: the whole detect command over pandas.read_parquet",
        ours / reading,
        f"{ours:.2f} s, start-up included, against {reading:.2f} s",
        at_most=10,
    )
    yield Figure("8,147 series: peak memory in MB", memory, at_most=2000)
    yield Figure(
        "8,147 series: share of the dips found within 12 values",
        float(np.mean([name in timely for name in dipped])),
        f"{len(dipped)} dips, {len(events):,} events",
        at_least=0.9,
    )
