"""When a statistic alarms."""

import numpy as np

from cpdbench.arrays import NONE, Flags, Floats, Indices
from cpdbench.compiled import kernel


def under_alarm(statistic: Floats, threshold: float, below: bool) -> Flags:
    return statistic < threshold if below else statistic >= threshold


def first_crossings(paths: Floats, thresholds: Floats, below: bool) -> Indices:
    """The first alarm of each path at each threshold: (thresholds, runs), NONE for none."""
    # Strictly below h is the same as minus the statistic reaching the float just above -h.
    levels = np.nextafter(-thresholds, np.inf) if below else thresholds
    return _first_reaching(paths, -1.0 if below else 1.0, levels, np.argsort(levels))


@kernel()
def _first_reaching(paths: Floats, sign: float, levels: Floats, rising: Indices) -> Indices:
    alarms = np.full((len(levels), len(paths)), NONE, dtype=np.int64)
    for run in range(len(paths)):
        path = paths[run]
        t = 0
        for which in rising:
            level = levels[which]
            while t < len(path) and not sign * path[t] >= level:
                t += 1
            if t < len(path):
                alarms[which, run] = t
    return alarms
