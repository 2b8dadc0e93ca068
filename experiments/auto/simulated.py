"""How often `auto` is exactly right on simulated series: every change, and nothing else."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.signal import lfilter

import cpdbench
from cpdbench.arrays import Floats
from cpdbench.metrics.estimates import rate

RUNS, LONG_RUNS, MARGIN = 200, 20, 10
Noise = Callable[[Generator, int], Floats]


def white(rng: Generator, length: int) -> Floats:
    return rng.standard_normal(length)


def autoregressive(rho: float) -> Noise:
    return lambda rng, length: lfilter([1], [1, -rho], white(rng, length + 200))[200:]


def with_outliers(rng: Generator, length: int) -> Floats:
    return white(rng, length) + 20 * white(rng, length) * (rng.random(length) < 0.02)


def tripling(rng: Generator, length: int) -> Floats:
    return white(rng, length) * np.repeat([1, 3], length // 2)


def season(time: Floats) -> Floats:
    return 5 * np.sin(2 * np.pi * time / 12)


class Case(NamedTuple):
    """At each change the level rises by `step`, and falls back at the next."""

    length: int
    noise: Noise = white
    curve: Callable[[Floats], Floats] = np.zeros_like
    changes: Sequence[int] = ()
    step: float = 0

    def draw(self, rng: Generator) -> Floats:
        time = np.arange(self.length, dtype=float)
        raised = np.searchsorted(self.changes, time, side="right") % 2
        return self.noise(rng, self.length) + self.curve(time) + self.step * raised


CASES = {
    "white noise, 30": Case(30),
    "white noise, 100": Case(100),
    "white noise, 1000": Case(1000),
    "AR(1) 0.5": Case(300, autoregressive(0.5)),
    "AR(1) 0.9": Case(500, autoregressive(0.9)),
    "random walk, 100": Case(100, autoregressive(1)),
    "random walk, 500": Case(500, autoregressive(1)),
    "2% outliers": Case(300, with_outliers),
    "Cauchy": Case(500, lambda rng, length: rng.standard_cauchy(length)),
    "lognormal": Case(500, lambda rng, length: rng.lognormal(size=length)),
    "Poisson 1": Case(500, lambda rng, length: rng.poisson(1, length).astype(float)),
    "straight trend": Case(300, curve=lambda time: 0.05 * time),
    "exponential trend": Case(300, curve=lambda time: np.exp(time / 60)),
    "season": Case(240, curve=season),
    "step of 2 sd, 100": Case(100, changes=[50], step=2),
    "step of 1 sd, 300": Case(300, changes=[150], step=1),
    "step of 2 sd, 100000": Case(100_000, changes=[61_234], step=2),
    "9 steps of 3 sd": Case(1000, changes=range(100, 1000, 100), step=3),
    "step of 4 in AR(1) 0.7": Case(500, autoregressive(0.7), changes=[200], step=4),
    "step of 2 sd among outliers": Case(300, with_outliers, changes=[100], step=2),
    "step of 3 sd in a trend": Case(300, curve=lambda time: 0.5 * time, changes=[120], step=3),
    "step of 3 sd in a season": Case(240, curve=season, changes=[100], step=3),
    "kink": Case(300, curve=lambda time: 0.2 * np.maximum(time - 150, 0), changes=[150]),
    "sd triples": Case(500, tripling, changes=[250]),
}


def is_right(found: Sequence[int], changes: Sequence[int]) -> bool:
    return len(found) == len(changes) and np.allclose(found, changes, rtol=0, atol=MARGIN)


def study(out: Path) -> pd.DataFrame:
    auto, rows = cpdbench.detector("auto"), []
    for name, case in CASES.items():
        rng = np.random.default_rng(list(name.encode()))
        runs = RUNS if case.length <= 1000 else LONG_RUNS
        found = (auto.detect(case.draw(rng)).change_points for _ in range(runs))
        right = sum(is_right(points, case.changes) for points in found)
        rows.append({"series": name, "metric": "exactly_right", **rate(right, runs)._asdict()})
    return pd.DataFrame(rows)
