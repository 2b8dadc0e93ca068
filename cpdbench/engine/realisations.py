"""Random streams that derive from content, never from order, worker or detector."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, Self

import numpy as np

from cpdbench.arrays import Indices
from cpdbench.parameters import digest
from cpdbench.processes.sample import Sample, Scenario
from cpdbench.processes.simulated import Simulated

#: Each purpose has realisations of its own.
Purpose = Literal["evaluation", "calibration", "training"]

# A batch shares one generator and is drawn whole. Changing these changes every result.
_BATCH_VALUES = 2**16
_BATCH_SIZES = (1000, 500, 200, 100, 50, 20, 10, 5, 2, 1)
_OPEN_BATCH = 100


@dataclass(frozen=True)
class OpenSample:
    """Series that go on as long as needed. Each has a generator state of its own."""

    scenario: Simulated
    states: np.ndarray

    def __len__(self) -> int:
        return len(self.states)

    def rows(self, start: int, stop: int) -> Self:
        return type(self)(self.scenario, self.states[start:stop])

    def first(self, length: int, rows: Indices) -> Sample:
        bits = np.random.SFC64(0)
        rng, state = np.random.Generator(bits), bits.state
        values, changes = np.empty((len(rows), length)), []
        for place, row in enumerate(rows):
            state["state"]["state"] = self.states[row]
            bits.state = state
            sample = self.scenario.draw(rng, 1, length)
            values[place] = sample.values
            changes.append(sample.changes)
        return Sample(values, np.concatenate(changes))


@dataclass(frozen=True, eq=False)
class Realisations:
    """The endless, numbered sequence of a scenario's series for one seed and purpose."""

    scenario: Scenario
    seed: int
    purpose: Purpose

    @cached_property
    def key(self) -> str:
        return digest(self.scenario, self.seed, self.purpose)

    @cached_property
    def batch(self) -> int:
        length = self.scenario.fixed_length
        if length is None:
            return _OPEN_BATCH
        return next((size for size in _BATCH_SIZES if size * length <= _BATCH_VALUES), 1)

    def samples(self, start: int, stop: int) -> Iterator[tuple[int, Sample | OpenSample]]:
        """Realisations start..stop-1, a batch at a time, each with the number of its first."""
        for first in range(start - start % self.batch, stop, self.batch):
            sample = self._draw(first // self.batch)
            yield max(start, first), sample.rows(max(start - first, 0), stop - first)

    def _draw(self, batch: int) -> Sample | OpenSample:
        seeds = np.random.SeedSequence(int(self.key, 16), spawn_key=(batch,))
        rng = np.random.Generator(np.random.SFC64(seeds))
        if isinstance(self.scenario, Simulated) and self.scenario.fixed_length is None:
            return OpenSample(self.scenario, rng.bit_generator.random_raw((self.batch, 4)))
        return self.scenario.draw(rng, self.batch)
