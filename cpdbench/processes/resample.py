"""Blocks drawn from the user's own change-free series."""

import hashlib
from collections.abc import Sequence
from itertools import groupby
from math import ceil, sqrt
from typing import Any, Self

import numpy as np
from pydantic import PrivateAttr, model_validator

from cpdbench.arrays import Floats, Indices
from cpdbench.errors import InputError
from cpdbench.parameters import Count, NonNegative, Number, UserPath
from cpdbench.processes.base import Process, Regime
from cpdbench.series.formats import naming
from cpdbench.series.options import Name, ReadOptions
from cpdbench.series.table import read_table


class Resample(ReadOptions, Process):
    """Blocks of consecutive values, drawn with replacement from a change-free file."""

    kind = "resample"
    file: UserPath
    """The history, in any format that `detect` reads."""
    column: Name | None = None
    """The series, by name or 0-based position, if the file has several."""
    block: Count | None = None
    """The length of a block; by default the root of the history's, rounded up to whole periods."""
    period: Count = 1
    """Blocks keep their phase in a cycle of this length; the file's first row is at phase 0."""
    shift: Number = 0.0
    """Added to every value, to state a change of level."""
    scale: NonNegative = 1.0
    """A factor on every value's distance from the history's mean."""

    # Bytes, unlike an array, leave the process comparable.
    _content: bytes = PrivateAttr()

    @model_validator(mode="after")
    def _load(self) -> Self:
        if "_content" in (self.__pydantic_private__ or ()):
            return self
        with InputError.within("file"):
            table = read_table(self.file, self)
            with naming(self.file):
                self._content = table.values(table.choose_one(self.column)).astype(float).tobytes()
        length = len(self._history)
        for key, size in (("period", self.period), ("block", self.block or 1)):
            if length < 2 * size:
                raise InputError(
                    f"the history has {length} values, fewer than two {key}s of {size}", key
                )
        if not np.bincount(self._starts % self.period, minlength=self.period)[self._phases].all():
            raise InputError(
                f"at some phase, the history has no {self._block} values in a row without a gap; "
                "shorten the block",
                "block",
            )
        return self

    def draw(self, rng: np.random.Generator, runs: int, start: int, stop: int) -> Floats:
        return self.draw_regimes(rng, runs, [Regime(self, start, stop)])

    @classmethod
    def draw_regimes(cls, rng: np.random.Generator, runs: int, regimes: Sequence[Regime]) -> Floats:
        """A block runs on across a change of `shift` or `scale`."""
        parts = []
        for _, alike in groupby(regimes, key=lambda regime: regime.process._source):
            group = list(alike)
            source, first = group[0].process, group[0].start
            values = source._draw_blocks(rng, runs, first, group[-1].stop)
            for process, start, stop in group:
                part = values[:, start - first : stop - first]
                stretch = (process.scale - 1) * (part - np.nanmean(source._history))
                parts.append(part + stretch + process.shift)
        return np.hstack(parts)

    @property
    def extends(self) -> bool:
        return True

    def identity(self) -> dict[str, Any]:
        content, block, period = self._source
        kept = {k: v for k, v in super().identity().items() if k in ("@", "shift", "scale")}
        return {**kept, "source": [hashlib.sha256(content).hexdigest(), block, period]}

    def _draw_blocks(self, rng: np.random.Generator, runs: int, start: int, stop: int) -> Floats:
        block, starts = self._block, self._starts
        starts = starts[np.argsort(starts % self.period, kind="stable")]
        counts = np.bincount(starts % self.period, minlength=self.period)
        # Blocks are laid from index 0 of the series, wherever this process takes over.
        phases = np.arange(start // block * block, stop, block) % self.period
        ranks = (rng.random((runs, len(phases))) * counts[phases]).astype(np.int64)
        chosen = starts[(counts.cumsum() - counts)[phases] + ranks]
        t = np.arange(start, stop)
        return self._history[chosen[:, t // block - start // block] + t % block]

    @property
    def _source(self) -> tuple[bytes, int, int]:
        return self._content, self._block, self.period

    @property
    def _history(self) -> Floats:
        return np.frombuffer(self._content)

    @property
    def _block(self) -> int:
        return self.block or self.period * ceil(int(sqrt(len(self._history))) / self.period)

    @property
    def _phases(self) -> Indices:
        """Those at which a block can begin."""
        return np.arange(0, self.period, np.gcd(self._block, self.period))

    @property
    def _starts(self) -> Indices:
        """Where the history has a whole block without a gap."""
        gaps = np.concatenate([[0], np.isnan(self._history).cumsum()])
        return np.flatnonzero(gaps[self._block :] == gaps[: -self._block])
