"""How readily a detector alarms."""

import math
from typing import Annotated, Self

from pydantic import Field, model_validator

from cpdbench import limits
from cpdbench.errors import InputError
from cpdbench.parameters import Number, Parameters, Probability

#: With fewer calibration runs beyond a threshold, it has no 95% interval.
_FEWEST_BEYOND = 5
_FEWEST_RUN_LENGTHS = 50


class Level(Parameters):
    """At most one of the three; with none, the method's default threshold."""

    threshold: Number | None = None
    """The value of the statistic at which the detector alarms."""
    alpha: Probability | None = None
    """The probability of any alarm in a change-free series."""
    arl: Annotated[Number, Field(gt=1, le=limits.ARL)] | None = None
    """The mean run length without a change."""

    @model_validator(mode="after")
    def _at_most_one(self) -> Self:
        given = [name for name, value in self if value is not None]
        if len(given) > 1:
            raise InputError(
                f"give one of threshold, alpha and arl, not {' and '.join(given)}", given[-1]
            )
        return self

    def __str__(self) -> str:
        return next((f"{key} {value:g}" for key, value in self if value is not None), "default")

    @property
    def calibrated(self) -> bool:
        return self.alpha is not None or self.arl is not None

    @property
    def runs_needed(self) -> int:
        """The fewest calibration runs that can find this level."""
        if self.alpha is not None:
            return math.ceil(min(_FEWEST_BEYOND / min(self.alpha, 1 - self.alpha), 1e18) - 1e-6)
        return 0 if self.arl is None else _FEWEST_RUN_LENGTHS
