"""Any method behind a filter: it watches the residuals, and reports the series' own indices."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Self

import numpy as np

from cpdbench.arrays import NONE, Flags, Floats, Indices
from cpdbench.detectors.base import Method, OfflineMethod, OnlineMethod, Scorer
from cpdbench.detectors.events import Detection, FirstEvents
from cpdbench.detectors.gaps import GapMap
from cpdbench.detectors.streams import Stream
from cpdbench.detectors.wrapper import Wrapper
from cpdbench.errors import InputError
from cpdbench.filters import FILTERS
from cpdbench.filters.base import Filter, Tracker
from cpdbench.panels import Curves, Panel


def filtered(inner: Method, entry: Any) -> Method:
    """`entry` is a filter's name or mapping. Its `then` is a further filter, for the residuals."""
    name, parameters = FILTERS.split(entry)
    if (following := parameters.pop("then", None)) is not None:
        with InputError.within("then"):
            inner = filtered(inner, following)
    settings = FILTERS[name].parse(parameters)
    if isinstance(inner, OnlineMethod):
        return FilteredOnline(inner=inner, filter=settings)
    return FilteredOffline(inner=inner, filter=settings)


class Filtered(Wrapper):
    filter: Filter

    @property
    def kind(self) -> str:  # type: ignore[override]
        return self.inner.kind

    @property
    def accepts_gaps(self) -> bool:
        return True

    @property
    def min_length(self) -> int:
        return self.filter.warm_up + self.inner.min_length

    def check_length(self, length: int) -> None:
        if length < self.min_length:
            raise self._too_short(f"{length}")
        self.inner.check_length(length - self.filter.warm_up)

    def default_threshold(self, length: int | None) -> float:
        return self.inner.default_threshold(length and length - self.filter.warm_up)

    def statistic(self, block: Floats) -> Floats:
        paths = np.full(block.shape, np.nan)
        for rows, places, residuals in self._residual_blocks(block):
            paths[rows, places] = self.inner.statistic(residuals)
        return paths

    def detect(self, series: Floats, threshold: float) -> Detection:
        places, residuals = self._watched(series, self.filter.apply(series).residuals)
        found = self.inner.detect(residuals, threshold)
        alarms = [int(places[at]) if self.online else len(series) - 1 for at in found.alarms]
        points = [_place(places, point) for point in found.change_points]
        return Detection(points, alarms, found.notes)

    def first_events(self, block: Floats, thresholds: Floats) -> FirstEvents:
        found = np.empty((2, len(thresholds), len(block)), dtype=np.int64)
        for rows, places, residuals in self._residual_blocks(block):
            events = np.array(self.inner.first_events(residuals, thresholds))
            found[:, :, rows] = np.where(
                events == NONE, NONE, np.r_[places, places[-1] + 1][events]
            )
        return FirstEvents(*found)

    def critical_values(self, block: Floats) -> Floats:
        parts = self._residual_blocks(block)
        return np.concatenate([self.inner.critical_values(part) for _, _, part in parts])

    def draw_null(self, rng: np.random.Generator, runs: int, length: int) -> Floats:
        return self.filter.draw_null(rng, runs, length)

    @property
    def null_name(self) -> str:
        return f"{self.filter.null_name} through the {self.filter.kind} filter"

    def for_unknown_data(self, length: int | None) -> Self:
        """Residuals have a known level and scale, so only the filters have anything to adapt."""
        if length is None:
            return self
        settings, inner = self.filter.for_length(length), self.inner
        if isinstance(inner, Filtered):
            inner = inner.for_unknown_data(length - settings.warm_up)
        return self.model_copy(update={"filter": settings, "inner": inner})

    def for_endless_series(self) -> Self:
        return self.around(self.inner.for_endless_series())

    def misfit(self, change_free: Floats) -> str | None:
        if change_free.shape[1] < self.min_length:
            return None
        _, _, residuals = next(self._residual_blocks(change_free))
        complaint = self.inner.misfit(residuals)
        return complaint and f"behind the {self.filter.kind} filter, {complaint}"

    def observations(self, block: Floats) -> dict[str, Floats | Flags]:
        if type(self.inner).observations is Method.observations:
            return {}  # and the block need not be filtered again
        parts = [self.inner.observations(part) for _, _, part in self._residual_blocks(block)]
        return {name: np.array([v for part in parts for v in part[name]]) for name in parts[0]}

    def panels(self, series: Floats) -> list[Panel]:
        fit = self.filter.apply(series)
        places, residuals = self._watched(series, fit.residuals)
        inner = [_moved(panel, places, len(series)) for panel in self.inner.panels(residuals)]
        return [
            Curves("Fitted trend", {"fitted trend": fit.forecast}, over_series=True),
            Curves(f"Residuals of {self.filter.kind}", {"residuals": fit.residuals}),
            *inner,
        ]

    def train(self, examples: list[tuple[Floats, Flags]], costs: tuple[float, float]) -> dict:
        on_residuals = [
            (residuals, np.ascontiguousarray(changed[rows, places]))
            for block, changed in examples
            for rows, places, residuals in self._residual_blocks(block)
        ]
        learned = self.inner.train(on_residuals, costs)
        entry = {"method": self.filter.kind, **self.filter.model_dump(mode="json")}
        return learned | {"filter": entry | {"then": learned.get("filter")}}

    def _watched(self, series: Floats, residuals: Floats) -> tuple[Indices, Floats]:
        """The indices that the inner method sees, and the residuals there."""
        start = self.filter.warm_up
        if len(series) >= self.min_length and not np.isnan(residuals[start:].sum()):
            return np.arange(start, len(series)), residuals[start:]
        places = np.flatnonzero(~np.isnan(residuals))
        if len(places) < self.inner.min_length:
            present = np.count_nonzero(~np.isnan(series))
            raise self._too_short(f"{present} between its gaps, with {len(places)} left to judge")
        if self.inner.accepts_gaps:
            places = np.arange(places[0], len(series))
        return places, residuals[places]

    def _residual_blocks(self, block: Floats) -> Iterator[tuple[slice, Indices, Floats]]:
        """Rows, their watched indices and residuals: all at once, unless gaps set them apart."""
        residuals = np.stack([self.filter.apply(series).residuals for series in block])
        places, _ = self._watched(block[0], residuals[0])
        if (np.isnan(residuals) == np.isnan(residuals[0])).all():
            yield slice(None), places, residuals.take(places, axis=1)
            return
        for run, series in enumerate(block):
            places, watched = self._watched(series, residuals[run])
            yield slice(run, run + 1), places, watched[None]

    def _too_short(self, has: str) -> InputError:
        return InputError(
            f"{self.filter.describe_learning()}, so {self.kind} behind it needs at least "
            f"{self.min_length} values, and the series has {has}"
        )


class FilteredOffline(Filtered, OfflineMethod):
    def change_points(self, series: Floats, threshold: float) -> Indices:
        return np.array(self.detect(series, threshold).change_points, dtype=np.int64)

    def first_events(self, block: Floats, thresholds: Floats) -> FirstEvents:
        alarms, points = super().first_events(block, thresholds)
        return FirstEvents(np.where(alarms == NONE, NONE, block.shape[1] - 1), points)


class FilteredOnline(Filtered, OnlineMethod):
    inner: OnlineMethod

    def scorer(self) -> Scorer:
        feed, inner = _Feed(self.filter), self.inner.scorer()

        def score(values: Floats) -> Floats:
            residuals, scores = feed.update(values), np.full(len(values), np.nan)
            watched = np.flatnonzero(~np.isnan(residuals) | self.inner.accepts_gaps)
            if len(watched):
                scores[len(values) - len(residuals) + watched] = inner(residuals[watched])
            return scores

        return score

    def stream(self, threshold: float) -> Stream:
        return _FilteredStream(self.filter, self.inner, threshold)


class _Feed:
    """A series' residuals from the first that exists; `start` is that one's index."""

    def __init__(self, settings: Filter) -> None:
        self.start = 0
        self._tracker = Tracker(settings)
        self._started = False

    def update(self, values: Floats) -> Floats:
        residuals = self._tracker.update(values).residuals
        if self._started:
            return residuals
        places = np.flatnonzero(~np.isnan(residuals))
        self._started = len(places) > 0
        skipped = int(places[0]) if self._started else len(values)
        self.start += skipped
        return residuals[skipped:]


class _FilteredStream(Stream):
    """An alarm restarts the inner method only: the filter keeps what it has learned."""

    def __init__(self, settings: Filter, inner: OnlineMethod, threshold: float) -> None:
        self._feed = _Feed(settings)
        self._inner = inner.stream(threshold)
        self._gaps = GapMap()
        self._keeps_gaps = inner.accepts_gaps

    def update(self, values: Floats) -> Detection:
        residuals = self._feed.update(values)
        watched = residuals if self._keeps_gaps else self._gaps.close(residuals)
        return self._restored(self._inner.update(watched))

    def finish(self) -> Detection:
        return self._restored(self._inner.finish())

    def _restored(self, found: Detection) -> Detection:
        start, events = self._feed.start, self._gaps.restore(found)
        return Detection.of(((start + at, start + point) for at, point in events), found.notes)


def _place(places: Indices, point: int) -> int:
    """An online method may put a change point just after the last value."""
    return int(places[point] if point < len(places) else places[-1] + 1)


def _moved(panel: Panel, places: Indices, length: int) -> Panel:
    """A panel over the residuals' indices as one over the series'."""
    if not isinstance(panel, Curves):
        left, right = np.interp(panel.x_span, [0, len(places)], [places[0], places[-1] + 1])
        return replace(panel, x_span=(left, right))
    curves = {name: np.full(length, np.nan) for name in panel.curves}
    for name, curve in panel.curves.items():
        curves[name][places] = curve
    return replace(panel, curves=curves, over_series=False)
