"""What a worker finds out about each realisation: arrays whose first axis is the realisation."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np

from cpdbench.arrays import NONE, Columns, Floats, Indices
from cpdbench.detectors.base import Method
from cpdbench.detectors.crossing import under_alarm
from cpdbench.engine.realisations import OpenSample
from cpdbench.metrics import event_lists, measurements
from cpdbench.metrics.scoring import Measure
from cpdbench.parameters import Parameters
from cpdbench.processes.sample import Sample


class Probe(Parameters):
    """Its identity and that of the realisations make the key of a stored block."""

    model_config = Parameters.model_config | {"allow_inf_nan": True}
    method: Method

    @abstractmethod
    def __call__(self, sample: Any) -> Columns: ...


class Extremes(Probe):
    """Each series' critical value. One that is quiet at `floor` is not searched further."""

    kind = "extremes"
    floor: float | None = None

    def __call__(self, sample: Sample) -> Columns:
        if self.floor is None:
            return {"critical": self.method.critical_values(sample.values)}
        alarmed = self.method.first_events(sample.values, np.array([self.floor])).alarms[0] != NONE
        critical = np.full(len(sample), np.inf if self.method.alarms_below else -np.inf)
        if alarmed.any():
            critical[alarmed] = self.method.critical_values(sample.values[alarmed])
        return {"critical": critical}


class Outcomes(Probe):
    """The first event at each threshold, and whatever else the scoring asks for."""

    kind = "outcomes"
    thresholds: tuple[float, ...]
    #: If given, every event is scored, within this margin.
    margin: int | None = None
    #: Score the events as a segmentation: against the truth, or against these annotations.
    segmentation: bool = False
    annotations: tuple[tuple[int, ...], ...] | None = None
    costs: tuple[float, float] | None = None
    measure: Measure | None = None

    def __call__(self, sample: Sample) -> Columns:
        method, block, thresholds = self.method, sample.values, np.array(self.thresholds)
        paths = _statistic(method, sample) if self.costs or self.measure else None
        if self.margin is not None:
            columns = self._by_threshold(partial(self._all_events, sample, self.margin))
        else:
            alarms, points = (
                method.first_events(block, thresholds)
                if paths is None
                else method.first_events_given(block, paths, thresholds)
            )
            columns = {"alarm": alarms.T, "change_point": points.T}
        if sample.changes.shape[1] and self.annotations is None:
            columns["change_at"] = sample.changes[:, 0]
        if paths is not None:
            columns |= self._by_threshold(partial(self._along_paths, sample, paths))
        return self.method.observations(sample.values) | columns

    def _by_threshold(self, find: Callable[[float], Columns]) -> Columns:
        found = [find(threshold) for threshold in self.thresholds]
        return {name: np.column_stack([one[name] for one in found]) for name in found[0]}

    def _all_events(self, sample: Sample, margin: int, threshold: float) -> Columns:
        found = [self.method.detect(series, threshold) for series in sample.values]
        columns = event_lists.first(found)
        length = sample.values.shape[1]
        if self.annotations is not None:
            return columns | event_lists.against_annotators(found, self.annotations, length, margin)
        if self.segmentation:
            columns |= event_lists.against_truth(found, sample.changes, length, margin)
        columns |= event_lists.hits(found, sample.changes, margin)
        return columns | (event_lists.estimated_delays(found) if self.method.online else {})

    def _along_paths(self, sample: Sample, paths: Floats, threshold: float) -> Columns:
        alarmed = under_alarm(paths, threshold, self.method.alarms_below)
        columns: Columns = {}
        if self.costs:
            from cpdbench.metrics.areas import losses

            columns["loss"] = losses(alarmed, sample.changed, self.costs)
        if self.measure:
            columns |= measurements.measure(paths, alarmed, sample.changes[:, 0], self.measure)
        return columns


class Scores(Probe):
    """The whole statistic, turned so that higher is more alarming, for the pooled areas."""

    kind = "scores"

    def __call__(self, sample: Sample) -> Columns:
        paths = _statistic(self.method, sample)
        scores = -paths if self.method.alarms_below else paths
        return {"score": np.where(np.isnan(scores), -np.inf, scores), "changed": sample.changed}


class RunLengths(Probe):
    """The first event at each threshold, on series that grow until every threshold has one."""

    kind = "run_lengths"
    thresholds: tuple[float, ...]

    def __call__(self, sample: OpenSample) -> Columns:
        thresholds = np.array(self.thresholds)
        alarms, points = np.full((2, len(sample), len(thresholds)), NONE)
        change_at = np.full(len(sample), NONE)
        waiting = np.arange(len(sample))
        for length in self._lengths(sample):
            for rows in _in_portions(waiting, length):
                drawn = sample.first(length, rows)
                found = self.method.first_events(drawn.values, thresholds)
                alarms[rows], points[rows] = found.alarms.T, found.change_points.T
                change_at[rows] = drawn.changes.min(axis=1) if drawn.changes.size else NONE
            waiting = np.flatnonzero((alarms == NONE).any(axis=1))
        columns = {"alarm": alarms, "change_point": points}
        return columns | ({"change_at": change_at} if sample.scenario.after else {})

    def _lengths(self, sample: OpenSample) -> Iterator[int]:
        """A series is redrawn from its start, so only one that extends may be tried short."""
        scenario = sample.scenario
        length = 512 + self.method.min_length + scenario.latest_change
        while length < scenario.max_length and all(p.extends for p in scenario.processes):
            yield length
            length *= 4
        yield scenario.max_length


def _statistic(method: Method, sample: Sample) -> Floats:
    """A method's probes come in turn, so the latest statistic is the one worth keeping."""
    if sample.latest.get("method") is not method:
        sample.latest.update(method=method, statistic=method.statistic(sample.values))
    return sample.latest["statistic"]


def _in_portions(rows: Indices, length: int) -> list[Indices]:
    size = max(1, 2**18 // length)
    return [rows[start : start + size] for start in range(0, len(rows), size)]
