"""A real series with its annotations, as a scenario that always draws the same."""

import hashlib
from typing import Any, Self

import numpy as np

from cpdbench.processes.sample import Sample, Scenario, Shape


class Recorded(Scenario):
    name: str
    values: np.ndarray
    #: Each annotator's change points.
    annotations: tuple[tuple[int, ...], ...]
    changed: np.ndarray | None = None
    #: The index in the user's file of the first value.
    offset: int = 0

    @property
    def shape(self) -> Shape:
        return "data"

    @property
    def fixed_length(self) -> int:
        return len(self.values)

    @property
    def longest(self) -> int:
        return len(self.values)

    @property
    def labelled(self) -> bool:
        return self.changed is not None

    def draw(self, rng: np.random.Generator, runs: int) -> Sample:
        flips = np.empty(0) if self.changed is None else np.diff(self.changed, prepend=False)
        return Sample(np.array([self.values], dtype=float), np.flatnonzero(flips)[None])

    def between(self, start: int, stop: int) -> Self:
        inside = [[at - start for at in marks if start < at < stop] for marks in self.annotations]
        return type(self)(
            name=self.name,
            values=self.values[start:stop],
            annotations=tuple(map(tuple, inside)),
            changed=None if self.changed is None else self.changed[start:stop],
            offset=self.offset + start,
        )

    def identity(self) -> dict[str, Any]:
        arrays = [array.tobytes() for array in (self.values, self.changed) if array is not None]
        content = hashlib.sha256(b"".join(arrays)).hexdigest()
        return {"content": content, "annotations": self.annotations}
