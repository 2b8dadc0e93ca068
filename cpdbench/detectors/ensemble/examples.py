"""Labelled series, arranged for training."""

from collections.abc import Callable
from math import ceil
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Flags, Floats
from cpdbench.detectors.charts.level import InControl
from cpdbench.errors import InputError

#: Beyond this many values, training takes every second one, every third one, and so on.
_MOST_ROWS = 250_000
_NORMAL_IQR = 1.349


class Table(NamedTuple):
    """A row for each training value."""

    features: Floats
    changed: Flags
    #: What a wrong decision on this value adds to the mean loss of the series.
    stakes: Floats


class Examples:
    def __init__(self, blocks: list[tuple[Floats, Flags]], costs: tuple[float, float]) -> None:
        self.series = [series for block, _ in blocks for series in block]
        self.labels = [labels for _, changed in blocks for labels in changed]
        self._costs = costs
        _require_both_kinds(np.concatenate([np.zeros(0, bool), *self.labels]))

    def normal_level(self) -> InControl:
        """The median of the normal values, and an sd from their quartiles."""
        pairs = zip(self.series, self.labels, strict=True)
        normal = np.concatenate([series[~labels] for series, labels in pairs])
        low, centre, high = np.nanquantile(normal, [0.25, 0.5, 0.75])
        sd = (high - low) / _NORMAL_IQR or np.nanmean(np.abs(normal - centre)) or 1.0
        return InControl(mean=float(centre), sd=float(sd))

    def table(self, features: Callable[[Floats], Floats]) -> Table:
        """`features` maps a whole series to (n, columns). Rows that start with NaN are left out."""
        stride = ceil(sum(map(len, self.series)) / _MOST_ROWS)
        parts = []
        for number, (series, labels) in enumerate(zip(self.series, self.labels, strict=True)):
            columns = features(series)
            rows = np.flatnonzero(~np.isnan(columns[:, 0]))[number % stride :: stride]
            parts.append((columns[rows], labels[rows], stride * self._stakes(labels)[rows]))
        table = Table(*map(np.concatenate, zip(*parts, strict=True)))
        _require_both_kinds(table.changed, " after the values that are needed to start")
        return table

    def _stakes(self, labels: Flags) -> Floats:
        changed = int(np.count_nonzero(labels))
        false_alarm = self._costs[0] / max(len(labels) - changed, 1)
        miss = self._costs[1] / max(changed, 1)
        return np.where(labels, miss, false_alarm) / len(self.series)


def _require_both_kinds(changed: Flags, where: str = "") -> None:
    if changed.all() or not changed.any():
        raise InputError(
            "an ensemble learns from both normal and changed values, and its training series "
            f"have {np.count_nonzero(~changed)} and {np.count_nonzero(changed)}{where}"
        )
