"""Choosing among the candidate partitions."""

from itertools import pairwise

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.detectors.auto.model import Model, parameter_price
from cpdbench.detectors.auto.partitions import ladder
from cpdbench.detectors.segmentation.binseg import Binseg
from cpdbench.detectors.segmentation.scale import noise_sd

#: Ranks scaled to variance 1 go in; a spread is not judged on fewer values than this.
_SPREAD_SEARCH = Binseg(min_size=15, sd=1)
PRUNE = True


def best_model(values: Floats, shortest: int, spread: float) -> Model:
    """The best-scoring partition of those whose every change is large enough to report.

    Large enough is against the noise's long-run variance. A series that wanders has none to
    speak of, and `spread`, the variance of the whole series, stands in for it.
    """
    noise = min(noise_sd(values, order=1), noise_sd(values, order=2)) ** 2
    floor = max(noise / 4, 1e-12 * spread)
    price = parameter_price(len(values))
    best = Model(values, np.empty(0, dtype=np.int64), floor)
    for points, affordable in ladder(values, shortest, 2 * floor * price, spread * price):
        model = best.with_points(points)
        if affordable >= price * min(model.long_run_variance, spread) and model.score < best.score:
            best = model
    if best.long_run_variance <= spread * 2 and len(more := _spread_changes(best)):
        best = best.with_points(np.union1d(best.points, more))
    return _pruned(best) if PRUNE else best


def _spread_changes(model: Model) -> Indices:
    """Within each segment, shifts in the ranks of the innovations' sizes."""
    residuals = model.values - model.fit
    sizes = np.abs(residuals - model.rho * np.r_[residuals[0], residuals[:-1]])
    found = [np.empty(0, dtype=np.int64)]
    for start, stop in pairwise([0, *model.points, len(sizes)]):
        part = np.round(sizes[start:stop] / np.sqrt(model.floor), 2)
        ordered = np.sort(part)
        ranks = np.searchsorted(ordered, part) + np.searchsorted(ordered, part, side="right")
        if ranks.std() > 0:
            penalty = 3 * parameter_price(len(sizes))
            found.append(start + _SPREAD_SEARCH.search(ranks / ranks.std(), penalty))
    return np.concatenate(found)


def _pruned(model: Model) -> Model:
    """Drop the points that do not pay for themselves; of two neighbours, the weaker first."""
    while True:
        worth = np.r_[np.inf, model.worth(), np.inf]
        inner = worth[1:-1]
        dropped = (inner < 0) & (inner < worth[:-2]) & (inner <= worth[2:])
        if not dropped.any():
            return model
        model = model.with_points(model.points[~dropped])
