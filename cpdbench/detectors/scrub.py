"""Any method on a sliding window, which makes an offline one online (Tatyanenko 2024)."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from pydantic import model_validator

from cpdbench.arrays import NONE, Floats, Indices
from cpdbench.detectors.base import Method, OnlineMethod, Scorer
from cpdbench.detectors.events import Detection, FirstEvents
from cpdbench.detectors.streams import Stream
from cpdbench.detectors.wrapper import Wrapper
from cpdbench.errors import InputError
from cpdbench.parameters import Count, Parameters, Whole

#: Windows are copied out for the inner method about this many values at a time.
_BATCH = 2**16


class Scrub(Parameters):
    """The sliding window. The first ends at index `length` - 1."""

    length: Count
    """The values in a window."""
    step: Count
    """How far the window moves each time."""
    merge: Whole | None = None
    """A change point this near an earlier window's is a repeat; by default length / 4."""

    @model_validator(mode="after")
    def _leaves_nothing_out(self) -> Self:
        if self.step > self.length:
            raise InputError(
                f"should be at most length ({self.length}), or values would be skipped", "step"
            )
        return self


def scrubbed(inner: Method, entry: Any) -> Method:
    scrub = Scrub.parse(entry)
    try:
        inner.check_length(scrub.length)
    except InputError:
        reason = f"{inner.kind} needs at least {inner.min_length} values, not {scrub.length}"
        raise InputError(reason, "length") from None
    return Scrubbed(inner=inner, scrub=scrub)


class Scrubbed(Wrapper, OnlineMethod):
    """Runs `inner` afresh on each window, and alarms at the window's last index."""

    kind = "scrub"

    scrub: Scrub

    @property
    def has_statistic(self) -> bool:
        return self.tunable

    @property
    def min_length(self) -> int:
        return self.scrub.length

    def default_threshold(self, length: int | None) -> float:
        return self.inner.default_threshold(self.scrub.length)

    def for_unknown_data(self, length: int | None) -> Self:
        return self.around(self.inner.for_unknown_data(self.scrub.length))

    def scorer(self) -> Scorer:
        """At each window's end, the threshold at which `inner` just finds a change in it."""
        slider = _Slider(self.scrub)

        def score(values: Floats) -> Floats:
            path, first = np.full(len(values), np.nan), slider.seen
            for ends, windows in slider.advance(values):
                path[ends - first] = self.inner.critical_values(windows)
            return path

        return score

    def stream(self, threshold: float) -> Stream:
        return _ScrubStream(self.inner, self.scrub, threshold)

    def first_events(self, block: Floats, thresholds: Floats) -> FirstEvents:
        alarms, points = np.full((2, len(thresholds), len(block)), NONE)
        for run, series in enumerate(block):
            for ends, windows in _Slider(self.scrub).advance(series):
                found = self.inner.first_events(windows, thresholds).change_points
                for level in np.flatnonzero(alarms[:, run] == NONE):
                    first = (found[level] != NONE).argmax()
                    if found[level, first] != NONE:
                        alarms[level, run] = ends[first]
                        points[level, run] = ends[first] + 1 - self.min_length + found[level, first]
                if (alarms[:, run] != NONE).all():
                    break
        return FirstEvents(alarms, points)


class _Slider:
    """Cuts values that arrive in pieces into windows."""

    def __init__(self, scrub: Scrub) -> None:
        self.seen = 0
        self._scrub = scrub
        self._held = np.empty(0)  # from the next window's start

    def advance(self, values: Floats) -> Iterator[tuple[Indices, Floats]]:
        """Batches of the windows that these values complete: their last indices, their values."""
        length, step = self._scrub.length, self._scrub.step
        held = np.concatenate([self._held, values])
        self.seen += len(values)
        ends = np.arange(self.seen - len(held) + length - 1, self.seen, step)
        self._held = held[len(ends) * step :].copy()
        size = max(1, _BATCH // length)
        for first in range(0, len(ends), size):
            batch = slice(first, first + size)
            yield ends[batch], sliding_window_view(held, length)[::step][batch].copy()


class _ScrubStream(Stream):
    def __init__(self, inner: Method, scrub: Scrub, threshold: float) -> None:
        self._inner = inner
        self._scrub = scrub
        self._threshold = threshold
        self._slider = _Slider(scrub)
        self._merge = scrub.length // 4 if scrub.merge is None else scrub.merge
        self._latest: int | None = None

    def update(self, values: Floats) -> Detection:
        events: list[tuple[int, int]] = []
        for ends, windows in self._slider.advance(values):
            first = self._inner.first_events(windows, np.array([self._threshold]))
            changed = first.alarms[0] != NONE
            for end, window in zip(ends[changed], windows[changed], strict=True):
                found = self._inner.detect(window, self._threshold).change_points
                points = [end + 1 - len(window) + point for point in found]
                events += [(end, point) for point in self._without_repeats(points)]
        return Detection.of(events)

    def finish(self) -> Detection:
        beyond_first = self._slider.seen - self._scrub.length
        left = beyond_first % self._scrub.step if beyond_first >= 0 else self._slider.seen
        note = f"The last {left} of the values complete no window, and were not judged."
        return Detection(notes=[note] if left else [])

    def _without_repeats(self, points: list[int]) -> list[int]:
        """The points after the latest one reported, less the one that is its nearest repeat."""
        if (latest := self._latest) is not None and points:
            nearest = min(points, key=lambda point: abs(point - latest))
            repeat = nearest if abs(nearest - latest) <= self._merge else latest
            points = [point for point in points if point > max(latest, repeat)]
        if points:
            self._latest = points[-1]
        return points
