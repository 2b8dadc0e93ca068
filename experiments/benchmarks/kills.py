"""A study that is killed at random moments must end exactly as an unbroken one. POSIX only."""

import json
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from experiments.benchmarks.timing import Figure

KILLS = 50
RESULTS = ("summary.parquet", "thresholds.parquet", "outcomes/part-0.parquet", "report.html")
SHIFT = {"length": 500, "change_at": 250, "after": {"process": "normal", "mean": [0.5, 1]}}
STUDY = {
    "runs": 20_000,
    "scenarios": [{"before": "normal", **SHIFT}, {"length": 500, "before": "normal"}],
    "detectors": [{"method": ["bocpd", "cusum", "max_t"], "alpha": [0.05, 0.01]}],
}


def measure() -> Iterator[Figure]:
    moments = random.Random(0)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "study.yaml").write_text(json.dumps(STUDY))

        def run(out: str, jobs: int, seconds: float | None = None) -> bool:
            """Whether it finished before it was killed."""
            command = [sys.executable, "-m", "cpdbench", "run", "study.yaml", "--out", out]
            try:
                subprocess.run(
                    [*command, "--jobs", str(jobs)],
                    cwd=folder,
                    capture_output=True,
                    timeout=seconds,
                    check=True,
                )
            except subprocess.TimeoutExpired:
                return False
            return True

        began = time.perf_counter()
        run("unbroken", jobs=1)
        latest = (time.perf_counter() - began) / 3
        kills = studies = differing = 0
        while kills < KILLS:
            out = f"killed{studies}"
            while not run(out, moments.choice([1, 2]), moments.uniform(0.1, 1) * latest):
                kills += 1
                latest *= 1.02  # so that a study does end, however slow the machine
            studies += 1
            differing += any(
                (folder / out / file).read_bytes() != (folder / "unbroken" / file).read_bytes()
                for file in RESULTS
            )
    detail = f"{kills} kills over {studies} studies, compared byte for byte"
    yield Figure("killed studies that differ from an unbroken one", differing, detail, at_most=0)
