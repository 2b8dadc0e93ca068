"""Forecasts from the principal components of sliding windows."""

from typing import Annotated, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import Field, model_validator

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.filters.linear import FEWEST_ERRORS, LinearFilter, Predictor, interpolated
from cpdbench.parameters import Count
from cpdbench.signal.seasonal import Period
from cpdbench.signal.windows import LONGEST_WINDOW


class Pca(LinearFilter):
    """Continues the latest window along the leading principal components of past windows."""

    kind = "pca"

    period: Period = 288
    """The length of the series' cycle, which only sets the defaults."""
    window: Annotated[Count, Field(ge=2, le=LONGEST_WINDOW)] | None = None
    """The length of a window; by default a period up to 48, then 48 or period / 6."""
    components: Count | None = None
    """How many describe the trend; by default 3, or 5 if the window spans a period."""
    retrain: Count | None = None
    """Fit again after every so many values, to the latest `learn`; by default never."""

    @model_validator(mode="after")
    def _fewer_components_than_lags(self) -> Self:
        if self.rank >= self.span:
            raise InputError(
                f"should be below the window's length, {self.span}, not {self.rank}",
                "components",
            )
        return self

    @property
    def span(self) -> int:
        return self.window or self.default_window(max(self.period // 6, min(self.period, 48)), 8)

    @property
    def rank(self) -> int:
        return self.components or (5 if self.span >= self.period else 3)

    @property
    def settling(self) -> int:
        return self.span - 1

    @property
    def default_learn(self) -> int:
        return 12 * self.span

    @property
    def least_learn(self) -> int:
        return self.span + self.rank + FEWEST_ERRORS

    @property
    def refit_every(self) -> int | None:
        return self.retrain

    def basis(self, values: Floats) -> tuple[Floats, float]:
        """The leading components as columns, and the mean that they are taken about."""
        windows = sliding_window_view(interpolated(values), self.span)
        centre = float(windows.mean())
        centred = windows - centre
        return np.linalg.eigh(centred.T @ centred)[1][:, -self.rank :], centre

    def predictor(self, values: Floats) -> Predictor:
        basis, centre = self.basis(values)
        return Predictor(basis[-1] @ np.linalg.pinv(basis[:-1], rcond=1e-6), centre)
