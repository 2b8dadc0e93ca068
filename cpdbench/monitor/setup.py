"""From `--method` and `--set` to a detector, and what to tell the user about it."""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import pydantic

from cpdbench.config.reading import parse_value
from cpdbench.detectors.base import Method
from cpdbench.detectors.levels import check_level
from cpdbench.engine.standalone import Detector, own_threshold, parse_detector
from cpdbench.errors import InputError
from cpdbench.level import Level

_WRAPPERS = ("filter", "scrub")


@dataclass(frozen=True)
class Choice:
    """The detector that the user asked for, before any series is seen."""

    entry: dict[str, Any]
    method: Method
    level: Level

    @classmethod
    def parse(cls, name: str | None, settings: Sequence[str], *, live: bool) -> Self:
        entry = parse_settings(settings)
        if name is not None and entry.setdefault("method", name) != name:
            raise InputError("the method is given twice, by --method and by --set")
        by_default = "method" not in entry
        entry = {**_default(entry, live), **entry}
        try:
            method, level = parse_detector(entry)
            check_level(method, level)
        except InputError as error:
            if not by_default or (error.key and error.key[0] in _WRAPPERS):
                raise
            raise InputError(
                f"{error}\nWithout --method, the detector is {entry['method']}. "
                "Name another, such as --method pelt or --method cusum; `cpdbench list` has all"
            ) from None
        return cls(entry, method, level)

    def set_up(self, length: int | None) -> "Setup":
        """For series of this length, or for an endless stream."""
        method = self.method.for_unknown_data(length)
        if length is not None:
            method.check_length(length)
        return Setup(self, method, own_threshold(method, self.level, length), length)


@dataclass(frozen=True)
class Setup:
    """A method fitted to the length of the data, and its threshold (NaN if it takes none)."""

    choice: Choice
    method: Method
    threshold: float
    length: int | None

    def detector(self) -> Detector:
        """It passes over NaN: gaps that may not be skipped are refused on reading."""
        level = Level.model_construct(threshold=self.threshold) if self.method.tunable else Level()
        return Detector(self.method, level, skip_gaps=True)

    @property
    def name(self) -> str:
        return str(self.choice.entry["method"])

    @property
    def parameters(self) -> dict[str, Any]:
        """Those that the user gave, and those that were chosen for this data."""
        given = {
            key: value
            for key, value in self.choice.entry.items()
            if key != "method" and key not in Level.model_fields
        }
        return _merged(given, _changes(self.choice.method, self.method))

    def facts(self) -> dict[str, Any]:
        level = self.choice.level
        facts = {"method": self.name, "parameters": self.parameters, "online": self.method.online}
        facts["threshold"] = self.threshold if math.isfinite(self.threshold) else None
        if level.calibrated:
            facts |= {"alpha": level.alpha, "arl": level.arl, "null": self.method.null_name}
        return facts

    def lines(self) -> list[str]:
        lines = [f"method: {self.name}"]
        if parameters := self.parameters:
            lines[0] += f" ({_spell(parameters)[1:-1]})"
        if not math.isnan(self.threshold):
            lines.append(f"threshold: {self.threshold:.4g}{self._origin()}")
        return lines

    def _origin(self) -> str:
        level, null = self.choice.level, self.method.null_name
        if level.alpha is not None:
            return (
                f", for alpha {level.alpha:g}: the chance of any false alarm "
                f"in {self.length:,} values of {null}"
            )
        if level.arl is not None:
            return f", for arl {level.arl:g}: the mean run to a false alarm in {null}"
        return " (the default)" if level.threshold is None else ""


def parse_settings(settings: Sequence[str]) -> dict[str, Any]:
    """KEY=VALUE pairs as a detector's entry in a config. A dotted key reaches into a mapping."""
    entry: dict[str, Any] = {}
    for setting in settings:
        path, equals, text = setting.partition("=")
        keys = [key.strip() for key in path.split(".")]
        if not equals or not all(keys):
            raise InputError(f"--set takes KEY=VALUE, such as alpha=0.01, not {setting!r}")
        try:
            value = parse_value(text)
        except InputError as error:
            raise InputError(error.reason, (*keys, *error.key)) from None
        if value is None and not text.strip():
            raise InputError("needs a value after the =", tuple(keys))
        for key in reversed(keys):
            value = {key: value}
        entry = _merged(entry, value)
    return entry


def _merged(first: Any, second: Any) -> Any:
    """`second` wins. Beside a mapping, a bare name stands for {method: name}."""
    if not (isinstance(first, dict) or isinstance(second, dict)):
        return second
    first, second = (
        {"method": part} if isinstance(part, str) else part for part in (first, second)
    )
    if not (isinstance(first, dict) and isinstance(second, dict)):
        return second
    return {**first, **{key: _merged(first.get(key), value) for key, value in second.items()}}


def _default(entry: dict[str, Any], live: bool) -> dict[str, Any]:
    if "method" in entry:
        return {}
    if "trained" in entry:
        return {"method": "ensemble"}
    return {"method": "bocpd", "model": "general"} if live else {"method": "auto"}


def _changes(before: Any, after: Any) -> dict[str, Any]:
    """The parameters that differ. Those of a wrapper's `inner` method count as its own."""
    changes: dict[str, Any] = {}
    for key, value in after:
        earlier = getattr(before, key, None)
        if isinstance(value, pydantic.BaseModel) and type(earlier) is type(value):
            within = _changes(earlier, value)
            changes |= within if key == "inner" or not within else {key: within}
        elif isinstance(value, int | float | str) and value != earlier:
            changes[key] = value
    return changes


def _spell(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_spell(part)}" for key, part in value.items()) + "}"
    return value if isinstance(value, str) else json.dumps(value, default=str)
