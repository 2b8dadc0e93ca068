"""The baseline that every score on annotated data has to beat."""

from math import nan

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.base import OnlineMethod, Scorer


class Never(OnlineMethod):
    """Never alarms: the score of doing nothing."""

    kind = "never"

    @property
    def tunable(self) -> bool:
        return False

    def default_threshold(self, length: int | None) -> float:
        return nan  # which no statistic reaches

    def scorer(self) -> Scorer:
        return np.zeros_like

    def statistic(self, block: Floats) -> Floats:
        return np.zeros_like(block)
