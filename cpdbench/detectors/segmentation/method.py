"""What the searches share: their parameters, the noise scale and the default penalty."""

from abc import abstractmethod
from math import log
from typing import Self

import numpy as np
from pydantic import model_validator

from cpdbench.arrays import Floats, Indices
from cpdbench.detectors.base import OfflineMethod
from cpdbench.detectors.segmentation.costs import COSTS, CostName
from cpdbench.detectors.segmentation.scale import standardised
from cpdbench.detectors.segmentation.splits import split_gains
from cpdbench.errors import InputError
from cpdbench.parameters import Count, Positive


class Search(OfflineMethod):
    """Its threshold is the penalty per change."""

    cost: CostName = "mean"
    """What a segment has of its own: a mean, a mean and a variance, or a line."""
    min_size: Count | None = None
    """The fewest values in a segment; by default 1 for mean, 5 for meanvar and 3 for linear."""
    sd: Positive | None = None
    """The sd of the noise; by default estimated from differences. meanvar has no use for it."""

    @model_validator(mode="after")
    def _variance_needs_two_values(self) -> Self:
        if self.cost == "meanvar" and self.min_size == 1:
            raise InputError("should be at least 2: one value has no variance", "min_size")
        return self

    @abstractmethod
    def search(self, values: Floats, penalty: float) -> Indices:
        """The change points of a standardised series."""

    @property
    def code(self) -> int:
        return COSTS[self.cost].code

    @property
    def shortest(self) -> int:
        return self.min_size or COSTS[self.cost].default_min_size

    @property
    def min_length(self) -> int:
        return 2 * self.shortest

    def default_threshold(self, length: int | None) -> float:
        """The modified BIC (Zhang and Siegmund 2007), which counts a change's place twice."""
        assert length is not None, "an offline method has no endless stream"
        return (COSTS[self.cost].parameters + 2) * log(max(length, 2))

    def check_threshold(self, threshold: float) -> None:
        if threshold <= 0:
            raise InputError(f"is a penalty, so it should be above 0, not {threshold:g}")

    def change_points(self, series: Floats, threshold: float) -> Indices:
        return self.search(self._standardised(series), threshold)

    def statistic(self, block: Floats) -> Floats:
        paths = np.stack([self.gains(self._standardised(series)) for series in block])
        paths[np.isinf(paths)] = np.nan
        return paths

    def gains(self, values: Floats) -> Floats:
        """The cost that a change at each index saves. The largest is the critical penalty."""
        return split_gains(values, self.code, self.shortest)

    def _standardised(self, series: Floats) -> Floats:
        if self.sd is None or self.cost == "meanvar":
            return standardised(series, COSTS[self.cost].unit(series))
        return standardised(series, self.sd)
