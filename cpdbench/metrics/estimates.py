"""Estimates from independent runs, each with its standard error and 95% interval."""

from math import inf, nan, sqrt
from typing import NamedTuple

import numpy as np
from scipy import special

from cpdbench.arrays import Floats

TAIL = 0.025
Z = float(special.ndtri(1 - TAIL))


class Estimate(NamedTuple):
    value: float
    se: float
    low: float
    high: float
    runs: int


UNDEFINED = Estimate(nan, nan, nan, nan, 0)


def rate(successes: int, runs: int) -> Estimate:
    """With Wilson's interval."""
    if runs == 0:
        return UNDEFINED
    share = successes / runs
    se = sqrt(share * (1 - share) / runs)
    pull = Z * Z / runs
    centre = (share + pull / 2) / (1 + pull)
    reach = Z * sqrt(se * se + pull / (4 * runs)) / (1 + pull)
    low = 0.0 if successes == 0 else centre - reach
    high = 1.0 if successes == runs else centre + reach
    return Estimate(share, se, low, high, runs)


def mean(values: Floats) -> Estimate:
    """With Student's interval."""
    runs = len(values)
    if runs < 2:
        return UNDEFINED._replace(value=float(values[0]), runs=1) if runs else UNDEFINED
    with np.errstate(invalid="ignore", over="ignore"):  # a statistic may be infinite
        centre, se = float(values.mean()), float(values.std(ddof=1)) / sqrt(runs)
    reach = float(special.stdtrit(runs - 1, 1 - TAIL)) * se
    return Estimate(centre, se, centre - reach, centre + reach, runs)


def median(values: Floats) -> Estimate:
    """With the order-statistic interval, whose width also gives the standard error."""
    if len(values) == 0:
        return UNDEFINED
    ordered = np.sort(values)
    low, high = quantile_interval(ordered, 0.5)
    if high - low == inf:
        low = high = nan
    return Estimate(float(np.median(ordered)), (high - low) / (2 * Z), low, high, len(values))


def quantile_interval(ordered: Floats, share: float) -> tuple[float, float]:
    """Two order statistics around the `share` quantile; infinite where the runs are too few.

    Each misses in as near 2.5% of samples as ranks allow, and the two together in at most 5.5%.
    """
    runs = len(ordered)
    reach = 4 * sqrt(runs * share * (1 - share)) + 4
    ranks = np.arange(max(0, int(runs * share - reach)), min(runs, int(runs * share + reach)))
    too_high = special.bdtr(ranks, runs, share)  # P(the quantile is below ordered[rank])
    lowest = np.abs(too_high - TAIL).argmin()
    highest = np.abs(1 - too_high - TAIL).argmin()
    while too_high[lowest] + 1 - too_high[highest] > 2.2 * TAIL:
        if too_high[lowest] > 1 - too_high[highest]:
            lowest -= 1
        else:
            highest += 1
        if lowest < 0 or highest == len(ranks):
            return -inf, inf
    return float(ordered[ranks[lowest]]), float(ordered[ranks[highest]])
