"""A user's detector: a function that returns change points, or a class. See docs/plugins.md."""

import inspect
import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np
from pydantic import Field

from cpdbench.arrays import Floats, Indices
from cpdbench.detectors.base import Method, OfflineMethod, OnlineMethod, Scorer
from cpdbench.detectors.bisection import critical_value
from cpdbench.detectors.crossing import under_alarm
from cpdbench.detectors.events import Detection, FirstEvents
from cpdbench.detectors.streams import Stream
from cpdbench.errors import InputError, RunError
from cpdbench.user_code import UserCode, arguments_of, check_call


class Plugin(Method):
    """Knows how to call the user's code. Its subclasses give the result a meaning."""

    code: UserCode
    parameters: dict[str, Any] = Field(default_factory=dict)

    def identity(self) -> dict[str, Any]:
        code = [self.code.fingerprint, self.code.name]
        return {"@": f"plugin {self.revision}", "code": code, "parameters": self.parameters}

    @property
    def kind(self) -> str:  # type: ignore[override]
        return self.code.reference

    @property
    def alarms_below(self) -> bool:
        return bool(getattr(self.code.load(), "alarms_below", False))

    @property
    def has_statistic(self) -> bool:
        return hasattr(self.code.load(), "statistic")

    @property
    def tunable(self) -> bool:
        return self.has_statistic or any(self._threshold_arguments)

    @cached_property
    def _threshold_arguments(self) -> list[inspect.Parameter | None]:
        """That of the function or constructor, and that of `detect`."""
        target = self.code.load()
        detect = getattr(target, "detect", None)
        return [arguments_of(f).get("threshold") if f else None for f in (target, detect)]

    @property
    def _own_default(self) -> float | None:
        defaults = [argument.default for argument in self._threshold_arguments if argument]
        defaults.append(getattr(self.code.load(), "threshold", None))
        return next((float(d) for d in defaults if isinstance(d, int | float)), None)

    def default_threshold(self, length: int | None) -> float:
        if self.tunable and self._own_default is None:
            raise InputError(f"{self.kind} has no default threshold; give threshold, alpha or arl")
        return self._own_default if self._own_default is not None and self.tunable else math.nan

    def statistic(self, block: Floats) -> Floats:
        if not self.has_statistic:
            return np.full(block.shape, np.nan)
        with self.code.blamed():
            if getattr(self.code.load(), "vectorised", False):
                returned = self._instance().statistic(block.copy())
            else:
                returned = [self._instance().statistic(series.copy()) for series in block]
            paths = np.array(returned, dtype=float)
        if paths.shape != block.shape:
            shapes = f"the shape {paths.shape[1:]} for {block.shape[1]} values"
            raise RunError(f"{self.kind}: statistic must give one number a value, not {shapes}")
        return paths

    def _instance(self, threshold: float | None = None) -> Any:
        """A fresh one for each series, so that none can carry state to the next."""
        threshold = (self._own_default or 1.0) if threshold is None else threshold
        extra = {"threshold": threshold} if self._threshold_arguments[0] else {}
        return self.code.load()(**self.parameters, **extra)

    def _events(self, series: Floats, threshold: float) -> Detection:
        """What the function, or the class's `detect`, reports."""
        target, (in_call, in_detect) = self.code.load(), self._threshold_arguments
        level = {"threshold": float(threshold)}
        with self.code.blamed():
            if inspect.isclass(target):
                detect = self._instance(threshold).detect
                returned = detect(series.copy(), **(level if in_detect else {}))
            else:
                returned = target(series.copy(), **self.parameters, **(level if in_call else {}))
            returned = list(returned) if inspect.isgenerator(returned) else returned
        points = self._indices(getattr(returned, "change_points", returned), len(series))
        alarms = self._indices(getattr(returned, "alarms", points), len(series))
        if len(alarms) != len(points):
            raise RunError(f"{self.kind} returned {len(alarms)} alarms for {len(points)} points")
        return Detection.of(sorted(set(zip(alarms, points, strict=True))))

    def _indices(self, returned: Any, length: int) -> list[int]:
        found = np.ravel([] if returned is None else returned)
        usable = found.dtype.kind in "iuf" and ((found >= 0) & (found <= length)).all()
        if not usable or (found % 1).any():
            raise RunError(
                f"{self.kind} must return change points, whole numbers from 0 to {length}, "
                f"and returned {returned!r:.100}"
            )
        return found.astype(int).tolist()

    @property
    def searches_critical_values(self) -> bool:
        return not self.has_statistic

    def critical_values(self, block: Floats) -> Floats:
        if self.has_statistic:
            return super().critical_values(block)
        return np.array([self._search(series) for series in block])

    def _search(self, series: Floats) -> float:
        start = 1.0 if self._own_default is None else self._own_default
        return critical_value(lambda h: bool(self.detect(series, h)), start, self.alarms_below)


class OfflinePlugin(Plugin, OfflineMethod):
    def change_points(self, series: Floats, threshold: float) -> Indices:
        if _reports_events(self.code.load()):
            points = np.unique(self._events(series, threshold).change_points).astype(np.int64)
            # Some libraries end their list with the length of the series.
            return points[(points > 0) & (points < len(series))]
        path = self.statistic(series[None])[0]
        alarmed = np.flatnonzero(under_alarm(path, threshold, self.alarms_below))
        strongest = alarmed[np.argsort(path[alarmed] * (1 if self.alarms_below else -1))[:1]]
        return np.maximum(strongest, 1)


class OnlinePlugin(Plugin, OnlineMethod):
    """The user's code takes whole series, so a stream shows it all the values so far."""

    def scorer(self) -> Scorer:
        history = np.empty(0)

        def score(values: Floats) -> Floats:
            nonlocal history
            history = np.concatenate([history, values])
            return self.statistic(history[None])[0, -len(values) :] if len(values) else values

        return score

    def detect(self, series: Floats, threshold: float) -> Detection:
        if not _reports_events(self.code.load()):
            return super().detect(series, threshold)
        return Detection.of(e for e in self._events(series, threshold) if e.alarm < len(series))

    def stream(self, threshold: float) -> Stream:
        if _reports_events(self.code.load()):
            return _RepeatingStream(self, threshold)
        return super().stream(threshold)

    def first_events(self, block: Floats, thresholds: Floats) -> FirstEvents:
        owner = Method if _reports_events(self.code.load()) else OnlineMethod
        return owner.first_events(self, block, thresholds)


class _RepeatingStream(Stream):
    def __init__(self, method: Method, threshold: float) -> None:
        self._method = method
        self._threshold = threshold
        self._history = np.empty(0)

    def update(self, values: Floats) -> Detection:
        if not len(values):
            return Detection()
        seen, self._history = len(self._history), np.concatenate([self._history, values])
        found = self._method.detect(self._history, self._threshold)
        return Detection.of(event for event in found if event.alarm >= seen)


def _reports_events(target: Any) -> bool:
    return not inspect.isclass(target) or hasattr(target, "detect")


def build_plugin(reference: str, entry: Mapping[str, Any]) -> Plugin:
    for key in entry:
        if key != "parameters":
            raise InputError("is unknown; a plug-in's own arguments go under `parameters`", key)
    with InputError.within("method"):
        code = UserCode.find(reference)
        target = code.load()
        is_class = inspect.isclass(target)
        if is_class and not (hasattr(target, "statistic") or hasattr(target, "detect")):
            raise InputError(f"the class {code.name} needs a `statistic` or a `detect` method")
    online = getattr(target, "online", is_class and hasattr(target, "statistic"))
    kind = OnlinePlugin if online else OfflinePlugin
    plugin = kind.parse({"code": code, "parameters": entry.get("parameters") or {}})
    if "threshold" in plugin.parameters:
        raise InputError("goes beside `method`, not under it", ("parameters", "threshold"))
    level = {"threshold": None} if "threshold" in arguments_of(target) else {}
    check_call(target, 0 if is_class else 1, plugin.parameters | level)
    return plugin
