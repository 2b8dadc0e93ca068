"""Computes cpdbench/detectors/mean_shift/effective_tests.csv, the null law of `max_t`.

The level alpha at which one split has the level p is written 1 - (1 - p)^m, and m is tabulated.

- Large levels come from plain simulation.
- Small ones come from importance sampling for a union of events: make one split exceed, and
  divide by the weight of all the splits that then do. Its relative error stays bounded however
  small the level is.
- Past the longest simulated length, the t values are an Ornstein-Uhlenbeck process watched for a
  time of ln(length), so -ln(1 - alpha) grows by that process's rate of escape.
"""

from math import log, sqrt
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import interpolate, optimize, special

from cpdbench.arrays import Floats, Indices
from cpdbench.compiled import VECTOR_MATH, kernel
from cpdbench.detectors.mean_shift.null_law import TABLE
from cpdbench.detectors.mean_shift.splits import best_splits

RUNS, BATCH = 200_000, 500
SIMULATED = (3, 4, 5, 6, 8, 11, 16, 23, 32, 45, 64, 100, 160, 256, 512, 1024, 2048, 4096, 8192)
EXTENDED = tuple(2**power for power in (15, 17, 20, 24, 30, 40))
LARGE_LEVELS = (0.999, 0.99, 0.95, 0.9, 0.8, 0.7, 0.6, 0.5, 0.4, 0.3)
SMALL_LEVELS = (0.2, 0.1, 0.05, 0.02, 0.01, 1e-3, 1e-4, 1e-6, 1e-9, 1e-12, 1e-20, 1e-40)
LEVELS = np.array(LARGE_LEVELS + SMALL_LEVELS)
#: One split's levels, as normal scores, at which the importance sampler runs.
SCORES = np.array([1.5, 2, 2.5, 3, 3.5, 4, 5, 6.5, 9, 14])


def study(out: Path) -> None:
    curves = {length: simulated_curve(length) for length in SIMULATED}
    longest = SIMULATED[-1]
    scores, tests = curves[longest]
    growth = np.array([escape_rate(score) for score in scores]) / hazard(two_sided(scores))
    curves |= {length: (scores, tests + growth * log(length / longest)) for length in EXTENDED}
    rows = {length: at_levels(*curve) for length, curve in curves.items()}
    table = pd.DataFrame.from_dict(rows, orient="index", columns=LEVELS)
    out.mkdir(parents=True, exist_ok=True)
    table.rename(columns=str).to_csv(out / TABLE.name, index_label="length", float_format="%.4g")


def two_sided(scores: Floats) -> Floats:
    return 2 * special.ndtr(-scores)


def hazard(levels: Floats) -> Floats:
    return -np.log1p(-levels)


def at_levels(scores: Floats, tests: Floats) -> Floats:
    """From m at some levels of one split to m at LEVELS of the whole."""
    fine = np.linspace(scores[0], scores[-1], 20_000)
    fine_tests = np.exp(interpolate.PchipInterpolator(scores, np.log(tests))(fine))
    whole = fine_tests * hazard(two_sided(fine))
    return np.interp(-np.log(hazard(LEVELS)), -np.log(whole), fine_tests)


def simulated_curve(length: int) -> tuple[Floats, Floats]:
    """One split's levels as normal scores, and m at each."""
    rng = np.random.default_rng(length)
    splits = np.arange(1, length)
    weights = (splits * (length - splits)) ** -1.0  # where separate excursions are densest
    weights /= weights.sum()
    levels = two_sided(SCORES)
    bounds = correlation(levels, length)
    largest, sampled = [], np.zeros(len(SCORES))
    for _ in range(RUNS // BATCH):
        block = rng.standard_normal((BATCH, length))
        largest.append(best_splits(block)[0])
        forced = correlation(levels * (1 - rng.random((BATCH, 1))), length)
        chosen = rng.choice(splits - 1, BATCH, p=weights)
        sampled += inverse_weights(block, chosen, forced, bounds, weights)
    alphas = levels * sampled / RUNS
    quantiles = np.quantile(np.concatenate(largest), 1 - np.array(LARGE_LEVELS))
    small = alphas < 0.8 * LARGE_LEVELS[-1]
    one_split = np.r_[2 * special.stdtr(length - 2, -quantiles), levels[small]]
    return -special.ndtri(one_split / 2), hazard(np.r_[LARGE_LEVELS, alphas[small]]) / hazard(
        one_split
    )


def correlation(levels: Floats, length: int) -> Floats:
    """The correlation of a series with a step at which that split's t has these levels."""
    return np.sqrt(1 - special.betaincinv((length - 2) / 2, 0.5, levels))


@kernel(fastmath=VECTOR_MATH)
def inverse_weights(
    block: Floats, chosen: Indices, forced: Floats, bounds: Floats, weights: Floats
) -> Floats:
    """Sums over the rows of 1 / (weight of the exceeding splits), at each bound.

    Each row is turned so that its correlation with the chosen step is the forced one.
    """
    n = block.shape[1]
    k = np.arange(1.0, n)
    norms, odds = np.sqrt(n / (k * (n - k))), np.sqrt(k / (n - k))
    sums = np.zeros(len(bounds))
    for run, own in enumerate(chosen):
        centred = block[run] - block[run].mean()
        contrasts = np.cumsum(centred)[:-1] * norms
        shared = np.minimum(odds / odds[own], odds[own] / odds)
        spread = sqrt((centred * centred).sum() - contrasts[own] ** 2)
        rest = (contrasts - shared * contrasts[own]) / spread
        shared[own] = rest[own] = 0.0  # it exceeds by construction, and is counted apart
        for level, bound in enumerate(bounds):
            along = forced[run, level]
            across = sqrt(1 - along * along)
            weight = weights[own]
            for j in range(n - 1):
                weight += weights[j] * (abs(along * shared[j] + across * rest[j]) >= bound)
            sums[level] += 1 / weight
    return sums


def escape_rate(bound: float) -> float:
    """From (-bound, bound), for the process with correlation exp(-|time|)."""
    half_square = bound * bound / 2

    def kummer(rate: float) -> float:
        return special.hyp1f1(-rate / 2, 0.5, half_square)

    # Kummer's function is 1 - rate * slope to first order, which is exact enough for tiny rates.
    first_order = 1e-9 / (1 - kummer(1e-9))
    return first_order if bound > 5 else optimize.brentq(kummer, 0, min(2 * first_order, 2))
