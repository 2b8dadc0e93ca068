"""The gate that users' values pass before a method sees them."""

from typing import Any

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.errors import InputError


def as_floats(values: Any) -> Floats:
    """Any array-like as the float64 array that kernels take; an empty cell becomes NaN."""
    try:
        if hasattr(values, "to_numpy") and hasattr(values, "isna"):  # pandas, with its own NA
            values = values.astype(float).to_numpy()
        array = np.asanyarray(values)
        if array.dtype.kind in "cmM":
            raise TypeError(f"they are {array.dtype}")
        filled = np.ma.filled(array.astype(float, copy=False), np.nan)
        return np.require(filled, requirements=["C_CONTIGUOUS", "WRITEABLE", "ENSUREARRAY"])
    except (TypeError, ValueError) as error:
        raise InputError(f"a series must hold real numbers: {error}") from None


def refuse_gaps(values: Floats, first_row: int = 0) -> None:
    """Name the first value that is not finite, in one series or in a block of them."""
    if values.size == 0 or np.isfinite([values.min(), values.max()]).all():
        return
    *run, row = np.unravel_index(np.isfinite(values).argmin(), values.shape)
    fault = "missing (NaN)" if np.isnan(values[*run, row]) else "infinite"
    series = f" of series {run[0]}" if run else ""
    raise InputError(
        f"the value at index {first_row + row}{series} is {fault}; "
        "mend it, or skip such values with skip_gaps=True (--skip-gaps)"
    )
