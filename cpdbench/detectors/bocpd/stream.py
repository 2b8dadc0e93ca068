"""The filter in use: alarms, waiting, restarts, and the hand-over of the linear-time form."""

import sys
from typing import TYPE_CHECKING

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.bocpd.filter import NEVER, Filter
from cpdbench.detectors.bocpd.support import SupportCheck
from cpdbench.detectors.events import Detection, Event
from cpdbench.detectors.streams import Stream

if TYPE_CHECKING:
    from cpdbench.detectors.bocpd.method import Bocpd


class BocpdStream(Stream):
    """Keeps the current segment's values, since a restart goes back to the change point."""

    def __init__(self, method: "Bocpd", threshold: float) -> None:
        self._method = method
        self._threshold = float(threshold)
        self._support = SupportCheck(method)
        self.filter = Filter(method)
        self._values = np.empty(0)
        self._seen = 0
        #: An alarm that is waiting to be localised.
        self._pending: int | None = None

    def update(self, values: Floats) -> Detection:
        return Detection.of(self._take(values, None))

    def score(self, values: Floats) -> Floats:
        """The statistic at each value. For a stream whose threshold is NEVER."""
        paths = [np.empty(0)]
        self._take(values, paths)
        return np.concatenate(paths)

    def finish(self) -> Detection:
        return Detection.of([] if self._pending is None else [self._restart(self._pending)])

    def _take(self, values: Floats, paths: list[Floats] | None) -> list[Event]:
        self._support.check(values, self._seen)
        kept = self._segment(self._seen)
        self._values = np.concatenate((kept, values)) if len(kept) else values
        self._seen += len(values)
        events = []
        while self.filter.position < self._seen:
            if self.filter.position >= self._expiry() and self._pending is None:
                self._hand_over()
            else:
                events += self._watch(min(self._seen, self._expiry()), self._seen, paths)
        self._values = self._segment(self._seen).copy()  # the caller may reuse its array
        return events

    def _watch(self, stop: int, end: int, paths: list[Floats] | None = None) -> list[Event]:
        """Filter up to `stop` or the next event. Waiting may go on past `stop`, up to `end`."""
        if self._pending is None:
            path, alarmed = self.filter.advance(self._segment(stop), self._threshold)
            if paths is not None:
                paths.append(path)
            if not alarmed:
                return []
            self._pending = self.filter.position - 1
        due = self._pending + 1 + self._method.wait
        self._replay(min(due, end))
        return [self._restart(self._pending)] if due <= end else []

    def _restart(self, alarm: int) -> Event:
        change_point, now = self.filter.change_point(alarm), self.filter.position
        self._pending = None
        self.filter.restart(change_point + self._method.skip)
        self._replay(now)
        return Event(alarm, alarm if self._method.localiser == "none" else change_point)

    def _hand_over(self) -> None:
        """Replace the filter by one that began `preparation` values ago.

        The paper runs that copy alongside. Running it only now gives the same, and saves the
        work whenever an alarm discards it.
        """
        now = self.filter.position
        self.filter.restart(now - self._method.overlap)
        if not self._method.copy_restarts:
            self._replay(now)
        while self.filter.position < now:
            self._watch(now, now)
        self.finish()

    def _replay(self, stop: int) -> None:
        if self.filter.position < stop:
            self.filter.advance(self._segment(stop), NEVER)

    def _expiry(self) -> int:
        return self.filter.start + (self._method.window or sys.maxsize)

    def _segment(self, stop: int) -> Floats:
        origin = self._seen - len(self._values)
        return self._values[self.filter.start - origin : stop - origin]
