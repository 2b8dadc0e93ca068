"""The exact coverage of a rate's interval, at its worst and on average, by the events expected."""

from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats

from cpdbench.metrics.estimates import rate


def study(out: Path) -> pd.DataFrame:
    rows = []
    for runs in (200, 1000):
        counts = np.arange(runs + 1)
        low, high = np.array([rate(count, runs)[2:4] for count in range(runs + 1)]).T
        for fewest, most in pairwise([0, 1, 3, 10, runs // 2]):
            truth = np.linspace(fewest, most, 5001)[1:, None] / runs
            holds = (low <= truth) & (truth <= high)
            coverage = (stats.binom.pmf(counts, runs, truth) * holds).sum(axis=1)
            keys = {"events expected": f"{fewest} to {most}", "runs per cell": runs}
            rows.append({**keys, "metric": "lowest_coverage", "value": coverage.min()})
            rows.append({**keys, "metric": "mean_coverage", "value": coverage.mean()})
    return pd.DataFrame(rows)
