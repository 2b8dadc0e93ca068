"""What a series is like between its change points."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Floats

#: A slope is reported if it is this many of its standard errors from 0.
_CLEAR_SLOPE = 4.0


class Segment(NamedTuple):
    """`end` is its last index; `spread` is the sd about the line if it has a `slope`."""

    start: int
    end: int
    level: float | None
    slope: float | None
    spread: float | None


def describe_segments(values: Floats, change_points: Iterable[int]) -> list[Segment]:
    edges = sorted({0, len(values), *change_points})
    return [Segment(a, b - 1, *_describe(values[a:b])) for a, b in pairwise(edges)]


def _describe(values: Floats) -> tuple[float | None, float | None, float | None]:
    places = np.flatnonzero(~np.isnan(values))
    count = len(places)
    if count < 2:
        return (float(values[places[0]]) if count else None), None, None
    # In units of a power of two, nothing overflows and nothing is rounded.
    unit = 2.0 ** (int(np.frexp(np.abs(values[places]).max())[1]) - 1)
    scaled = values[places] / unit
    level = float(scaled[0] + (scaled - scaled[0]).mean())
    deviations, time = scaled - level, places - places.mean()
    slope = float(time @ deviations / (time @ time))
    if count > 4:
        about_line = float(np.sqrt(np.sum((deviations - slope * time) ** 2) / (count - 2)))
        if abs(slope) * np.sqrt(time @ time) > _CLEAR_SLOPE * about_line:
            return level * unit, slope * unit, about_line * unit
    return level * unit, None, float(deviations.std(ddof=1)) * unit
