"""A seasonal profile plus any noise."""

from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from cpdbench.arrays import Floats, Indices
from cpdbench.errors import InputError
from cpdbench.parameters import Number, Positive
from cpdbench.processes.signal_in_noise import SignalInNoise


class Seasonal(SignalInNoise):
    """A repeating profile times a slowly varying factor, plus noise.

    At index t the signal is (1 + growth t + swing sin(2 pi t / swing_period)) (level + amplitude
    shape) + slope t. The shape is `harmonics`, `profile` or `bump`; with none, a sine.
    """

    kind = "seasonal"
    period: Annotated[Number, Field(ge=2)]
    """The number of values in one cycle."""
    level: Number = 0.0
    """The constant that the shape is added to."""
    amplitude: Number = 1.0
    """The factor on the shape."""
    harmonics: tuple[Number, ...] = ()
    """The heights of sines with 1, 2, ... cycles a period."""
    phases: tuple[Number, ...] = ()
    """Their phases at index 0, in radians; 0 where left out."""
    profile: tuple[Number, ...] = ()
    """The shape's own values, one for each step of the period."""
    bump: Number | None = None
    """Artemov's test signal, with a bump of this height: 2 is normal, and -1 his fault."""
    growth: Number = 0.0
    """The factor's rise per value."""
    swing: Number = 0.0
    """The height of a slow sine in the factor."""
    swing_period: Positive | None = None
    """That sine's period; by default seven periods."""
    slope: Number = 0.0
    """A rise per value that leaves the profile's size alone."""

    @model_validator(mode="after")
    def _one_shape(self) -> Self:
        shapes = [
            key for key in ("harmonics", "profile", "bump") if getattr(self, key) not in ((), None)
        ]
        if len(shapes) > 1:
            raise InputError(f"give one shape, not {' and '.join(shapes)}", shapes[-1])
        if self.profile and len(self.profile) != self.period:
            raise InputError(
                f"has {len(self.profile)} values, and the period is {self.period:g}", "profile"
            )
        if len(self.phases) > len(self.harmonics):
            raise InputError(
                f"has {len(self.phases)} values, for {len(self.harmonics)} harmonics", "phases"
            )
        return self

    def signal(self, t: Indices) -> Floats:
        slow = 2 * np.pi * t / (self.swing_period or 7 * self.period)
        factor = 1 + self.growth * t + self.swing * np.sin(slow)
        return factor * (self.level + self.amplitude * self._shape(t)) + self.slope * t

    def _shape(self, t: Indices) -> Floats:
        if self.profile:
            return np.array(self.profile)[t % len(self.profile)]
        angle = 2 * np.pi * (t % self.period) / self.period
        if self.bump is not None:
            return _test_signal(angle, self.bump)
        heights = np.array(self.harmonics or (1.0,))
        phases = np.pad(self.phases, (0, len(heights) - len(self.phases)))
        return np.sin(np.outer(angle, np.arange(1, len(heights) + 1)) + phases) @ heights


def _test_signal(angle: Floats, bump: float) -> Floats:
    smooth = 2 + np.sin(angle - 11 * np.pi / 16) + np.sin(2 * angle - 3 * np.pi / 8)
    inside = (9 * np.pi / 8 < angle) & (angle < 13 * np.pi / 8)
    return smooth + bump * inside * (1 + np.sin(4 * angle - np.pi))
