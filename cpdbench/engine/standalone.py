"""A detector outside any study: a method, its level, and checks on the user's values."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.base import Method, OnlineMethod
from cpdbench.detectors.build import build_method
from cpdbench.detectors.events import Detection
from cpdbench.detectors.levels import check_level
from cpdbench.detectors.skipping import GapSkippingStream, SkippingGaps, rows_seen
from cpdbench.detectors.streams import Stream
from cpdbench.errors import InputError
from cpdbench.level import Level
from cpdbench.values import as_floats, refuse_gaps


class Detector:
    """What `cpdbench.detector` returns. It keeps nothing from one series to the next."""

    def __init__(self, method: Method, level: Level, skip_gaps: bool = False) -> None:
        check_level(method, level)
        self._method = method.for_endless_series() if level.arl else method
        self._level = level
        self._skip_gaps = skip_gaps
        self._thresholds: dict[int | None, float] = {}

    def __repr__(self) -> str:
        level = "".join(f", {key}={value:g}" for key, value in self._level if value is not None)
        return f"Detector({self._method!r}{level})"

    def threshold_for(self, length: int | None = None) -> float:
        """The threshold used on series of this length, or on an endless stream."""
        if length not in self._thresholds:
            self._thresholds[length] = own_threshold(self._method, self._level, length)
        return self._thresholds[length]

    def statistic(self, x: Any) -> Floats:
        """`x` is (n,) or (runs, n); the same shape out, NaN where undefined, no restarts."""
        values = as_floats(x)
        if values.ndim not in (1, 2):
            raise InputError(f"expected the shape (n,) or (runs, n), not {values.shape}")
        self._method.check_length(values.shape[-1])
        if not self._skip_gaps:
            refuse_gaps(values)
        if values.size == 0:
            return np.empty(values.shape)
        return self._taking(values).statistic(np.atleast_2d(values)).reshape(values.shape)

    def detect(self, x: Any) -> Detection:
        """The change points and alarms of one series, with restarts."""
        series = _one_series(x)
        length = len(series)
        if self._skip_gaps:
            length = int(np.count_nonzero(rows_seen(self._method, series)))
        elif not self._method.refuses_gaps_itself:
            refuse_gaps(series)
        self._method.check_length(length)
        return self._taking(series).detect(series, self.threshold_for(length))

    def stream(self) -> Stream:
        """An object whose `update(values)` returns the events that those values complete."""
        if not isinstance(self._method, OnlineMethod):
            raise InputError(
                f"{self._method.kind} is offline: it needs the whole series. "
                "Use detect, or give it scrub: {length, step}"
            )
        threshold = self.threshold_for(None)
        if self._skip_gaps:
            return _CheckedStream(GapSkippingStream(self._method, threshold), skip_gaps=True)
        return _CheckedStream(self._method.stream(threshold), skip_gaps=False)

    def _taking(self, values: Floats) -> Method:
        return SkippingGaps.where_needed(self._method, values) if self._skip_gaps else self._method


def parse_detector(entry: Mapping[str, Any]) -> tuple[Method, Level]:
    """Split a user's keywords into the method and its level."""
    level = Level.parse({key: entry[key] for key in Level.model_fields if key in entry})
    method = build_method({key: entry[key] for key in entry if key not in Level.model_fields})
    if method.needs_training:
        raise InputError(
            f"{method.kind} must be trained first: run it in a study, "
            "then give the stored model's file as `trained`"
        )
    return method, level


def own_threshold(method: Method, level: Level, length: int | None) -> float:
    """The threshold where there is no scenario: a level refers to the method's own null."""
    if level.threshold is not None:
        return level.threshold
    if not level.calibrated:
        return method.default_threshold(length)
    if level.alpha is not None:
        if length is None:
            raise InputError(
                "an endless stream alarms sooner or later, so it takes arl or threshold", "alpha"
            )
        if (known := method.null_threshold(level.alpha, length)) is not None:
            return known
    from cpdbench.engine.own_null import simulated_threshold

    return simulated_threshold(method, level, length)


def _one_series(x: Any) -> Floats:
    values = np.atleast_1d(as_floats(x))
    if values.ndim == 2 and values.shape[1] == 1:
        return values[:, 0]
    if values.ndim != 1:
        raise InputError(f"expected one series of shape (n,), not {values.shape}")
    return values


class _CheckedStream(Stream):
    def __init__(self, stream: Stream, skip_gaps: bool) -> None:
        self._stream = stream
        self._skip_gaps = skip_gaps
        self._seen = 0

    def update(self, values: Any) -> Detection:
        chunk = _one_series(values)
        if not self._skip_gaps:
            refuse_gaps(chunk, self._seen)
        self._seen += len(chunk)
        return self._stream.update(chunk)

    def finish(self) -> Detection:
        return self._stream.finish()
