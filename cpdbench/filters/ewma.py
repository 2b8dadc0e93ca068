"""The exponentially weighted moving average, as a forecast."""

from math import ceil
from typing import Annotated

import numpy as np
from pydantic import Field

from cpdbench.arrays import Floats
from cpdbench.filters.linear import LinearFilter, Predictor
from cpdbench.parameters import Positive


class Ewma(LinearFilter):
    """Forecasts each value by the exponentially weighted average of those before it."""

    kind = "ewma"

    weight: Annotated[Positive, Field(le=1)] = 0.05
    """The share of the newest value in the average."""

    @property
    def settling(self) -> int:
        return ceil(1 / self.weight)

    @property
    def default_learn(self) -> int:
        return max(200, 4 * self.settling)

    def predictor(self, values: Floats) -> Predictor:
        return Predictor(np.array([self.weight]), values[~np.isnan(values)][0], 1 - self.weight)
