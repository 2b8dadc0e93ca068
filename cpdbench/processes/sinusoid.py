"""An oscillation in white noise."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.parameters import NonNegative, Number, Positive, Whole
from cpdbench.processes.base import Process


class Sinusoid(Process):
    """amplitude * sin(2 pi frequency t + phase) plus normal noise; t is the index in the series."""

    kind = "sinusoid"
    frequency: Annotated[Positive, Field(le=0.5)]
    """Cycles per value: 1/10 for a period of 10."""
    amplitude: NonNegative = 1.0
    """The height of a crest."""
    phase: Number = 0.0
    """In radians, at index 0 of the series, even where the process starts later."""
    noise_sd: NonNegative = 0.0
    """The standard deviation of the noise."""
    outlier: Number = 0.0
    """An amount added to a single value."""
    outlier_at: Whole | None = None
    """That value's index in the series; by default the first that this process governs."""

    @model_validator(mode="after")
    def _outlier_has_a_size(self) -> Self:
        if self.outlier_at is not None and "outlier" not in self.model_fields_set:
            raise InputError("needs `outlier`, the amount to add there", "outlier_at")
        return self

    def draw(self, rng: np.random.Generator, runs: int, start: int, stop: int) -> Floats:
        angles = 2 * np.pi * self.frequency * np.arange(start, stop) + self.phase
        values = rng.standard_normal((runs, stop - start))
        values *= self.noise_sd
        values += self.amplitude * np.sin(angles)
        place = start if self.outlier_at is None else self.outlier_at
        if start <= place < stop:
            values[:, place - start] += self.outlier
        return values

    @property
    def extends(self) -> bool:
        return True
