"""The first event of each series at many thresholds, which share a filter as long as they can."""

from collections import defaultdict
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cpdbench.arrays import NONE, Floats, Indices
from cpdbench.detectors.bocpd.filter import allocate
from cpdbench.detectors.bocpd.localisers import LOCALISERS
from cpdbench.detectors.bocpd.passes import fill_first_events
from cpdbench.detectors.bocpd.rules import RULES
from cpdbench.detectors.events import FirstEvents

if TYPE_CHECKING:
    from cpdbench.detectors.bocpd.method import Bocpd


def first_events(method: "Bocpd", block: Floats, thresholds: Floats) -> FirstEvents:
    length = block.shape[1]
    order = np.argsort(-thresholds if method.alarms_below else thresholds)
    search = _Search(method, thresholds[order].astype(float), length)
    if method.hands_over(length):
        found = np.empty((2, len(order), len(block)), dtype=np.int64)
        for row, series in enumerate(block):
            found[:, :, row] = search.across_filters(series)
    else:
        found = search.within_filter(block, (0, length), list(range(len(order))))
    alarms, change_points = found[:, np.argsort(order)]
    return FirstEvents(alarms, alarms if method.localiser == "none" else change_points)


class _Shift(NamedTuple):
    """One filter of the linear-time form."""

    start: int
    #: Its detector is on from here.
    resume: int
    #: It is the main filter from here; before, its alarms only restart it.
    takeover: int


class _Search:
    """A level is an index into `thresholds`, which go from the readiest to the strictest."""

    def __init__(self, method: "Bocpd", thresholds: Floats, length: int) -> None:
        self._method = method
        self._thresholds = thresholds
        self._window = method.window or length
        room = min(length, self._window + method.wait)
        self._parts = (
            *allocate(method, room),
            RULES[method.rule].code,
            LOCALISERS[method.localiser],
            method.wait,
        )
        self._path = np.empty(room)

    def within_filter(self, block: Floats, watched: tuple[int, int], levels: list[int]) -> Indices:
        """(2, levels, rows): the alarms and the change points of one filter a row."""
        events = np.full((2, len(levels), len(block)), NONE)
        thresholds = self._thresholds[levels]
        fill_first_events(*self._parts, block, watched, thresholds, self._path, events)
        return events

    def across_filters(self, series: Floats) -> Indices:
        """(2, levels). Levels part ways where one of them restarts a filter in preparation."""
        method = self._method
        found = np.full((2, len(self._thresholds)), NONE)
        shifts = defaultdict(list, {_Shift(0, 0, 0): list(range(len(self._thresholds)))})
        while shifts:
            shift = min(shifts)
            start, resume, takeover = shift
            levels = sorted(shifts.pop(shift))
            preparing = resume < takeover
            stop = takeover if preparing else min(start + self._window, len(series))
            segment = series[None, start : stop if preparing else stop + method.wait]
            watched = max(resume - start, 0), max(stop - start, 0)
            events = self.within_filter(segment, watched, levels)[:, :, 0]
            for level, alarm, point in zip(levels, *events.tolist(), strict=True):
                if alarm != NONE and preparing:
                    decided = min(start + alarm + 1 + method.wait, takeover)
                    shifts[_Shift(start + point + method.skip, decided, takeover)].append(level)
                elif alarm != NONE:
                    found[:, level] = start + alarm, start + point
                elif preparing:
                    shifts[_Shift(start, takeover, takeover)].append(level)
                elif stop < len(series):
                    copy = stop - method.overlap
                    shifts[_Shift(copy, copy if method.copy_restarts else stop, stop)].append(level)
        return found
