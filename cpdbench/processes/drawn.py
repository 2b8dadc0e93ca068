"""Parameters that are drawn anew for each realisation: `{uniform: [low, high]}`."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import model_validator

from cpdbench.arrays import Floats
from cpdbench.errors import InputError, KeyPath
from cpdbench.parameters import BASE_FOLDER, Number, Parameters, paths_from
from cpdbench.processes.base import Process
from cpdbench.processes.build import build_fixed_process


class Range(Parameters):
    uniform: tuple[Number, Number]

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.uniform[0] > self.uniform[1]:
            raise InputError("should be [low, high]", "uniform")
        return self

    def draw(self, rng: np.random.Generator, whole: bool) -> float:
        low, high = self.uniform
        return int(rng.integers(int(low), int(high) + 1)) if whole else rng.uniform(low, high)


class DrawnProcess(Process):
    """A process entry with ranges in it. Each realisation gets a plain process of its own."""

    entry: dict[str, Any]
    ranges: tuple[tuple[KeyPath, Range, bool], ...]
    ends: tuple[Process, Process]
    folder: Path

    @classmethod
    def around(cls, entry: Mapping[str, Any], ranges: dict[KeyPath, Range]) -> Self:
        """Validates the entry at the lowest and highest ends, and with each end changed alone."""

        def at(ends: Sequence[int]) -> Process:
            values = [span.uniform[end] for span, end in zip(ranges.values(), ends, strict=True)]
            return build_fixed_process(_filled(entry, dict(zip(ranges, values, strict=True))))

        count = len(ranges)
        lowest, highest = at([0] * count), at([1] * count)
        for changed in range(count):
            at([int(place == changed) for place in range(count)])
        return cls(
            label=lowest.title,
            entry=_filled(entry, {}),
            ranges=tuple((key, ranges[key], _is_whole(lowest, key)) for key in sorted(ranges)),
            ends=(lowest, highest),
            folder=BASE_FOLDER.get(),
        )

    @property
    def varies(self) -> bool:
        return True

    def realise(self, rng: np.random.Generator) -> Process:
        values = {key: span.draw(rng, whole) for key, span, whole in self.ranges}
        with paths_from(self.folder):
            return build_fixed_process(_filled(self.entry, values))

    def draw(self, rng: np.random.Generator, runs: int, start: int, stop: int) -> Floats:
        return np.vstack([self.realise(rng).draw(rng, 1, start, stop) for _ in range(runs)])

    @property
    def extends(self) -> bool:
        return all(end.extends for end in self.ends)

    def identity(self) -> dict[str, Any]:
        return {"between": [end.identity() for end in self.ends]}


def find_ranges(value: Any, key: KeyPath = ()) -> Iterator[tuple[KeyPath, Range]]:
    if isinstance(value, Mapping) and set(value) == {"uniform"}:
        with InputError.within(*key):
            span = Range.parse(value)
        yield key, span
    elif key[-1:] != ("parameters",):
        for name, item in _children(value):
            yield from find_ranges(item, (*key, name))


def _children(value: Any) -> list[tuple[Any, Any]]:
    if isinstance(value, Mapping):
        return list(value.items())
    return list(enumerate(value)) if isinstance(value, list | tuple) else []


def _filled(value: Any, values: Mapping[KeyPath, float], key: KeyPath = ()) -> Any:
    if key in values:
        return values[key]
    if not (children := _children(value)):
        return value
    filled = {name: _filled(item, values, (*key, name)) for name, item in children}
    return filled if isinstance(value, Mapping) else list(filled.values())


def _is_whole(process: Process, key: KeyPath) -> bool:
    value: Any = process
    for part in key:
        value = value[part] if isinstance(part, int) else getattr(value, part, None)
        if value is None:
            return False
    return isinstance(value, int)
