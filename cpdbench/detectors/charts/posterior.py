"""Shiryaev's posterior probability, as log-odds so that it cannot saturate."""

from math import log, log1p

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.charts.base import Recursion
from cpdbench.detectors.charts.shiryaev_roberts import ShiryaevRoberts
from cpdbench.parameters import Probability


class Posterior(ShiryaevRoberts):
    """Shiryaev's chart: the log-odds that a shift of known size has already happened."""

    kind = "posterior"
    usual_threshold = log(0.98 / 0.02)
    p: Probability = 0.05
    """The prior probability that the shift starts at any one value."""

    def evidence(self, statistic: Floats) -> Floats:
        """The probability itself."""
        return (1 + np.tanh(statistic / 2)) / 2

    def recursion(self) -> Recursion:
        return self._tilted(drift=-log1p(-self.p), offset=log(self.p))
