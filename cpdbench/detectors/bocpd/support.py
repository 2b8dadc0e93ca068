"""Negative values, which the exponential model cannot explain."""

from typing import TYPE_CHECKING

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.errors import InputError, warn

if TYPE_CHECKING:
    from cpdbench.detectors.bocpd.method import Bocpd

ADVICE = "the exponential model is for values of 0 or more; use model: general or gaussian"


class SupportCheck:
    """Refuses a negative value in the first learning sample, and warns once of a later one."""

    def __init__(self, method: "Bocpd") -> None:
        self._learn = method.learn
        self._watching = method.model == "exponential"

    def check(self, values: Floats, first_index: int = 0) -> None:
        """`values` are part of one series, or a block of them."""
        if not self._watching or values.size == 0 or values.min() >= 0:
            return
        index = first_index + int((np.atleast_2d(values) < 0).any(axis=0).argmax())
        if index < self._learn:
            raise InputError(f"the value at index {index} is negative: {ADVICE}")
        self._watching = False
        warn(f"the value at index {index} is negative, and such values raise alarms: {ADVICE}")
