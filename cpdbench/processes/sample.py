"""What a scenario is, and what it draws."""

from abc import abstractmethod
from dataclasses import dataclass, field
from typing import Any, Literal, Self

import numpy as np

from cpdbench.arrays import Flags, Floats, Indices
from cpdbench.parameters import Parameters

Shape = Literal["quiet", "change", "transient", "segments", "data"]


@dataclass(frozen=True)
class Sample:
    """A block of series, (runs, n), and the true change points of each, (runs, changes)."""

    values: Floats
    changes: Indices
    #: For those who read the sample to share a costly result.
    latest: dict[str, Any] = field(default_factory=dict, compare=False)

    def __len__(self) -> int:
        return len(self.values)

    def rows(self, start: int, stop: int) -> Self:
        return type(self)(self.values[start:stop], self.changes[start:stop])

    @property
    def changed(self) -> Flags:
        """Where the series are away from their first regime, taking changes as on, off, on..."""
        flips = np.zeros((len(self.values), self.values.shape[1] + 1), dtype=bool)
        np.put_along_axis(flips, self.changes, True, axis=1)
        return np.logical_xor.accumulate(flips[:, :-1], axis=1)


class Scenario(Parameters):
    @property
    @abstractmethod
    def shape(self) -> Shape: ...

    @property
    @abstractmethod
    def fixed_length(self) -> int | None:
        """None where a series goes on until the alarm."""

    @property
    @abstractmethod
    def longest(self) -> int:
        """The fixed length, or else where a series is cut."""

    @property
    @abstractmethod
    def labelled(self) -> bool:
        """Whether `Sample.changed` marks the faults in its series."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, runs: int) -> Sample: ...
