"""Skipping missing values while reporting the indices of the original rows."""

from bisect import bisect_right

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.events import Detection


class GapMap:
    """Removes the gaps from a series, chunk by chunk, and maps indices back."""

    def __init__(self) -> None:
        self._kept = 0
        self._kept_before_gap: list[int] = []

    def close(self, values: Floats) -> Floats:
        present = np.isfinite(values)
        gaps = np.flatnonzero(~present)
        self._kept_before_gap += (self._kept + gaps - np.arange(len(gaps))).tolist()
        self._kept += len(values) - len(gaps)
        return values[present] if len(gaps) else values

    def restore(self, found: Detection) -> Detection:
        if not self._kept_before_gap:
            return found
        return Detection.of(((self._row(at), self._row(point)) for at, point in found), found.notes)

    def _row(self, index: int) -> int:
        return index + bisect_right(self._kept_before_gap, index)
