"""Section 3.2: false detections of the paper's scan in a million values, and its Schwarz check."""

from pathlib import Path

import numpy as np
import pandas as pd

import cpdbench
from cpdbench.metrics.estimates import mean

RUNS, LENGTH, SEGMENT = 60, 1_000_000, 100


def study(out: Path) -> pd.DataFrame:
    scans = {
        (alpha, schwarz): cpdbench.detector(
            "segment_scan", segment=SEGMENT, segment_alpha=alpha, schwarz=schwarz or None, threads=1
        )
        for alpha in (0.05, 0.005)
        for schwarz in (0, 1, 2, 3)
    }
    rng = np.random.default_rng(1)
    all_series = (rng.standard_normal(LENGTH) for _ in range(RUNS))
    counts = np.array([[len(scan.detect(x)) for scan in scans.values()] for x in all_series])
    found = dict(zip(scans, counts.T, strict=True))
    return pd.DataFrame(
        {"segment_alpha": alpha, "schwarz": schwarz, "metric": metric, **mean(values)._asdict()}
        for (alpha, schwarz), checked in found.items()
        for metric, values in {
            "false_detections": checked,
            "share_removed": 1 - checked / found[alpha, 0],
        }.items()
    )
