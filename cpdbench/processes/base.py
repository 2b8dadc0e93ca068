"""What every process is: validated parameters that draw a block of series."""

from abc import abstractmethod
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.parameters import Parameters


class Regime(NamedTuple):
    """`process` governs the indices from `start` up to, but not including, `stop`."""

    process: Any
    start: int
    stop: int


class Process(Parameters):
    sibling_keys = ("process",)

    label: str | None = None
    """Its name in the results; by default the process's own."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, runs: int, start: int, stop: int) -> Floats:
        """The values at the indices start..stop-1 of `runs` series: (runs, stop - start)."""

    @classmethod
    def draw_regimes(cls, rng: np.random.Generator, runs: int, regimes: Sequence[Regime]) -> Floats:
        """Adjacent regimes of this class. A process with memory carries its state across them."""
        return _joined([process.draw(rng, runs, start, stop) for process, start, stop in regimes])

    @property
    def extends(self) -> bool:
        """Whether one series, drawn longer from the same generator state, begins the same."""
        return False

    @property
    def varies(self) -> bool:
        """Whether each realisation has parameters of its own, which `realise` draws."""
        return False

    def realise(self, rng: np.random.Generator) -> "Process":
        return self

    @property
    def title(self) -> str:
        return self.label or self.kind

    def identity(self) -> dict[str, Any]:
        return {key: value for key, value in super().identity().items() if key != "label"}


def draw_series(rng: np.random.Generator, runs: int, regimes: Sequence[Regime]) -> Floats:
    """Adjacent regimes of any processes, joined in time."""
    filled = [regime for regime in regimes if regime.stop > regime.start]
    families = groupby(filled, key=lambda regime: type(regime.process))
    series = _joined([family.draw_regimes(rng, runs, list(group)) for family, group in families])
    if not np.isfinite(series).all():
        raise InputError("the process drew a value that is not finite; check its parameters")
    return series


def _joined(parts: list[Floats]) -> Floats:
    return np.ascontiguousarray(parts[0] if len(parts) == 1 else np.hstack(parts), dtype=float)
