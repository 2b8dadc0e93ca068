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
# An outage is this many times further from its phase's median than three quarters of the values
# are from theirs, about 11 sd, and than half of the values of its own phase.
_OUTAGE = 10.0


class Sample(NamedTuple):
    #: In multiples of `unit`, from the first value present; NaN for gaps and wild values.
    values: Floats
    unit: float
    #: Noise below this is taken for rounding, so that a sample without noise has an sd.
    least_sd: float


def prepare(raw: Floats, cycle: int) -> Sample:
    """`cycle` is how far apart the values are that should resemble each other."""
    values = raw[np.isnan(raw).argmin() :] if math.isnan(raw[0]) else raw
    low, high, regular = _survey(values, cycle)
    if not regular:
        with np.errstate(over="ignore"):
            values = _without_outages(_without_spikes(values, cycle), cycle)
        low, high, _ = _survey(values, cycle)
    size = max(abs(low), abs(high))
    unit = math.ldexp(0.5, math.frexp(size)[1]) if size > 0 else 1.0  # divides without rounding
    return Sample(values / unit, unit, max(1e-13, 1e-9 * (high / unit - low / unit)))


@kernel()
def _survey(values: Floats, cycle: int) -> tuple[float, float, bool]:
    """The extremes, and whether the steps from one cycle to the next look like normal noise."""
    low, high = np.inf, -np.inf
    total, squares, largest, count = 0.0, 0.0, 0.0, 0
    for t in range(len(values)):
        low = values[t] if values[t] < low else low
        high = values[t] if values[t] > high else high
        step = abs(values[t] - values[t - cycle])
        if t >= cycle and not np.isnan(step):
            total, squares = total + step, squares + step * step
            largest, count = max(largest, step), count + 1
    mean = total / count
    return low, high, largest < 2 * _SPIKE * mean and np.sqrt(squares / count) < 1.6 * mean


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


def _without_outages(values: Floats, cycle: int) -> Floats:
    """Blank each value that is far from the median of its phase, however many come in a row."""
    rows = np.append(values, np.full(-len(values) % cycle, np.nan)).reshape(-1, cycle)
    distances = np.abs(rows - _medians(rows))
    present = np.sort(distances[~np.isnan(distances)])
    usual = np.maximum(_medians(distances), present[3 * len(present) // 4])
    wild = (distances > _OUTAGE * usual) & (usual > 0)
    return np.where(wild.ravel()[: len(values)], np.nan, values)


def _medians(rows: Floats) -> Floats:
    """Of each column; `np.nanmedian` is many times slower, and warns of an empty one."""
    ordered, counts = np.sort(rows, axis=0), np.count_nonzero(~np.isnan(rows), axis=0)
    columns = np.arange(rows.shape[1])
    return ordered[(counts - 1) // 2, columns] / 2 + ordered[counts // 2, columns] / 2
