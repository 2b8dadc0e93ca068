"""Logistic regression on features of the series itself."""

from typing import Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import model_validator

from cpdbench.arrays import Floats
from cpdbench.detectors.base import Scorer
from cpdbench.detectors.charts.level import InControl
from cpdbench.detectors.charts.shewhart import Shewhart
from cpdbench.detectors.ensemble.examples import Examples
from cpdbench.detectors.ensemble.features import AR_ORDER, CLIP, FEATURES, feature_extractor
from cpdbench.detectors.ensemble.fitting import fit_log_loss
from cpdbench.detectors.ensemble.model import Extractor, Model
from cpdbench.errors import InputError
from cpdbench.parameters import Number


class RichModel(Model):
    #: The autoregression of normal values, from lag 1 on.
    ar: tuple[Number, ...]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (len(self.ar), len(self.weights)) != (AR_ORDER, FEATURES):
            raise InputError(f"rich needs {AR_ORDER} values in ar and {FEATURES} in weights")
        return self

    @classmethod
    def fit(cls, examples: Examples, level: InControl) -> Self:
        ar = _normal_autoregression(examples, level)
        weights, intercept = fit_log_loss(examples.table(lambda x: _extractor(level, ar)(x)))
        return cls(
            format_version=1,
            rule="rich",
            level=level,
            ar=ar.tolist(),
            weights=weights.tolist(),
            intercept=intercept,
        )

    def extractor(self) -> Extractor:
        return _extractor(self.level, np.array(self.ar))


def _standardiser(level: InControl) -> Scorer:
    """A one-sided Shewhart chart of single values is the standardised series."""
    return Shewhart(window=1, sides=1).completed_by(level).scorer()


def _extractor(level: InControl, ar: Floats) -> Extractor:
    standardise, extract = _standardiser(level), feature_extractor(ar)
    return lambda values: extract(standardise(values))


def _normal_autoregression(examples: Examples, level: InControl) -> Floats:
    """Least squares without an intercept, over the stretches that hold no changed value."""
    moments = np.zeros((AR_ORDER + 1, AR_ORDER + 1))
    for series, changed in zip(examples.series, examples.labels, strict=True):
        if len(series) > AR_ORDER:
            normal = np.where(changed, np.nan, _standardiser(level)(series).clip(-CLIP, CLIP))
            stretches = sliding_window_view(normal, AR_ORDER + 1)[:, ::-1]
            stretches = stretches[~np.isnan(stretches).any(axis=1)]
            moments += stretches.T @ stretches
    return np.linalg.lstsq(moments[1:, 1:], moments[1:, 0])[0].astype(float)
