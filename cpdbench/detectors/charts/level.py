"""The in-control level and scale: given, learned, or at odds with the data."""

from math import log, sqrt
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.errors import InputError
from cpdbench.parameters import Count, Number, Parameters, Positive

#: A number of values that a chart keeps in memory.
Window = Annotated[Count, Field(le=10_000_000)]

#: A learning value is wild if it lies this many widths of the sample's core outside that core.
_WILD = 5.0


class InControl(Parameters):
    """What normal values look like."""

    mean: Number | None = None
    """The in-control level; 0 unless it is learned."""
    sd: Positive | None = None
    """The in-control standard deviation; 1 unless it is learned."""
    learn: Annotated[Window, Field(ge=2)] | None = None
    """Estimate whichever of the two is not given from this many values, anew after an alarm."""

    @model_validator(mode="after")
    def _something_to_learn(self) -> Self:
        if self.learn and self.mean is not None and self.sd is not None:
            raise InputError("has nothing to estimate, since mean and sd are both given", "learn")
        return self

    def completed_by(self, other: "InControl") -> Self:
        """With what it neither gives nor learns taken from `other`."""
        if self.learn:
            return self
        mean = other.mean if self.mean is None else self.mean
        sd = self.sd or other.sd
        learn = other.learn if mean is None or sd is None else None
        return self.model_copy(update={"mean": mean, "sd": sd, "learn": learn})

    def learning(self, length: int | None) -> Self:
        """Set to learn what it is not given, from a fifth of such a series: 8 to 100 values."""
        learn = 100 if length is None else min(max(length // 5, 8), 100)
        return self.completed_by(InControl(learn=learn))

    def draw_in_control(self, rng: np.random.Generator, runs: int, length: int) -> Floats:
        return (self.mean or 0.0) + (self.sd or 1.0) * rng.standard_normal((runs, length))


@kernel()
def mean_and_sd(sample: Floats) -> tuple[float, float]:
    """Of the values that are not wild, so that one faulty reading cannot blind a chart."""
    kept = np.sort(sample)
    tail = len(kept) // 8
    low, high = kept[tail], kept[-1 - tail]
    first, stop = 0, len(kept)
    while high > low and kept[first] < low - _WILD * (high - low):
        first += 1
    while high > low and kept[stop - 1] > high + _WILD * (high - low):
        stop -= 1
    # Halves, about the median and in units of the range: nothing overflows or cancels.
    centre, unit = kept[len(kept) // 2], kept[stop - 1] / 2 - kept[first] / 2
    if unit == 0:
        return centre, 0.0
    total = squares = 0.0
    for value in kept[first:stop]:
        deviation = (value / 2 - centre / 2) / unit
        total += deviation
        squares += deviation * deviation
    count = stop - first
    variance = (squares - total * total / count) / (count - 1)
    return centre + unit * (2 * total / count), unit * (2 * sqrt(variance))


def level_misfit(standardised: Floats) -> tuple[bool, bool]:
    """Whether change-free series clearly lack the mean 0, and whether they clearly lack the sd 1.

    The lag-one correlation bounds how far memory can widen the sampling error.
    """
    runs, length = standardised.shape
    offset = standardised.mean()
    deviations = standardised - offset
    variances = np.mean(deviations**2, axis=1)
    if (pooled := variances.mean()) == 0:
        return bool(abs(offset) > 0.2), standardised.size > 1
    memory = abs(np.sum(deviations[:, 1:] * deviations[:, :-1])) / (standardised.size * pooled)
    mean_error = sqrt(max(pooled, 1) * (memory + 1 / length) / runs)
    log_variance_error = sqrt(2 * (memory**2 + 2 / length) / runs)
    allowed = 2 * log(1.2) + 5 * log_variance_error
    # The median ignores the rare large values of a heavy tail.
    too_wide = np.median(variances) > np.exp(allowed)
    return bool(abs(offset) > 0.2 + 5 * mean_error), bool(too_wide or pooled < np.exp(-allowed))
