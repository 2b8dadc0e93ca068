"""Differences between two detectors that saw the same runs.

`tail` is the probability that the interval misses on each side.
"""

from math import nan, sqrt

import numpy as np
from scipy import optimize, special

from cpdbench.arrays import Flags, Floats
from cpdbench.metrics.estimates import TAIL, UNDEFINED, Estimate


def rate_difference(a: Flags, b: Flags, tail: float = TAIL) -> Estimate:
    """With Tango's score interval, which holds even when few runs disagree, or none."""
    runs = len(a)
    if runs == 0:
        return UNDEFINED
    only_a, only_b = int(np.sum(a & ~b)), int(np.sum(b & ~a))
    difference = (only_a - only_b) / runs
    se = sqrt(((only_a + only_b) / runs - difference**2) / runs)
    z = -float(special.ndtri(tail))
    low, high = _lower_limit(only_a, only_b, runs, z), -_lower_limit(only_b, only_a, runs, z)
    return Estimate(difference, se, low, high, runs)


def mean_difference(a: Floats, b: Floats, tail: float = TAIL) -> Estimate:
    """The mean of `a` less that of `b`, each over the runs in which it is not NaN.

    Keeping only the runs where both have a delay would compare other figures than the summary's.
    So the error comes from each run's influence on the two means; with no NaN, that is exactly
    the paired t interval.
    """
    fewest = int(min(np.sum(~np.isnan(a)), np.sum(~np.isnan(b))))
    if fewest == 0:
        return UNDEFINED
    with np.errstate(invalid="ignore", over="ignore"):  # a statistic may be infinite
        difference = float(np.nanmean(a) - np.nanmean(b))
        se = float(np.linalg.norm(_influence(a) - _influence(b))) if fewest > 1 else nan
    reach = -float(special.stdtrit(fewest - 1, tail)) * se
    return Estimate(difference, se, difference - reach, difference + reach, fewest)


def _influence(values: Floats) -> Floats:
    """Each run's term in the mean's standard error."""
    missing = np.isnan(values)
    count = len(values) - int(missing.sum())
    return np.where(missing, 0, values - np.nanmean(values)) / sqrt(count * (count - 1))


def _lower_limit(only_a: int, only_b: int, runs: int, z: float) -> float:
    """The smallest difference that the score test does not reject."""

    def excess(difference: float) -> float:
        # The likeliest probability of "only b", given the difference, solves a quadratic.
        linear = (2 * runs - only_a + only_b) * difference - only_a - only_b
        spread = difference * (1 - difference)
        root = sqrt(max(linear**2 + 8 * runs * only_b * spread, 0))
        variance = runs * ((root - linear) / (2 * runs) + spread)
        return only_a - only_b - runs * difference - z * sqrt(max(variance, 0))

    if only_b == runs:
        return -1.0
    # The variance can vanish at the estimate itself, which would make that a root too.
    return float(optimize.brentq(excess, -1, (only_a - only_b - 1e-6) / runs))
