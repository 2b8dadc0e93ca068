"""Rows that a file leaves out of an otherwise regular run of times."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.detectors.base import Method
from cpdbench.detectors.events import Detection
from cpdbench.errors import InputError, warn
from cpdbench.series.options import ReadOptions
from cpdbench.series.table import Table

#: Beyond this many places for each row, the times are not treated as a grid.
_SPARSEST = 10


@dataclass(frozen=True)
class TimeGrid:
    """Gives a method that counts on even steps, as a seasonal filter does, NaN for such rows."""

    slots: Indices | None = None

    @classmethod
    def of(cls, table: Table, method: Method, options: ReadOptions) -> Self:
        times = table.times
        slots = None if times is None or options.order == "file" else times.slots()
        if times is None or slots is None:
            return cls()
        row = int(np.argmax(np.diff(slots) > 1)) + 1
        cause = (
            f"the times jump from {times[row - 1]} to {times[row]} at {table.place(row)} "
            f"(steps missing in all: {slots[-1] + 1 - len(slots):,})"
        )
        if not method.accepts_gaps or slots[-1] > _SPARSEST * len(slots):
            warn(f"{cause}; the rows are taken as evenly spaced")
            return cls()
        if not options.skip_gaps:
            raise InputError(
                f"{cause}, which would put the filter out of step. Give "
                f"{options.spell('skip_gaps', True)} to treat them as gaps, or "
                f"{options.spell('order', 'file')} to take the rows as evenly spaced"
            )
        return cls(slots)

    def spread(self, values: Floats) -> Floats:
        if self.slots is None:
            return values
        spread = np.full(self.slots[-1] + 1, np.nan)
        spread[self.slots] = values
        return spread

    def restore(self, found: Detection) -> Detection:
        if self.slots is None:
            return found
        rows = np.searchsorted(self.slots, [found.alarms, found.change_points])
        return Detection.of(zip(*rows, strict=True), found.notes)
