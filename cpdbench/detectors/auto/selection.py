"""Choosing among the candidate partitions."""

from itertools import pairwise
from math import sqrt

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.detectors.auto.model import Model, parameter_price
from cpdbench.detectors.auto.partitions import ladder
from cpdbench.detectors.auto.rivals import drifting_level_score, smooth_curve
from cpdbench.detectors.auto.seasons import Season
from cpdbench.detectors.segmentation.binseg import Binseg
from cpdbench.detectors.segmentation.costs import LEVEL_OR_LINE, MEAN
from cpdbench.detectors.segmentation.scale import noise_sd

#: Ranks scaled to variance 1 go in; a spread is not judged on fewer values than this.
_SPREAD_SEARCH = Binseg(min_size=15, sd=1)
#: What is left of a removed season below this share of its variance is taken as error of the fit.
_SEASON_ERROR = 1e-3


def best_model(values: Floats, shortest: int, season: Season | None = None) -> Model:
    """The best-scoring partition of those whose every change is large enough to report.

    A change is significant if it is large against the noise's long-run variance, and prominent if
    it is large against the variance of the whole series. In noise that wanders none is significant.
    """
    spread = float(values.var()) or 1.0
    price = parameter_price(len(values))
    straight = _unchanged(values, season)
    significant, prominent = [straight], []
    for code in (MEAN, LEVEL_OR_LINE):
        rungs = ladder(straight.values, code, shortest, 2 * straight.floor * price, spread * price)
        for points, weakest in rungs:
            model = straight.with_points(points)
            # Against levels alone, any piece of a trend would stand out.
            if code == LEVEL_OR_LINE and weakest >= price * spread:
                prominent.append(model)
            elif weakest >= price * model.long_run_variance:
                significant.append(model)

    best = _against_rivals(min(significant + prominent, key=lambda model: model.score), straight)
    if best.long_run_variance <= 2 * spread and len(more := _spread_changes(best)):
        best = best.with_points(np.union1d(best.points, more))
    best = _pruned(best)
    if best.wanders:  # a prominent change has passed one test already, so its place counts once
        return min([best, *prominent], key=lambda model: model.score - price * len(model.points))
    return best


def _unchanged(values: Floats, season: Season | None) -> Model:
    """The model with no change. Its floor keeps clean or sparse values from fitting too well."""
    removed, spent = (season.values, season.parameters) if season else (0.0, 0)
    rest = values - removed
    noise = min(noise_sd(rest, order=1), noise_sd(rest, order=2)) ** 2
    floor = max(noise / 4, _SEASON_ERROR * float(np.var(removed)))
    return Model(rest, np.empty(0, dtype=np.int64), floor, removed, spent)


def _against_rivals(best: Model, straight: Model) -> Model:
    if not len(best.points):
        return best
    curve = smooth_curve(straight)
    if best.rho > 0 and drifting_level_score(straight) < min(best.score, curve.score):
        return straight
    return curve if curve.score < best.score else best


def _spread_changes(model: Model) -> Indices:
    """Within each segment, shifts in the ranks of the innovations' sizes."""
    residuals = model.values - model.fit
    sizes = np.abs(residuals - model.rho * np.r_[residuals[0], residuals[:-1]])
    sizes = np.maximum(sizes, sqrt(model.floor) / 4)  # what is negligible ties
    penalty = 3 * parameter_price(len(sizes))
    found = [np.empty(0, dtype=np.int64)]
    for start, stop in pairwise([0, *model.points, len(sizes)]):
        part = sizes[start:stop]
        ordered = np.sort(part)
        ranks = np.searchsorted(ordered, part) + np.searchsorted(ordered, part, side="right")
        if ranks.std() > 0:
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
