"""A local polynomial in long-memory noise, continued by one step."""

from typing import Literal, Self

import numpy as np
from pydantic import model_validator

from cpdbench.arrays import Floats
from cpdbench.filters.linear import LinearFilter, Predictor, interpolated
from cpdbench.parameters import Probability
from cpdbench.signal import fgn
from cpdbench.signal.hurst import reml_on_grid, whittle_about_trend
from cpdbench.signal.seasonal import Period
from cpdbench.signal.trend import refuse_two_sources
from cpdbench.signal.windows import Degree, Window, forecast_weights, stride


class LocalTrend(LinearFilter):
    """Continues a cubic through the latest values, corrected for long memory."""

    kind = "local_trend"

    period: Period = 288
    """The length of the series' cycle, which only sets the defaults."""
    window: Window | None = None
    """How many values the polynomial is fitted to; by default period / 2, from 12 to learn / 2."""
    degree: Degree = 3
    """The polynomial's degree."""
    hurst: Probability | None = None
    """The Hurst index of the noise, if it is known."""
    estimate: Literal["once", "per_window"] = "once"
    """Otherwise: once, by restricted likelihood, or in each window, by Whittle's method."""
    predict_noise: bool = True
    """Whether the forecast adds what the window's noise says of the next value's."""

    @model_validator(mode="after")
    def _one_source(self) -> Self:
        refuse_two_sources(self.hurst, self.estimate)
        return self

    @property
    def settling(self) -> int:
        return self.window or self.default_window(self.period // 2, 12)

    @property
    def default_learn(self) -> int:
        return max(4 * self.settling, 96)

    @property
    def refit_every(self) -> int | None:
        return stride(self.settling) if self.estimate == "per_window" else None

    def predictor(self, values: Floats) -> Predictor:
        values, window = interpolated(values), self.settling
        if self.estimate == "per_window":
            hurst = whittle_about_trend(values[-window:], self.degree)
        else:
            hurst = self.hurst or reml_on_grid(values, window, self.degree)
        weights = forecast_weights(window, self.degree, hurst, self.predict_noise)
        return Predictor(weights, float(values[0]))

    def draw_null(self, rng: np.random.Generator, runs: int, length: int) -> Floats:
        return fgn.simulate(rng, self.hurst or 0.5, runs, length)

    @property
    def null_name(self) -> str:
        return f"fractional noise of index {self.hurst:g}" if self.hurst else super().null_name
