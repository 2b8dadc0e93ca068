"""How readily a detector alarms."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from cpdbench.errors import InputError
from cpdbench.parameters import Number, Parameters, Probability


class Level(Parameters):
    """At most one of the three; with none, the method's default threshold."""

    threshold: Number | None = None
    """The value of the statistic at which the detector alarms."""
    alpha: Probability | None = None
    """The probability of any alarm in a change-free series."""
    arl: Annotated[Number, Field(gt=1)] | None = None
    """The mean run length without a change."""

    @model_validator(mode="after")
    def _at_most_one(self) -> Self:
        given = [name for name, value in self if value is not None]
        if len(given) > 1:
            raise InputError(
                f"give one of threshold, alpha and arl, not {' and '.join(given)}", given[-1]
            )
        return self

    @property
    def calibrated(self) -> bool:
        return self.alpha is not None or self.arl is not None
