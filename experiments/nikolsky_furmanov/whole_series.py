"""Our form of the scan at alpha 0.05: its level, and how often it finds a shift of 2 sd."""

from pathlib import Path

import numpy as np
import pandas as pd

import cpdbench
from cpdbench.metrics.estimates import rate

RUNS = {1000: 5000, 1_000_000: 1000}
SHIFT, MARGIN = 2, 10


def study(out: Path) -> pd.DataFrame:
    scan = cpdbench.detector("segment_scan", alpha=0.05, threads=1)
    rows = []
    for length, runs in RUNS.items():
        rng = np.random.default_rng(length)
        # In falling order, so that each step moves the shift further to the left.
        places = {"20 from the end": length - 20, "between borders": 450, "border": 400, "20": 20}
        alarms, hits = 0, dict.fromkeys(places, 0)
        for _ in range(runs):
            series, stop = rng.standard_normal(length), length
            alarms += len(scan.detect(series)) > 0
            for name, at in places.items():
                series[at:stop] += SHIFT
                stop = at
                hits[name] += any(abs(point - at) <= MARGIN for _, point in scan.detect(series))
        counts = [("significance", "none", alarms), *(("hit_rate", *hit) for hit in hits.items())]
        rows += [
            {"shift_at": at, "length": length, "metric": metric, **rate(count, runs)._asdict()}
            for metric, at, count in counts
        ]
    return pd.DataFrame(rows)
