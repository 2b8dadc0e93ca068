"""The rules by which runs are scored."""

from typing import Annotated, Literal

from pydantic import Field

from cpdbench.parameters import NonNegative, Parameters, Positive, Whole


class Costs(Parameters):
    false_alarm: Positive = 1.0
    """The weight of the share of normal time under alarm."""
    miss: Positive = 1.0
    """The weight of the share of changed time without an alarm."""


class Measure(Parameters):
    after: tuple[Whole, ...] = (0,)
    """Steps after the change at which the statistic is read."""
    percentile: Annotated[NonNegative, Field(le=100)] = 95.0
    """The percentile of the statistic before the change."""


class Scoring(Parameters):
    margin: Whole = 25
    """How far a change point may be from the true one; 5 by default for real series."""
    max_delay: Whole = 30
    """The longest delay that counts towards tpr."""
    alarms: Literal["first", "all"] = "first"
    """Score the first alarm only, or restart and score them all."""
    costs: Costs | None = None
    """The weights of the loss."""
    measure: Measure | None = None
    """Measure the statistic itself."""

    @property
    def weights(self) -> tuple[float, float]:
        costs = self.costs or Costs()
        return costs.false_alarm, costs.miss
