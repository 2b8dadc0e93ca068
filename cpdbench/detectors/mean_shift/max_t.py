"""The test for one shift of the mean (Sen and Srivastava 1975)."""

import numpy as np

from cpdbench.arrays import NONE, Floats, Indices
from cpdbench.detectors.base import OfflineMethod
from cpdbench.detectors.events import FirstEvents
from cpdbench.detectors.mean_shift.null_law import critical_value
from cpdbench.detectors.mean_shift.splits import best_split, best_splits, raise_to_t
from cpdbench.errors import InputError

DEFAULT_ALPHA = 0.01


class TTest(OfflineMethod):
    """A method whose statistic is the |t| of a split."""

    @property
    def min_length(self) -> int:
        return 3

    def check_threshold(self, threshold: float) -> None:
        if threshold <= 0:
            raise InputError(f"is a value of |t|, so it should be above 0, not {threshold:g}")


class MaxT(TTest):
    """One shift of the mean, by the largest Student's t over all splits."""

    kind = "max_t"

    def default_threshold(self, length: int | None) -> float:
        assert length is not None, "an offline method has no endless stream"
        return self.null_threshold(DEFAULT_ALPHA, length)

    def null_threshold(self, alpha: float, length: int) -> float:
        self.check_length(length)
        return critical_value(alpha, length)

    def statistic(self, block: Floats) -> Floats:
        paths = np.full(block.shape, np.nan)
        for path, series in zip(paths, block, strict=True):
            raise_to_t(path, series)
        return paths

    def critical_values(self, block: Floats) -> Floats:
        return best_splits(block)[0]

    def change_points(self, series: Floats, threshold: float) -> Indices:
        _, split = best_split(series, float(threshold))
        return np.array([split] if split else [], dtype=np.int64)

    def first_events(self, block: Floats, thresholds: Floats) -> FirstEvents:
        largest, splits = best_splits(block)
        rejected = largest >= thresholds[:, None]
        last = block.shape[1] - 1
        return FirstEvents(np.where(rejected, last, NONE), np.where(rejected, splits, NONE))
