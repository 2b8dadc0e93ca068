"""What every filter is: it learns from a series' first values, then forecasts each later one."""

from abc import abstractmethod
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.filters.sample import Sample, prepare
from cpdbench.parameters import Count, Parameters

#: A learned model in progress: takes the next values, with NaN for gaps, and returns the forecast
#: of each and the sd of its error. Both use earlier values only; a NaN sd leaves it unjudged.
Forecaster = Callable[[Floats], tuple[Floats, Floats]]

# Beyond these, a detector's sums of squares and a model's own arithmetic could overflow.
_LARGEST_RESIDUAL = 1e15
_LARGEST_VALUE = 1e30


class Fit(NamedTuple):
    """One-step forecasts and their standardised errors; NaN where there is none."""

    forecast: Floats
    residuals: Floats


class Filter(Parameters):
    sibling_keys = ("method", "then")

    learn: Count | None = None
    """How many values it learns from before it gives residuals; gaps do not count."""

    @abstractmethod
    def learned(self, sample: Sample) -> Forecaster:
        """The model of this sample, ready for the value that follows it."""

    @property
    @abstractmethod
    def default_learn(self) -> int: ...

    @property
    @abstractmethod
    def least_learn(self) -> int: ...

    @property
    def warm_up(self) -> int:
        return self.learn or self.default_learn

    @property
    def cycle(self) -> int:
        """How far apart the values are that should resemble each other."""
        return 1

    def apply(self, series: Floats) -> Fit:
        return Tracker(self).update(series)

    def for_length(self, length: int) -> Self:
        """Unless `learn` was given, learn from at most half of a series of this length."""
        half = max(length // 2 // self.cycle * self.cycle, 1)
        if self.learn is not None or self.default_learn <= half:
            return self
        least = self.model_copy(update={"learn": half}).least_learn  # a default window shrinks too
        return self.model_copy(update={"learn": max(half, least)})

    def describe_learning(self) -> str:
        return f"the {self.kind} filter learns from {self.warm_up} values"

    def draw_null(self, rng: np.random.Generator, runs: int, length: int) -> Floats:
        """Change-free series that fit its model."""
        return rng.standard_normal((runs, length))

    @property
    def null_name(self) -> str:
        return "normal noise"


class Tracker:
    """A filter at work on one series. Its results do not depend on how the values are chunked."""

    def __init__(self, settings: Filter) -> None:
        self._settings = settings
        self._wanted = settings.warm_up
        self._held = bytearray()  # compact, for thousands of streams that get a value at a time
        self._forecaster: Forecaster | None = None
        self._unit = 1.0

    def update(self, values: Floats) -> Fit:
        used = self._learn(values) if self._forecaster is None else 0
        if self._forecaster is None:
            return Fit(np.full(used, np.nan), np.full(used, np.nan))
        scaled = _in_units(values[used:], self._unit)
        return Fit(*_standardise(used, scaled, *self._forecaster(scaled), self._unit))

    def _learn(self, values: Floats) -> int:
        """Take values for the learning sample, fit if it is complete, and say how many it took."""
        used, self._wanted = _take_present(values, self._wanted)
        self._held += values[:used].tobytes()
        if not self._wanted:
            sample = prepare(np.frombuffer(self._held), self._settings.cycle)
            self._forecaster, self._unit = self._settings.learned(sample), sample.unit
            self._held = bytearray()
        return used


@kernel()
def _take_present(values: Floats, wanted: int) -> tuple[int, int]:
    used = 0
    while wanted > 0 and used < len(values):
        wanted -= not np.isnan(values[used])
        used += 1
    return used, wanted


@kernel()
def _in_units(values: Floats, unit: float) -> Floats:
    scaled = np.empty(len(values))
    for t in range(len(values)):
        scaled[t] = _clipped(values[t] / unit, _LARGEST_VALUE)
    return scaled


@kernel()
def _standardise(
    skipped: int, values: Floats, forecast: Floats, sd: Floats, unit: float
) -> tuple[Floats, Floats]:
    shown, residuals = np.empty(skipped + len(values)), np.empty(skipped + len(values))
    for t in range(skipped):
        shown[t] = residuals[t] = np.nan
    later_shown, later_residuals = shown[skipped:], residuals[skipped:]
    for t in range(len(values)):
        later_shown[t] = forecast[t] * unit
        later_residuals[t] = _clipped((values[t] - forecast[t]) / sd[t], _LARGEST_RESIDUAL)
    return shown, residuals


@kernel(inline="always")
def _clipped(value: float, limit: float) -> float:
    return np.copysign(limit, value) if abs(value) > limit else value  # NaN stays NaN
