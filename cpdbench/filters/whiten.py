"""The best linear forecast of stationary noise."""

from typing import Annotated, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import Field, model_validator

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.filters.base import Forecaster
from cpdbench.filters.linear import (
    FEWEST_ERRORS,
    LinearFilter,
    LinearModel,
    Predictor,
    interpolated,
)
from cpdbench.filters.sample import Sample
from cpdbench.parameters import Count, Number, Positive, Probability
from cpdbench.signal import fgn
from cpdbench.signal.hurst import reml_on_grid
from cpdbench.signal.windows import DEFAULT_WINDOW, noise_forecast

Lags = Annotated[Count, Field(le=2048)]


class Whiten(LinearFilter):
    """Removes long memory, or any autocorrelation, by the best linear forecast."""

    kind = "whiten"

    hurst: Probability | None = None
    """The Hurst index of the noise; by default estimated by restricted likelihood."""
    mean: Number | None = None
    """Its mean; by default that of the learning sample."""
    sd: Positive | None = None
    """Its standard deviation; by default the forecasts' errors are measured instead."""
    lags: Lags = DEFAULT_WINDOW
    """How many earlier values a forecast uses."""
    order: Lags | None = None
    """Fit an autoregression of this order, in place of fractional Gaussian noise."""

    @model_validator(mode="after")
    def _one_model(self) -> Self:
        if self.order and (self.hurst or self.sd or self.lags != DEFAULT_WINDOW):
            raise InputError("an autoregression takes no `hurst`, `sd` or `lags`", "order")
        return self

    @property
    def settling(self) -> int:
        return self.order or min(self.lags, 10)  # the nearest lags carry nearly all the weight

    @property
    def default_learn(self) -> int:
        return max(2 * DEFAULT_WINDOW, 10 * self.settling)

    @property
    def least_learn(self) -> int:
        return 3 * self.settling + FEWEST_ERRORS

    @property
    def fitted_weights(self) -> int:
        return self.order or 0

    def learned(self, sample: Sample) -> Forecaster:
        predictor, error_sd = self.predictor(sample.values), None
        if self.mean is not None:
            predictor = predictor._replace(centre=self.mean / sample.unit)
        if self.sd is not None:
            hurst = self._hurst(sample.values)
            explained = predictor.weights @ fgn.autocovariance(hurst, self.lags + 1)[:0:-1]
            error_sd = self.sd / sample.unit * float(np.sqrt(1 - explained))
        return LinearModel(self, sample, predictor, error_sd)

    def predictor(self, values: Floats) -> Predictor:
        centre = float(np.nanmean(values))
        if self.order:
            windows = sliding_window_view(interpolated(values) - centre, self.order + 1)
            weights = np.linalg.lstsq(windows[:, :-1], windows[:, -1], rcond=1e-9)[0]
            return Predictor(weights.astype(float), centre)
        return Predictor(noise_forecast(self.lags, self._hurst(values)), centre)

    def _hurst(self, values: Floats) -> float:
        present = values[~np.isnan(values)]
        return self.hurst or reml_on_grid(present, min(len(present), DEFAULT_WINDOW), degree=0)

    def draw_null(self, rng: np.random.Generator, runs: int, length: int) -> Floats:
        noise = fgn.simulate(rng, self.hurst or 0.5, runs, length)
        return (self.mean or 0) + (self.sd or 1) * noise

    @property
    def null_name(self) -> str:
        return f"fractional noise of index {self.hurst:g}" if self.hurst else super().null_name
