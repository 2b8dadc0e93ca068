"""The seasonal filter, and its two models."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.filters.base import Filter, Forecaster
from cpdbench.filters.sample import Sample
from cpdbench.filters.seasonal.adaptive import AdaptiveModel
from cpdbench.filters.seasonal.paper import PaperModel
from cpdbench.parameters import Count, NonNegative
from cpdbench.signal.phases import KernelName
from cpdbench.signal.seasonal import Forgetting, Period, Settings, default_window


class Seasonal(Filter):
    """A repeating profile with a drifting amplitude, and noise that varies by phase."""

    kind = "seasonal"

    period: Period
    """The number of values in one cycle."""
    model: Literal["adaptive", "paper"] = "adaptive"
    """adaptive follows a level, an amplitude and their slopes; paper, the amplitude alone."""
    kernel: KernelName = "gaussian"
    """The kernel that smooths the profile over neighbouring phases."""
    bandwidth: NonNegative | None = None
    """The kernel's width in radians; by default chosen from the data (paper: 0.04)."""
    forget: Forgetting = 0.1
    """The share of its weight that a learning value loses with each period of age."""
    window: Count | None = None
    """How many recent values set the level and amplitude; by default period / 4, at least 48."""

    @model_validator(mode="after")
    def _two_periods(self) -> Self:
        if self.warm_up < self.least_learn:
            raise InputError(
                f"a history of {self.learn} values is too short to tell the profile from the "
                f"noise: it takes two periods, and at least {self.least_learn} values",
                "learn",
            )
        return self

    @property
    def cycle(self) -> int:
        return self.period

    @property
    def default_learn(self) -> int:
        return self.period * max(5, min(14, 672 // self.period))

    @property
    def least_learn(self) -> int:
        return max(2 * self.period, 10)

    def describe_learning(self) -> str:
        periods = f"{self.warm_up / self.period:.3g} periods of {self.period}"
        return f"{super().describe_learning()} ({periods}; it needs at least two periods)"

    def learned(self, sample: Sample) -> Forecaster:
        window = self.window or default_window(self.period)
        if self.model == "adaptive":
            return AdaptiveModel(
                sample, self.period, self.kernel, self.bandwidth, self.forget, window
            )
        settings = Settings.parse(self.model_dump(include=set(Settings.model_fields)))
        return PaperModel(sample, settings, window)

    def draw_null(self, rng: np.random.Generator, runs: int, length: int) -> Floats:
        return 100 + rng.standard_normal((runs, length))  # the paper's model needs a level
