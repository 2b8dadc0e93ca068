"""The best time to stop observing a drift, and the uniform prior's rule tried on paths."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cpdbench.signal import drift, fgn
from experiments.artemov_2016._rows import SEED, Row, exact_row, mean_row, save

COST, HORIZON, PATHS = 0.02, 20, 4000


def study(out: Path) -> pd.DataFrame:
    rng = np.random.default_rng(SEED)
    figure = Figure(figsize=(9, 3.5), layout="constrained")
    normal, uniform = figure.subplots(1, 2)
    rows: list[Row] = []
    for hurst in (0.2, 0.5, 0.8):
        rows += [*_normal_prior(hurst, normal), *_uniform_prior(rng, hurst, uniform)]
    normal.set(title="Normal prior, cubic drift", xlabel="time", ylabel="risk", ylim=(0, 2))
    uniform.set(title="Uniform prior", xlabel="time", ylabel="stop at this variance", xlim=(0, 10))
    normal.legend()
    save(figure, out, "stopping")
    return pd.DataFrame(rows)


def _normal_prior(hurst: float, axes: Axes) -> Iterator[Row]:
    for degree in (1, 3):
        best = drift.stop_normal(COST, HORIZON, hurst=hurst, degree=degree)
        rule = f"normal prior, degree {degree}"
        yield exact_row("stopping_time", best.time, method=rule, hurst=hurst)
        yield exact_row("risk", best.risk, method=rule, hurst=hurst)
    times = np.linspace(0, HORIZON, 200)
    precisions = [drift.information(time, hurst=hurst, degree=3) + np.eye(3) for time in times]
    risks = COST * times + np.trace(np.linalg.inv(precisions), axis1=1, axis2=2)
    (line,) = axes.plot(times, risks, label=f"H = {hurst}")
    axes.plot(*best, "o", color=line.get_color())


def _uniform_prior(rng: np.random.Generator, hurst: float, axes: Axes) -> Iterator[Row]:
    rule = drift.stop_uniform(COST, HORIZON, hurst=hurst, low=-1, high=1)
    axes.plot(rule.times, rule.bounds)
    fixed = "uniform prior, best fixed time"
    yield exact_row("stopping_time", rule.fixed.time, method=fixed, hurst=hurst)
    yield exact_row("risk", rule.fixed.risk, method=fixed, hurst=hurst)
    yield exact_row("risk", rule.risk, method="uniform prior, best rule", hurst=hurst)

    times = rule.times
    noise = fgn.simulate(rng, hurst, PATHS, len(times) - 1).cumsum(axis=1) * times[1] ** hurst
    slopes = rng.uniform(-1, 1, PATHS)
    paths = np.outer(slopes, times) + np.pad(noise, ((0, 0), (1, 0)))
    stopped, errors = np.zeros((2, PATHS))
    going = np.arange(PATHS)
    for seen in range(2, len(times) + 1):
        estimate, variance = drift.bayes_uniform(
            paths[going, :seen], times[:seen], hurst=hurst, low=-1, high=1
        )
        stopped[going], errors[going] = times[seen - 1], estimate - slopes[going]
        going = going[~rule.stops(times[seen - 1], variance)]
        if not len(going):
            break
    tried = "uniform prior, best rule on sampled paths"
    yield mean_row("stopping_time", stopped, method=tried, hurst=hurst)
    yield mean_row("risk", COST * stopped + errors**2, method=tried, hurst=hurst)
