"""The two-pass scan of Nikolsky and Furmanov, with a level for the whole series."""

from functools import lru_cache
from math import expm1, log, log1p, nan, sqrt
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from cpdbench.arrays import Floats, Indices
from cpdbench.detectors.mean_shift.confirm import Scanned, confirmed, first_come
from cpdbench.detectors.mean_shift.max_t import DEFAULT_ALPHA, TTest
from cpdbench.detectors.mean_shift.null_law import critical_value, tail_probability
from cpdbench.detectors.mean_shift.splits import best_splits, raise_to_t
from cpdbench.detectors.mean_shift.windows import (
    count_windows,
    find_candidates,
    largest_in_windows,
    raise_to_windows,
)
from cpdbench.errors import InputError
from cpdbench.parameters import Count, Positive, Probability


class SegmentScan(TTest):
    """Many shifts of the mean in a long series, by max_t on overlapping segments, on threads."""

    kind = "segment_scan"

    segment: Annotated[Count, Field(ge=4, le=2**40)] = 200
    """The values in a segment. Shifts closer than this may hide each other."""
    segment_alpha: Probability | None = None
    """The paper's form: this level for each test, no confirmation, and no other threshold."""
    schwarz: Positive | None = None
    """With segment_alpha, also ask for 2 ln(likelihood ratio) > schwarz * ln(segment)."""
    threads: Count | None = None
    """By default one a core on long series, unless OMP_NUM_THREADS allows fewer."""

    @model_validator(mode="after")
    def _schwarz_is_the_papers(self) -> Self:
        if self.schwarz is not None and self.segment_alpha is None:
            raise InputError("belongs to the paper's form; give segment_alpha too", "schwarz")
        return self

    def identity(self) -> dict[str, Any]:
        return {key: value for key, value in super().identity().items() if key != "threads"}

    @property
    def tunable(self) -> bool:
        return self.segment_alpha is None

    @property
    def refuses_gaps_itself(self) -> bool:
        return True

    def default_threshold(self, length: int | None) -> float:
        assert length is not None, "an offline method has no endless stream"
        return self._bound(DEFAULT_ALPHA, length) if self.tunable else nan

    def null_threshold(self, alpha: float, length: int) -> float | None:
        # On a few segments the tests overlap too much for the formula, and simulation is quick.
        if self.segment < length < min(4 * self.segment, 2000) and alpha >= 0.01:
            return None
        return self._bound(alpha, length)

    def statistic(self, block: Floats) -> Floats:
        paths = np.full(block.shape, np.nan)
        for path, series in zip(paths, block, strict=True):
            raise_to_windows(path, series, self.segment)
            if self.tunable:
                raise_to_t(path, series)
        return paths

    def critical_values(self, block: Floats) -> Floats:
        largest = largest_in_windows(block, self.segment)
        return np.maximum(largest, best_splits(block)[0]) if self.tunable else largest

    def change_points(self, series: Floats, threshold: float) -> Indices:
        width = min(self.segment, len(series))
        if self.segment_alpha is not None:
            threshold = max(critical_value(self.segment_alpha, width), self._schwarz_t(width))
            return first_come(find_candidates(series, width, threshold, self.threads)[0], width)
        candidates, summaries = find_candidates(series, width, threshold, self.threads)
        return confirmed(candidates, Scanned(series, summaries, width, threshold))

    def _schwarz_t(self, width: int) -> float:
        """Twice the log-likelihood ratio is n ln(1 + t² / (n - 2)), so the check bounds t."""
        return sqrt((width - 2) * expm1(min((self.schwarz or 0) * log(width) / width, 500)))

    def _bound(self, alpha: float, length: int) -> float:
        self.check_length(length)
        return _threshold_as_if_independent(alpha, length, self.segment)


@lru_cache(maxsize=256)
def _threshold_as_if_independent(alpha: float, length: int, width: int) -> float:
    """For the windows and the whole series together. They overlap, so it errs on the safe side."""
    if length <= width:
        return critical_value(alpha, length)
    windows = count_windows(length, width)
    least = -expm1(log1p(-alpha) / (windows + 1))
    high = max(critical_value(least, width), critical_value(least, length))
    low = critical_value(alpha, length)
    for _ in range(30):
        t = (low + high) / 2
        quiet = windows * log1p(-tail_probability(t, width)) + log1p(-tail_probability(t, length))
        low, high = (t, high) if quiet < log1p(-alpha) else (low, t)
    return high
