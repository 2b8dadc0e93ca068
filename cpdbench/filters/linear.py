"""What the filters share that forecast a value as a weighted sum of the latest ones."""

from abc import abstractmethod
from typing import NamedTuple, Self

import numpy as np
from pydantic import model_validator

from cpdbench.arrays import Floats
from cpdbench.compiled import VECTOR_MATH, kernel
from cpdbench.errors import InputError
from cpdbench.filters.base import Filter, Forecaster
from cpdbench.filters.sample import Sample
from cpdbench.signal.windows import LONGEST_WINDOW

#: A value this many sd from its forecast is judged, but later forecasts take it for a gap.
OUTLIER = 8.0
#: Up to so many gaps or outliers in a row are replaced by their forecasts.
BRIDGE = 3
#: The fewest forecast errors from which an sd is estimated.
FEWEST_ERRORS = 10


class Predictor(NamedTuple):
    """The forecast is centre + weights @ (latest - centre) + carry * (last forecast - centre)."""

    #: The oldest value's comes first.
    weights: Floats
    centre: float
    carry: float = 0.0


class LinearFilter(Filter):
    @abstractmethod
    def predictor(self, values: Floats) -> Predictor:
        """Fitted to these values, which may have gaps."""

    @property
    @abstractmethod
    def settling(self) -> int:
        """How many values it takes, at the start or after a long gap, until forecasts are sound."""

    @property
    def refit_every(self) -> int | None:
        """After so many values the predictor is fitted again, to the latest `learn` of them."""
        return None

    @property
    def fitted_weights(self) -> int:
        """How many free weights are fitted to the sample, and so flatter its errors."""
        return 0

    @model_validator(mode="after")
    def _enough_to_learn(self) -> Self:
        if self.warm_up < self.least_learn:
            raise InputError(
                f"{self.kind} needs at least {self.least_learn} values to learn from with these "
                f"settings, not {self.warm_up}",
                "learn",
            )
        return self

    @property
    def least_learn(self) -> int:
        return self.settling + FEWEST_ERRORS

    def default_window(self, wanted: int, shortest: int) -> int:
        longest = min(self.learn // 2, LONGEST_WINDOW) if self.learn else LONGEST_WINDOW
        return max(min(wanted, longest), shortest)

    def learned(self, sample: Sample) -> Forecaster:
        return LinearModel(self, sample, self.predictor(sample.values))


def interpolated(values: Floats) -> Floats:
    present = np.flatnonzero(~np.isnan(values))
    return np.interp(np.arange(len(values)), present, values[present])


class LinearModel:
    """Unless `error_sd` is given, it is that of the forecasts within the sample."""

    def __init__(
        self,
        settings: LinearFilter,
        sample: Sample,
        predictor: Predictor,
        error_sd: float | None = None,
    ) -> None:
        self._settings = settings
        self._predictor = predictor
        kept = settings.warm_up if settings.refit_every else len(predictor.weights)
        self._history = np.full(kept, predictor.centre)
        self._state = np.array([predictor.centre, 0, 0, settings.settling])
        self._since_fit = 0
        self._sd = np.inf
        forecast, sd = self._follow(sample.values)
        errors = (sample.values - forecast)[~np.isnan(sd + sample.values)]
        if len(errors) < FEWEST_ERRORS // 2:
            raise InputError(
                f"gaps leave the {settings.kind} filter only {len(errors)} errors to learn from: "
                f"after more than {BRIDGE} in a row it needs {settings.settling} values to settle. "
                "Raise `learn`, or shorten its window"
            )
        size, free = settings.warm_up, settings.fitted_weights
        variance = np.mean(errors**2) * (size + free) / (size - free)
        self._sd = error_sd or max(float(np.sqrt(variance)), sample.least_sd)

    def __call__(self, values: Floats) -> tuple[Floats, Floats]:
        every = self._settings.refit_every
        if every is None:
            return self._follow(values)
        parts = []
        for piece in np.split(values, range(every - self._since_fit, len(values) + 1, every)):
            parts.append(self._follow(piece))
            self._since_fit += len(piece)
            if self._since_fit == every:
                self._predictor, self._since_fit = self._settings.predictor(self._history), 0
        forecast, sd = np.hstack(parts)
        return forecast, sd

    def _follow(self, values: Floats) -> tuple[Floats, Floats]:
        joined = np.concatenate([self._history, values])
        result = _follow(
            joined, len(values), *self._predictor, self._sd, self._settings.settling, self._state
        )
        self._history = joined[len(values) :].copy()
        return result


@kernel()
def _follow(
    joined: Floats,
    count: int,
    weights: Floats,
    centre: float,
    carry: float,
    error_sd: float,
    settling: int,
    state: Floats,
) -> tuple[Floats, Floats]:
    """Forecast the last `count` of `joined`, and mend its gaps and outliers in place."""
    forecast, sd = np.empty(count), np.empty(count)
    expected, gaps, outliers, unsettled = state[0], int(state[1]), int(state[2]), int(state[3])
    for step in range(count):
        t = len(joined) - count + step
        latest = joined[t - len(weights) : t]
        expected = centre + _weighted(latest, weights, centre) + carry * (expected - centre)
        forecast[step], sd[step] = (np.nan, np.nan) if unsettled else (expected, error_sd)
        if np.isnan(joined[t]):
            gaps += 1
            if gaps > BRIDGE:
                unsettled = settling
            joined[t] = joined[t - 1] if unsettled else expected
            continue
        wild = not unsettled and abs(joined[t] - expected) > OUTLIER * error_sd
        gaps, outliers, unsettled = 0, outliers + 1 if wild else 0, max(unsettled - 1, 0)
        if wild and outliers <= BRIDGE:
            joined[t] = expected
    state[0], state[1], state[2], state[3] = expected, gaps, outliers, unsettled
    return forecast, sd


@kernel(fastmath=VECTOR_MATH)
def _weighted(values: Floats, weights: Floats, centre: float) -> float:
    total = 0.0
    for lag in range(len(weights)):
        total += weights[lag] * (values[lag] - centre)
    return total
