"""A learning sample, made safe to fit: free of wild values, and of moderate size."""

import math
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel

# A spike is this many times further from its like than all but 2% of the values are from theirs:
# about 13 sd of normal noise.
_SPIKE = 4.0
_ONE_IN = 50


class Sample(NamedTuple):
    #: In multiples of `unit`, from the first value present; NaN for gaps and spikes.
    values: Floats
    unit: float
    #: Noise below this is taken for rounding, so that a sample without noise has an sd.
    least_sd: float


@kernel()
def prepare(raw: Floats, cycle: int) -> tuple[Floats, float, float]:
    """The fields of a `Sample`."""
    first = 0
    while np.isnan(raw[first]):
        first += 1
    values = _without_spikes(raw[first:], cycle)
    low, high = np.inf, -np.inf
    for value in values:
        low = value if value < low else low
        high = value if value > high else high
    size = max(abs(low), abs(high))
    # A power of two divides without rounding.
    unit = math.ldexp(0.5, math.frexp(size)[1]) if size > 0 else 1.0
    return values / unit, unit, max(1e-13, 1e-9 * (high / unit - low / unit))


@kernel()
def _without_spikes(values: Floats, cycle: int) -> Floats:
    """Blank each value that is far from both of its nearest in the same phase."""
    steps = np.abs(values[cycle:] - values[:-cycle])
    total, largest, count = 0.0, 0.0, 0
    for step in steps:
        if not np.isnan(step):
            total, largest, count = total + step, max(largest, step), count + 1
    if count < 8 or largest * count < 2 * _SPIKE * total:
        return values
    rank = count - 3 - count // _ONE_IN
    limit = _SPIKE * np.partition(steps[~np.isnan(steps)], rank)[rank]
    if limit == 0:  # rare events among equal values are the series' noise
        return values
    cleaned = values.copy()
    for phase in range(cycle):
        like, kept = values[phase::cycle], cleaned[phase::cycle]
        present = np.flatnonzero(~np.isnan(like))
        for place, at in enumerate(present):
            before, after = present[place - 1], present[(place + 1) % len(present)]
            if min(abs(like[at] - like[before]), abs(like[at] - like[after])) > limit:
                kept[at] = np.nan
    return cleaned
