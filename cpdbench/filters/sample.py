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


def prepare(raw: Floats, cycle: int) -> Sample:
    """`cycle` is how far apart the values are that should resemble each other."""
    values = raw[np.isnan(raw).argmin() :] if math.isnan(raw[0]) else raw
    low, high, peakedness = _survey(values, cycle)
    if not peakedness < 2 * _SPIKE:
        values = _without_spikes(values, cycle)
        low, high, _ = _survey(values, cycle)
    size = max(abs(low), abs(high))
    unit = math.ldexp(0.5, math.frexp(size)[1]) if size > 0 else 1.0  # divides without rounding
    return Sample(values / unit, unit, max(1e-13, 1e-9 * (high / unit - low / unit)))


@kernel()
def _survey(values: Floats, cycle: int) -> tuple[float, float, float]:
    """The extremes, and the largest step from one cycle to the next over the mean step."""
    low, high = np.inf, -np.inf
    total, largest, count = 0.0, 0.0, 0
    for t in range(len(values)):
        low = values[t] if values[t] < low else low
        high = values[t] if values[t] > high else high
        step = abs(values[t] - values[t - cycle])
        if t >= cycle and not np.isnan(step):
            total, largest, count = total + step, max(largest, step), count + 1
    return low, high, largest / (total / count)


@np.errstate(over="ignore")
def _without_spikes(values: Floats, cycle: int) -> Floats:
    """Blank each value that is far from both of its nearest in the same phase."""
    order = np.flatnonzero(~np.isnan(values))
    order = order[np.argsort(order % cycle, kind="stable")]
    phases, like = order % cycle, values[order]
    place = np.arange(len(order))
    first, last = np.searchsorted(phases, phases), np.searchsorted(phases, phases, "right") - 1
    from_before = np.abs(like - like[np.where(place == first, last, place - 1)])
    from_after = np.abs(like - like[np.where(place == last, first, place + 1)])
    ordinary = np.sort(from_after)[max(len(order) - 3 - len(order) // _ONE_IN, 0)]
    if ordinary == 0:  # rare events among equal values are the series' noise
        return values
    cleaned = values.copy()
    cleaned[order[np.minimum(from_before, from_after) > _SPIKE * ordinary]] = np.nan
    return cleaned
