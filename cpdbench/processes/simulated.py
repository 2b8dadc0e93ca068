"""Scenarios that are drawn from processes."""

from collections.abc import Mapping
from itertools import accumulate
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from cpdbench import limits
from cpdbench.errors import InputError
from cpdbench.parameters import Count, Parameters, parse_number
from cpdbench.processes.base import Process, Regime, draw_series
from cpdbench.processes.build import AnyProcess, build_process
from cpdbench.processes.drawn import Range
from cpdbench.processes.sample import Sample, Scenario, Shape

UNTIL_ALARM = "until_alarm"
Length = Annotated[Count, Field(le=limits.LENGTH)]


def _steps(given: Any, least: int = 0) -> int:
    number = parse_number(given)
    if not isinstance(number, int | float | np.integer) or number % 1 or number < least:
        raise InputError(f"should be a whole number of at least {least}, not {given!r}")
    if number > limits.LENGTH:
        raise InputError(f"{number:,.0f} is over the limit of {limits.LENGTH:,} values")
    return int(number)


def _time(given: Any) -> int | Range:
    if not isinstance(given, Mapping):
        return _steps(given)
    span = Range.parse(given)
    for end in span.uniform:
        _steps(end)
    return span


def _length(given: Any) -> int | str:
    if isinstance(given, str) and given[:1].isalpha() and given != UNTIL_ALARM:
        raise InputError(f"should be a number or '{UNTIL_ALARM}', not {given!r}")
    return given if given == UNTIL_ALARM else _steps(given, least=1)


def _ends(time: int | Range) -> tuple[int, ...]:
    return tuple(map(int, time.uniform)) if isinstance(time, Range) else (time, time)


Time = Annotated[Any, PlainValidator(_time)]


class Segment(Parameters):
    length: Time
    process: Process


def _segment(given: Any) -> Segment:
    """A process entry with a `length` among its keys."""
    if not isinstance(given, Mapping) or "length" not in given:
        raise InputError("a segment is a process with a length: {length: 100, process: normal}")
    entry = {key: value for key, value in given.items() if key != "length"}
    nested = set(entry) == {"process"} and isinstance(entry["process"], Mapping)
    with InputError.within(*["process"] * nested):
        process = build_process(entry["process"] if nested else entry)
    segment = Segment.parse({"length": given["length"], "process": process})
    if _ends(segment.length)[0] < 1:
        raise InputError("should be at least 1", "length")
    return segment


class Simulated(Scenario):
    sibling_keys = ("name", "runs", "data")

    length: Annotated[Any, PlainValidator(_length)] = None
    """The number of values, or until_alarm."""
    max_length: Length = 1_000_000
    """Where a run of length until_alarm is cut."""
    before: AnyProcess | None = None
    after: AnyProcess | None = None
    change_at: Time = None
    """The first index of `after`."""
    duration: Time = None
    """How long `after` lasts, if `before` returns."""
    segments: tuple[Annotated[Segment, BeforeValidator(_segment)], ...] = ()
    """Several regimes, each a process with a length."""

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, given: Any) -> Any:
        """So that a sweep can include no change: `after: [null, ...]`."""
        if not isinstance(given, Mapping):
            return given
        dropped = ("change_at", "duration") if given.get("after", ...) is None else ()
        return {k: v for k, v in given.items() if v is not None and k not in dropped}

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.segments:
            self._check_segments()
            return self
        for key in ("length", "before"):
            if getattr(self, key) is None:
                raise InputError("is required, unless the scenario has segments or data", key)
        if "max_length" in self.model_fields_set and self.fixed_length is not None:
            raise InputError(f"goes with length: {UNTIL_ALARM} only", "max_length")
        if self.after is not None:
            self._check_change()
        elif timing := {"change_at", "duration"} & self.model_fields_set:
            raise InputError("needs `after`, the process that the series changes to", min(timing))
        return self

    def _check_change(self) -> None:
        if self.change_at is None:
            raise InputError("is required with `after`", "change_at")
        latest, length = _ends(self.change_at)[1], self.longest
        if latest >= length:
            reason = f"{latest} is past the end: {length} values have the indices 0 to {length - 1}"
            raise InputError(reason, "change_at")
        if self.duration is None:
            return
        if self.fixed_length is None:
            raise InputError("a transient change needs a fixed length", "duration")
        shortest, longest = _ends(self.duration)
        if shortest < 1 or latest + longest > length:
            raise InputError(
                f"should be from 1 to {length - latest}, to fit the series", "duration"
            )

    def _check_segments(self) -> None:
        if others := self.model_fields_set - {"segments", "length"}:
            raise InputError("does not go with segments", min(others))
        if len(self.segments) < 2:
            raise InputError("needs at least two; for no change, use `before`", "segments")
        *earlier, (shortest, longest) = [_ends(segment.length) for segment in self.segments]
        most = sum(ends[1] for ends in earlier) + longest
        if most > limits.LENGTH:
            raise InputError(f"{most:,} values are over the limit of {limits.LENGTH:,}", "segments")
        if shortest != longest:
            reason = "cannot be drawn: the last segment takes up what the others leave"
            raise InputError(reason, ("segments", len(earlier), "length"))
        if self.length not in (None, most):
            raise InputError(f"the segments add up to {most}, not {self.length}", "length")

    @property
    def shape(self) -> Shape:
        if self.segments:
            return "segments"
        if self.after is None:
            return "quiet"
        return "change" if self.duration is None else "transient"

    @property
    def fixed_length(self) -> int | None:
        if self.segments:
            return sum(_ends(segment.length)[1] for segment in self.segments)
        return None if self.length == UNTIL_ALARM else self.length

    @property
    def longest(self) -> int:
        return self.fixed_length or self.max_length

    @property
    def labelled(self) -> bool:
        return self.after is not None and self.fixed_length is not None

    @property
    def processes(self) -> list[Process]:
        """The first is the scenario's change-free law."""
        if self.segments:
            return [segment.process for segment in self.segments]
        return [process for process in (self.before, self.after) if process is not None]

    @property
    def latest_change(self) -> int:
        return 0 if self.change_at is None else _ends(self.change_at)[1]

    def draw(self, rng: np.random.Generator, runs: int, length: int | None = None) -> Sample:
        length = length or self.longest
        processes = self.processes
        times = [segment.length for segment in self.segments[:-1]] or [
            time for time in (self.change_at, self.duration) if time is not None
        ]
        if any(isinstance(time, Range) for time in times) or any(p.varies for p in processes):
            drawn = [_draw(rng, 1, processes, times, length) for _ in range(runs)]
            values, changes = zip(*drawn, strict=True)
            return Sample(np.vstack(values), np.vstack(changes))
        return Sample(*_draw(rng, runs, processes, times, length))


def _draw(
    rng: np.random.Generator, runs: int, processes: list[Process], times: list[Any], length: int
) -> tuple[np.ndarray, np.ndarray]:
    """`times` are the lengths of all regimes but the last; `processes` repeat if they run out."""
    spans = [int(t.draw(rng, whole=True)) if isinstance(t, Range) else t for t in times]
    changes = list(accumulate(spans))
    realised = [process.realise(rng) for process in processes]
    edges = [0, *changes, length]
    regimes = [
        Regime(realised[place % len(realised)], edges[place], edges[place + 1])
        for place in range(len(edges) - 1)
    ]
    return draw_series(rng, runs, regimes), np.array([changes], dtype=np.int64).repeat(runs, 0)
