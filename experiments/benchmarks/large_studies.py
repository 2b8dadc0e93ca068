"""Time and memory of a large study, and of one ten times its size."""

import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from experiments.benchmarks.engine import CUSUM, LENGTH, write_config
from experiments.benchmarks.timing import Figure, peak_megabytes


def growth(folder: Path) -> Iterator[Figure]:
    def cost(runs: int, length: int) -> tuple[float, float]:
        config, out = write_config(folder, CUSUM, runs, length), folder / "out"
        began = time.perf_counter()
        peak = peak_megabytes(
            f"import cpdbench; cpdbench.run({str(config)!r}, {str(out)!r}, jobs=1)"
        )
        seconds = time.perf_counter() - began
        shutil.rmtree(out)
        return seconds, peak

    usual = cost(1_000_000, LENGTH)
    yield Figure("MB for a million realisations", usual[1], at_most=1000)
    for what, base, larger in (
        ("runs", usual, cost(10_000_000, LENGTH)),
        ("length", cost(100, 1_000_000), cost(100, 10_000_000)),
    ):
        for place, (measure, unit) in enumerate((("time", "s"), ("memory", "MB"))):
            detail = f"{larger[place]:.0f} {unit} against {base[place]:.0f} {unit}"
            ratio = larger[place] / base[place]
            yield Figure(f"{measure} at ten times the {what}", ratio, detail, at_most=10)


def measure() -> Iterator[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        yield from growth(Path(folder))
