"""Checks on what users pass to the functions of this package."""

from typing import Any

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.values import as_floats


def finite(values: Any, name: str) -> Floats:
    with InputError.within(name):
        array = as_floats(values)
    if not np.isfinite(array).all():
        at = np.isfinite(array).argmin()
        raise InputError(f"the value at index {at} is missing or infinite", name)
    return array


def series(values: Any, name: str, at_least: int) -> Floats:
    array = finite(values, name)
    if array.ndim != 1:
        raise InputError(f"expected one series of shape (n,), not {array.shape}", name)
    if len(array) < at_least:
        raise InputError(f"needs at least {at_least} values, and has {len(array)}", name)
    return array
