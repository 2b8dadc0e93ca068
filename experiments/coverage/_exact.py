"""Exact answers for the chart of single normal values, whose alarms are independent trials."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, ndtri


class Change(NamedTuple):
    length: int
    change_at: int
    shift: float
    max_delay: int


def alarm_chance(threshold: float, sides: int, mean: float = 0.0) -> float:
    return float(ndtr(mean - threshold) + (sides == 2) * ndtr(-mean - threshold))


def metrics(change: Change, threshold: float, sides: int) -> dict[str, float]:
    quiet = (1 - alarm_chance(threshold, sides)) ** change.change_at
    hit = alarm_chance(threshold, sides, change.shift)
    delays = np.arange(change.length - change.change_at)
    chances = quiet * hit * (1 - hit) ** delays
    timely = chances[: change.max_delay + 1].sum()
    return {
        "power": 1 - quiet + chances.sum(),
        "fpr": 1 - quiet,
        "tpr": timely,
        "fnr": quiet - timely,
        "delay": chances @ delays / chances.sum(),
        "delay_median": float(np.searchsorted(chances.cumsum(), chances.sum() / 2)),
    }


def threshold_for_alpha(alpha: float, length: int) -> float:
    """One-sided, as is the next."""
    return float(ndtri((1 - alpha) ** (1 / length)))


def threshold_for_arl(arl: float) -> float:
    return float(-ndtri(1 / arl))
