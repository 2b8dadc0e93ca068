"""Each run's measurements of the statistic itself, around the change."""

import warnings

import numpy as np

from cpdbench.arrays import Flags, Floats, Indices
from cpdbench.metrics.scoring import Measure


def measure(paths: Floats, alarmed: Flags, change_at: Indices, wanted: Measure) -> dict:
    """NaN where a run has no such value. Crossings before the change are ignored."""
    runs, length = paths.shape
    earlier = np.arange(length) < change_at[:, None]
    before = np.where(earlier, paths, np.nan)
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # rows of NaN
        percentile = np.nanpercentile(before, wanted.percentile, axis=1)

    def at(indices: Indices, exists: Flags) -> Floats:
        return np.where(exists, paths[np.arange(runs), np.minimum(indices, length - 1)], np.nan)

    crossings = alarmed & ~earlier
    crossed, crossing = np.asarray(crossings.any(axis=1)), crossings.argmax(axis=1)
    return {
        "max_before": np.fmax.reduce(before, axis=1),
        "percentile_before": percentile,
        "crossing_rate": crossed,
        "crossing": np.where(crossed, crossing, np.nan),
        "statistic_at_crossing": at(crossing, crossed),
        **{
            f"statistic_after_{steps}": at(change_at + steps, change_at + steps < length)
            for steps in wanted.after
        },
    }
