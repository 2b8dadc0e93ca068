"""Logistic regression on features of the series itself."""

from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import model_validator

from cpdbench.arrays import Floats
from cpdbench.detectors.base import Scorer
from cpdbench.detectors.charts.level import InControl
from cpdbench.detectors.charts.shewhart import Shewhart
from cpdbench.detectors.ensemble.averages import (
    AR_ORDER,
    AVERAGES,
    CLIP,
    advance_averages,
    empty_past,
)
from cpdbench.detectors.ensemble.examples import Examples
from cpdbench.detectors.ensemble.fault_odds import KINDS, advance_odds
from cpdbench.detectors.ensemble.fitting import fit_log_loss
from cpdbench.detectors.ensemble.model import Extractor, Model
from cpdbench.errors import InputError
from cpdbench.parameters import Number, Positive

FEATURES = AVERAGES + 2 * KINDS
#: Values that are all but predictable must not make every residual look enormous.
_LEAST_RESIDUAL_SD = 0.01


class RichModel(Model):
    #: The autoregression of normal values, from lag 1 on.
    ar: tuple[Number, ...]
    residual_sd: Positive

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (len(self.ar), len(self.weights)) != (AR_ORDER, FEATURES):
            raise InputError(f"rich needs {AR_ORDER} values in ar and {FEATURES} in weights")
        return self

    @classmethod
    def fit(cls, examples: Examples, level: InControl) -> Self:
        ar, residual_sd = _normal_autoregression(examples, level)
        table = examples.table(lambda series: _extractor(level, ar, residual_sd)(series))
        weights, intercept = fit_log_loss(table)
        return cls(
            format_version=1,
            rule="rich",
            level=level,
            ar=ar.tolist(),
            residual_sd=residual_sd,
            weights=weights.tolist(),
            intercept=intercept,
        )

    def extractor(self) -> Extractor:
        return _extractor(self.level, np.array(self.ar), self.residual_sd)


def _standardiser(level: InControl) -> Scorer:
    """A one-sided Shewhart chart of single values is the standardised series."""
    return Shewhart(window=1, sides=1).completed_by(level).scorer()


def _extractor(level: InControl, ar: Floats, residual_sd: float) -> Extractor:
    standardise, past, odds = _standardiser(level), empty_past(), np.zeros(KINDS)
    lasting = 1 - float(ar.sum())

    def extract(values: Floats) -> Floats:
        x = standardise(values)
        averages, residuals = advance_averages(x, ar, past)
        return np.hstack([averages, advance_odds(x, residuals, residual_sd, lasting, odds)])

    return extract


def _normal_autoregression(examples: Examples, level: InControl) -> tuple[Floats, float]:
    """Least-squares coefficients and residual sd, from the stretches with no changed value."""
    moments, count = np.zeros((AR_ORDER + 1, AR_ORDER + 1)), 0
    for series, changed in zip(examples.series, examples.labels, strict=True):
        if len(series) > AR_ORDER:
            normal = np.where(changed, np.nan, _standardiser(level)(series).clip(-CLIP, CLIP))
            stretches = sliding_window_view(normal, AR_ORDER + 1)[:, ::-1]
            stretches = stretches[~np.isnan(stretches).any(axis=1)]
            moments += stretches.T @ stretches
            count += len(stretches)
    if count < 5 * AR_ORDER:  # too few to estimate it
        return np.zeros(AR_ORDER), 1.0
    ar = np.linalg.lstsq(moments[1:, 1:], moments[1:, 0])[0].astype(float)
    variance = (moments[0, 0] - ar @ moments[1:, 0]) / count
    return ar, float(max(variance, _LEAST_RESIDUAL_SD**2) ** 0.5)
