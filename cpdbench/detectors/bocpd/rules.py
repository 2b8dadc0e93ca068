"""Alarm rules: the statistic that each reads from the posterior."""

from typing import NamedTuple

import numpy as np

from cpdbench.detectors.bocpd.borrowing import borrowing
from cpdbench.detectors.bocpd.posterior import (
    REMEMBERED,
    STEPS,
    Posterior,
    is_broken,
    likeliest,
    probability,
)

THRESHOLD, DROP, MAP_DROP = range(3)


class Rule(NamedTuple):
    code: int
    #: For 0.5% false alarms in 500 normal values, with the Gaussian model and its defaults.
    default_threshold: float
    highest_threshold: float


RULES = {
    "threshold": Rule(THRESHOLD, 0.04, 1),
    "drop": Rule(DROP, 0.29, 1),
    "map_drop": Rule(MAP_DROP, 91, np.inf),
}


@borrowing(inline=True)
def read_statistic(rule: int, posterior: Posterior) -> float:
    """Call it once after every step. A broken model alarms at any threshold."""
    steps, broken = int(posterior.scalars[STEPS]), is_broken(posterior)
    if rule == THRESHOLD:
        return 0.0 if broken else probability(posterior, steps)
    now = probability(posterior, steps) if rule == DROP else likeliest(posterior, steps)
    fall = posterior.scalars[REMEMBERED] - now
    posterior.scalars[REMEMBERED] = now
    if broken:
        return 1.0 if rule == DROP else np.inf
    return fall


@borrowing()
def raises_alarm(rule: int, statistic: float, threshold: float) -> bool:
    """Never at a threshold of NaN."""
    return statistic < threshold if rule == THRESHOLD else statistic >= threshold
