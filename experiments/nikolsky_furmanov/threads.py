"""Table 4: the scan's speed-up with threads. It cannot pass the number of cores."""

from functools import partial
from pathlib import Path

import joblib
import numpy as np
import pandas as pd

import cpdbench
from experiments.benchmarks.timing import best_seconds

LENGTH = 40_000_000


def study(out: Path) -> pd.DataFrame:
    series = np.random.default_rng(1).standard_normal(LENGTH)
    series[LENGTH // 4 : LENGTH // 2] += 2
    series[-LENGTH // 4 :] += 2
    paper = partial(cpdbench.detector, "segment_scan", segment=100, segment_alpha=0.005, schwarz=1)
    seconds = {
        threads: best_seconds(partial(paper(threads=threads).detect, series), repeats=3)
        for threads in range(1, 9)
    }
    shared = {"cores": joblib.cpu_count(), "metric": "speed_up", "se": np.nan, "runs": 3}
    return pd.DataFrame(
        {"threads": threads, **shared, "value": seconds[1] / taken}
        for threads, taken in seconds.items()
    )
