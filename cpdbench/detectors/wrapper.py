"""A method around another, which answers for it wherever the wrapping makes no difference."""

from typing import Self

import numpy as np

from cpdbench.arrays import Flags, Floats
from cpdbench.detectors.base import Method


class Wrapper(Method):
    inner: Method

    def around(self, inner: Method) -> Self:
        return self.model_copy(update={"inner": inner})

    @property
    def tunable(self) -> bool:
        return self.inner.tunable

    @property
    def has_statistic(self) -> bool:
        return self.inner.has_statistic

    @property
    def searches_critical_values(self) -> bool:
        return self.inner.searches_critical_values

    @property
    def alarms_below(self) -> bool:
        return self.inner.alarms_below

    @property
    def accepts_gaps(self) -> bool:
        return self.inner.accepts_gaps

    def check_threshold(self, threshold: float) -> None:
        self.inner.check_threshold(threshold)

    def default_threshold(self, length: int | None) -> float:
        return self.inner.default_threshold(length)

    def draw_null(self, rng: np.random.Generator, runs: int, length: int) -> Floats:
        return self.inner.draw_null(rng, runs, length)

    @property
    def null_name(self) -> str:
        return self.inner.null_name

    def misfit(self, change_free: Floats) -> str | None:
        return self.inner.misfit(change_free)

    @property
    def needs_training(self) -> bool:
        return self.inner.needs_training

    def train(self, examples: list[tuple[Floats, Flags]], costs: tuple[float, float]) -> dict:
        return self.inner.train(examples, costs)

    def with_training(self, learned: dict) -> Self:
        return self.around(self.inner.with_training(learned))
