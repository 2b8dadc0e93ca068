"""Series with one plain change, of each kind that some method watches for."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np


class Series(NamedTuple):
    length: int
    change: int
    #: (generator, indices, whether each is past the change) -> values
    recipe: Callable

    def draw(self, seed=0):
        t = np.arange(self.length)
        return self.recipe(np.random.default_rng(seed), t, t >= self.change)

    def quiet(self, seed=0, length=None):
        t = np.arange(length or self.length)
        return self.recipe(np.random.default_rng(seed), t, t < 0)

    def postponed(self, by):
        return self._replace(length=self.length + by, change=self.change + by)

    def block(self, runs):
        """Every other row has the change."""
        return np.stack([(self.draw if seed % 2 else self.quiet)(seed) for seed in range(runs)])


def _shift(rng, t, changed):
    return rng.standard_normal(len(t)) + 5 * changed


def _slower_rate(rng, t, changed):
    return rng.standard_exponential(len(t)) * np.where(changed, 20, 1)


def _frequency(rng, t, changed):
    return 3 * np.sin(2 * np.pi * t / np.where(changed, 5, 10)) + 0.5 * rng.standard_normal(len(t))


def _seasonal_shift(rng, t, changed):
    return 10 * np.sin(2 * np.pi * t / 12) + _shift(rng, t, changed)


SHIFT = Series(200, 103, _shift)
LATE_SHIFT = Series(400, 303, _shift)
SLOWER_RATE = Series(200, 103, _slower_rate)
FREQUENCY = Series(300, 203, _frequency)
SEASONAL_SHIFT = Series(400, 303, _seasonal_shift)
