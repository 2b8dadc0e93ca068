"""Replacing brief excursions by a running median, which keeps steps and trends as they are."""

from typing import NamedTuple

import numpy as np
from scipy import ndimage, special

from cpdbench.arrays import Floats
from cpdbench.detectors.segmentation.scale import noise_sd

#: A value further than this many noise sd from the running median is an outlier.
_REACH = 3.5
#: Several values this far out together could pass for a segment.
_FAR = 2.5
#: The noise sd is at least the median step among this many values, where they are noisier.
_NEARBY = 101
#: No larger share of a series can be outliers: so many wild values are its noise.
_MOST = 0.1
_WIDTHS = range(5, 27, 2)


class Cleaned(NamedTuple):
    values: Floats
    outliers: int
    #: An excursion shorter than this is taken for outliers, so no segment should be.
    shortest: int


def without_outliers(values: Floats) -> Cleaned:
    """The window widens with the share of far values, until they would seldom fill half of one."""
    n = len(values)
    trend = np.median(np.diff(values)) * np.arange(n)
    level = values - trend
    nearby = ndimage.median_filter(np.abs(np.diff(level, append=level[-2])), min(_NEARBY, n))
    rounding = 1e-10 * abs(trend[-1])
    sd = np.maximum(max(noise_sd(level, order=1), rounding), nearby)
    for width in _WIDTHS:
        medians = _running_median(level, width)
        deviations = (level - medians) / sd
        deviations /= max(np.quantile(np.abs(deviations), 1 - _MOST) / _REACH, 1)
        share = max(np.mean(deviations > _FAR), np.mean(deviations < -_FAR))
        if n * special.bdtrc(width // 2, width, share) < 0.02 or 4 * width > n:
            break
    outlying = np.abs(deviations) > _REACH
    return Cleaned(np.where(outlying, medians + trend, values), outlying.sum(), width // 2 + 1)


def _running_median(values: Floats, width: int) -> Floats:
    """Each end takes the nearest full window's median, or its trend if that suits it better."""
    medians, half = ndimage.median_filter(values, width), width // 2
    for ends, inward in ((medians, values), (medians[::-1], values[::-1])):
        extended = ends[half] + (ends[half] - ends[half + 1]) * np.arange(half, 0, -1)
        ends[:half] = np.median([inward[:half], extended, np.full(half, ends[half])], axis=0)
    return medians
