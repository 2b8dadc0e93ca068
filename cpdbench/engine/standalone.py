"""A detector outside any study: a method, its level, and checks on the user's values."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.base import Method, OnlineMethod
from cpdbench.detectors.build import build_method
from cpdbench.detectors.checks import as_floats, refuse_gaps
from cpdbench.detectors.events import Detection
from cpdbench.detectors.gaps import GapMap
from cpdbench.detectors.levels import check_level
from cpdbench.detectors.streams import Stream
from cpdbench.errors import InputError
from cpdbench.level import Level


class Detector:
    """What `cpdbench.detector` returns. It keeps nothing from one series to the next."""

    def __init__(self, method: Method, level: Level, skip_gaps: bool = False) -> None:
        check_level(method, level)
        self._method = method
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
        block = np.atleast_2d(values)
        paths = np.full(block.shape, np.nan) if self._skip_gaps or not len(block) else None
        if paths is None:
            refuse_gaps(values)
            return self._method.statistic(block).reshape(values.shape)
        for path, series in zip(paths, block, strict=True):
            kept = _Gate(self._method, skip_gaps=True).admit(series)
            self._method.check_length(len(kept))
            rows = slice(None) if self._method.accepts_gaps else np.isfinite(series)
            path[rows] = self._method.statistic(kept[None])[0]
        return paths.reshape(values.shape)

    def detect(self, x: Any) -> Detection:
        """The change points and alarms of one series, with restarts."""
        gate = _Gate(self._method, self._skip_gaps)
        series = gate.admit(x)
        self._method.check_length(len(series))
        return gate.gaps.restore(self._method.detect(series, self.threshold_for(len(series))))

    def stream(self) -> Stream:
        """An object whose `update(values)` returns the events that those values complete."""
        if not isinstance(self._method, OnlineMethod):
            raise InputError(
                f"{self._method.kind} is offline: it needs the whole series. "
                "Use detect, or give it scrub: {length, step}"
            )
        stream = self._method.stream(self.threshold_for(None))
        return _GatedStream(stream, _Gate(self._method, self._skip_gaps))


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


class _Gate:
    """Lets one series' values through to a method, chunk by chunk."""

    def __init__(self, method: Method, skip_gaps: bool) -> None:
        self.gaps = GapMap()
        self._method = method
        self._skip_gaps = skip_gaps
        self._seen = 0

    def admit(self, x: Any) -> Floats:
        values = np.atleast_1d(as_floats(x))
        if values.ndim == 2 and values.shape[1] == 1:
            values = values[:, 0]
        if values.ndim != 1:
            raise InputError(f"expected one series of shape (n,), not {values.shape}")
        if not self._skip_gaps:
            refuse_gaps(values, self._seen)
            self._seen += len(values)
            return values
        if self._method.accepts_gaps:
            return np.where(np.isfinite(values), values, np.nan)
        return self.gaps.close(values)


class _GatedStream(Stream):
    def __init__(self, stream: Stream, gate: _Gate) -> None:
        self._stream = stream
        self._gate = gate

    def update(self, values: Any) -> Detection:
        return self._gate.gaps.restore(self._stream.update(self._gate.admit(values)))

    def finish(self) -> Detection:
        return self._gate.gaps.restore(self._stream.finish())
