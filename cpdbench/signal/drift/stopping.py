"""When to stop observing a path, so as to minimise cost * time + the expected squared error."""

from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field
from scipy import special

from cpdbench.arrays import Flags, Floats
from cpdbench.parameters import Count, NonNegative, Parameters, Positive
from cpdbench.signal.drift.continuous import Polynomial
from cpdbench.signal.drift.priors import Uniform, inverse, prior_precision

_NODES, _WEIGHTS = np.polynomial.hermite_e.hermegauss(9)
_SCORES = 1200


class FixedStop(NamedTuple):
    time: float
    risk: float


class StoppingRule(NamedTuple):
    """Stop at the first of `times` at which the posterior variance is at most its `bounds`."""

    times: Floats
    bounds: Floats
    risk: float
    #: The best that can be done without looking at the path.
    fixed: FixedStop

    def stops(self, time: float | Floats, variance: float | Floats) -> Flags:
        """Whether to stop at this time, given the variance from `bayes_uniform`."""
        return np.asarray(variance) <= np.interp(time, self.times, self.bounds)


class _Budget(Parameters):
    cost: NonNegative
    horizon: Positive
    steps: Annotated[Count, Field(ge=10, le=100_000)] = 400


def stop_normal(
    cost: float,
    horizon: float,
    *,
    hurst: float,
    covariance: Any = 1.0,
    degree: int = 1,
    sigma: float = 1.0,
) -> FixedStop:
    """The best time up to `horizon` under a normal prior. It does not depend on the path."""
    budget = _Budget.parse({"cost": cost, "horizon": horizon})
    model = Polynomial.parse({"hurst": hurst, "degree": degree, "sigma": sigma})
    precision = prior_precision(covariance, model.degree)
    return _best_time(lambda t: np.trace(inverse(model.information(t) + precision)), budget)


def stop_uniform(
    cost: float,
    horizon: float,
    *,
    hurst: float,
    low: float,
    high: float,
    sigma: float = 1.0,
    steps: int = 400,
) -> StoppingRule:
    """The best rule for a slope that is uniform on low to high, by backward induction."""
    budget = _Budget.parse({"cost": cost, "horizon": horizon, "steps": steps})
    model = Polynomial.parse({"hurst": hurst, "sigma": sigma})
    given = Uniform.parse({"low": low, "high": high})
    # Only the width matters. About 0, the problem is the same for a score and its negative.
    half = (given.high - given.low) / 2
    prior, prior_variance = Uniform(low=-half, high=half), half**2 / 3

    def expected_variance(time: float) -> float:
        if (information := model.information(time).item()) == 0:
            return prior_variance
        scores = _score_grid(half, information)
        return _mean(prior.posterior(scores, information)[1], scores, half, information)

    fixed = _best_time(expected_variance, budget)
    # Time beyond a few times what the best fixed rule can afford is hardly ever worth its cost.
    affordable = 4 * fixed.risk / budget.cost if budget.cost else np.inf
    times = np.linspace(0, min(budget.horizon, affordable), budget.steps + 1)
    bounds, risk = _induct(prior, model.information(times).ravel(), budget.cost * times[1])
    bounds[0] = prior_variance if prior_variance <= risk else 0.0
    return StoppingRule(times, bounds, min(risk, prior_variance), fixed)


def _induct(prior: Uniform, informations: Floats, step_cost: float) -> tuple[Floats, float]:
    """The bounds after time 0, and the risk of going on from there."""
    bounds = np.full(len(informations), prior.high**2 / 3)  # no posterior is wider than the prior
    scores = _score_grid(prior.high, informations[-1])
    risks = prior.posterior(scores, informations[-1])[1]
    for step in range(len(informations) - 2, 0, -1):
        later_scores, scores = scores, _score_grid(prior.high, informations[step])
        mean, variance = prior.posterior(scores, informations[step])
        gain = informations[step + 1] - informations[step]
        # The next score is nearly normal, since one step adds little to what is known.
        ahead = scores + mean * gain + np.outer(_NODES, np.sqrt(gain + variance * gain**2))
        later = np.interp(np.abs(ahead), later_scores, risks)
        going_on = step_cost + _WEIGHTS @ later / _WEIGHTS.sum()
        worth_more = variance > going_on
        if worth_more.any():
            bounds[step] = 0.0 if worth_more.all() else variance[worth_more].min()
        risks = np.minimum(variance, going_on)
    return bounds, step_cost + _mean(risks, scores, prior.high, informations[1])


def _score_grid(half: float, information: float) -> Floats:
    """Dense where the estimate is near the prior's edge; further inside, nothing varies."""
    edge, sd = half * information, np.sqrt(information)
    return np.unique(np.append(0, np.linspace(max(edge - 8 * sd, 0), edge + 6 * sd, _SCORES)))


def _mean(values: Floats, scores: Floats, half: float, information: float) -> float:
    """Of a function of the score, as it is distributed before anything is seen."""
    edge, sd = half * information, np.sqrt(information)
    density = special.ndtr((edge - scores) / sd) - special.ndtr((-edge - scores) / sd)
    return float(np.trapezoid(values * density, scores) / np.trapezoid(density, scores))


def _best_time(error: Callable[[float], float], budget: _Budget) -> FixedStop:
    """Time 0 can be a second local minimum, so a grid with both ends is searched first."""
    from scipy.optimize import minimize_scalar

    def risk(time: float) -> float:
        return float(budget.cost * time + error(time))

    last = min(budget.horizon, error(0.0) / budget.cost) if budget.cost else budget.horizon
    times = np.append(0, np.geomspace(1e-12 * last, last, 240))
    best = int(np.argmin([risk(time) for time in times]))
    around = times[max(best - 1, 0)], times[min(best + 1, len(times) - 1)]
    refined = minimize_scalar(risk, bounds=around, options={"xatol": 1e-9 * around[1]}).x
    time = float(min(times[best], refined, key=risk))
    return FixedStop(time, risk(time))
