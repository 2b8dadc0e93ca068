"""Thresholds, with their errors, from change-free runs."""

import math
from collections.abc import Sequence

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.metrics.estimates import Estimate, Z, quantile_interval


def threshold_for_alpha(critical: Floats, alpha: float, below: bool) -> Estimate:
    """The threshold at which a fresh series alarms with probability `alpha`, or just under."""
    runs = len(critical)
    ordered = np.sort(-critical if below else critical)
    # A fresh series passes the k-th largest of n with probability k / (n + 1).
    beyond = math.floor(alpha * (runs + 1) + 1e-9)
    value = float(ordered[-beyond])
    low, high = quantile_interval(ordered, 1 - alpha)
    if below:
        return _estimate(-value, -high, -low, runs)
    if ordered[-beyond - 1] == value:  # reaching a tied value would alarm too often
        value = _just_above(value, ordered)
    return _estimate(value, low, max(high, value), runs)


def _just_above(value: float, ordered: Floats) -> float:
    higher = ordered[(ordered > value) & np.isfinite(ordered)]
    if math.isinf(value):
        return float(higher[0]) if len(higher) else value
    return float(value + higher[0]) / 2 if len(higher) else value + max(abs(value), 1) / 1000


def threshold_for_arl(grid: Floats, run_lengths: Floats, arl: float) -> Estimate | None:
    """Where the mean run length reaches `arl`; None if the grid does not span its interval.

    `run_lengths` is (runs, grid), and `grid` goes from the laxest threshold to the strictest.
    """
    runs = len(run_lengths)
    means = run_lengths.mean(axis=0)
    reach = Z * run_lengths.std(axis=0, ddof=1) / math.sqrt(runs) / means
    logs, target = np.log(means), math.log(arl)
    if logs[0] + reach[0] > target or logs[-1] - reach[-1] < target:
        return None
    value, *ends = (
        float(np.interp(target, np.maximum.accumulate(curve), grid))
        for curve in (logs, logs + reach, logs - reach)
    )
    return _estimate(value, min(ends), max(ends), runs)


def strictest(found: Sequence[Estimate], below: bool) -> Estimate:
    """One threshold that holds for several laws."""
    pick = min if below else max
    value, _, low, high, runs = (pick(field) for field in zip(*found, strict=True))
    return _estimate(value, low, high, runs)


def _estimate(value: float, low: float, high: float, runs: int) -> Estimate:
    return Estimate(value, (high - low) / (2 * Z), low, high, runs)
