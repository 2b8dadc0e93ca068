"""Cuts and weights that minimise a loss over a training table."""

from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.ensemble.examples import Table

_CUT_QUANTILES = np.arange(1, 200) / 200
_SMOOTHED_PENALTY = 1e-3
_SMOOTHED_ITERATIONS = 200
_LOG_LOSS_PENALTY = 1e-4
_NEWTON_ITERATIONS = 50
#: The Hessian is summed over this many rows at a time, which then stay in the cache.
_HESSIAN_ROWS = 2048


class Line(NamedTuple):
    """The statistic `features @ weights + intercept`."""

    weights: Floats
    intercept: float


def best_cut(scores: Floats, table: Table, above: float = -np.inf) -> float | None:
    """Among the scores' quantiles beyond `above`, the threshold with the least loss."""
    cuts = np.unique(np.quantile(scores, _CUT_QUANTILES))
    cuts = cuts[cuts > above]
    if len(cuts) == 0:
        return None
    reached = np.searchsorted(cuts, scores, side="right")
    costs = np.bincount(reached, _cost_of_alarm(table), minlength=len(cuts) + 1)
    # A cut spares the alarms of all values below it.
    return float(cuts[np.cumsum(costs)[:-1].argmax()])


def fit_smoothed_loss(table: Table, logistic: bool) -> Line:
    """Minimise the loss with each decision `score >= h` softened to `sigmoid(score - h)`.

    The score is the weighted sum, with h = 1; or if `logistic` its sigmoid, with h = 0.5.
    """
    from scipy.optimize import minimize

    design, centres, scales = _standardised(table.features, intercept=logistic)
    costs = _cost_of_alarm(table)
    penalty = _penalties(_SMOOTHED_PENALTY, design)

    def loss_and_gradient(weights: Floats) -> tuple[float, Floats]:
        sums = weights @ design
        if logistic:
            score = _sigmoid(sums)
            alarm, slope = _sigmoid(score - 0.5), costs * score * (1 - score)
        else:
            alarm, slope = _sigmoid(sums - 1), costs
        gradient = design @ (slope * alarm * (1 - alarm)) + 2 * penalty * weights
        return float(costs @ alarm + penalty @ weights**2), gradient

    # The loss is not convex: from zero alone, the logistic rule now and then ends in a poor dip.
    starts = [np.zeros(len(design)), *([_log_loss_weights(design, table)] if logistic else [])]
    options = {"maxiter": _SMOOTHED_ITERATIONS}
    ends = [
        minimize(loss_and_gradient, start, jac=True, method="L-BFGS-B", options=options)
        for start in starts
    ]
    return _in_original_units(min(ends, key=lambda end: end.fun).x, centres, scales)


def fit_log_loss(table: Table) -> Line:
    """Ridge logistic regression, shifted so that the threshold 0 has the least loss."""
    design, centres, scales = _standardised(table.features, intercept=True)
    return _in_original_units(_log_loss_weights(design, table), centres, scales)


def _log_loss_weights(design: Floats, table: Table) -> Floats:
    """By Newton's method, with step halving."""
    penalty = _penalties(_LOG_LOSS_PENALTY, design)
    changed, rows = table.changed, len(table.changed)

    def objective(weights: Floats) -> float:
        sums = weights @ design
        log_loss = np.log1p(np.exp(-np.abs(sums))) + np.maximum(sums, 0) - changed * sums
        return log_loss.mean() + penalty @ weights**2 / 2

    weights = np.zeros(len(design))
    weights[-1] = np.log(changed.mean() / (1 - changed.mean()))
    current = objective(weights)
    for _ in range(_NEWTON_ITERATIONS):
        chance = _sigmoid(weights @ design)
        gradient = design @ (chance - changed) / rows + penalty * weights
        hessian = _weighted_gram(design, chance * (1 - chance) / rows) + np.diag(penalty)
        step = np.linalg.lstsq(hessian, gradient)[0]
        if gradient @ step < 1e-10:
            break
        while (trial := objective(weights - step)) > current:
            step /= 2
        weights, current = weights - step, trial
    weights[-1] -= best_cut(weights @ design, table) or 0.0
    return weights


def _cost_of_alarm(table: Table) -> Floats:
    return np.where(table.changed, -table.stakes, table.stakes)


def _sigmoid(x: Floats) -> Floats:
    return 0.5 + 0.5 * np.tanh(0.5 * x)


def _standardised(features: Floats, intercept: bool) -> tuple[Floats, Floats, Floats]:
    """(columns + 1, rows): each feature over its sd, and last the intercept's ones, or zeros."""
    design = np.full((features.shape[1] + 1, len(features)), float(intercept))
    design[:-1] = features.T
    centres = design[:-1].mean(axis=1) * intercept
    scales = np.array([column.std() if np.ptp(column) > 1e-12 else 1.0 for column in design[:-1]])
    design[:-1] -= centres[:, None]
    design[:-1] /= scales[:, None]
    return design, centres, scales


def _penalties(strength: float, design: Floats) -> Floats:
    return np.append(np.full(len(design) - 1, strength), 0.0)


def _weighted_gram(design: Floats, weights: Floats) -> Floats:
    gram = np.zeros((len(design), len(design)))
    for start in range(0, len(weights), _HESSIAN_ROWS):
        rows = slice(start, start + _HESSIAN_ROWS)
        part = design[:, rows] * np.sqrt(weights[rows])
        gram += part @ part.T
    return gram


def _in_original_units(fitted: Floats, centres: Floats, scales: Floats) -> Line:
    weights = fitted[:-1] / scales
    return Line(weights, float(fitted[-1] - weights @ centres))
