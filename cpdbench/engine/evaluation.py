"""One cell's evaluation: the jobs that it needs, and its outcomes and estimates once they ran."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from cpdbench import limits
from cpdbench.arrays import NONE, Columns
from cpdbench.detectors.base import Method
from cpdbench.detectors.skipping import SkippingGaps
from cpdbench.engine.jobs import Job
from cpdbench.engine.preparation import Prepared
from cpdbench.engine.probes import Outcomes, Probe, RunLengths, Scores
from cpdbench.engine.realisations import Realisations
from cpdbench.engine.runner import Runner
from cpdbench.level import Level
from cpdbench.metrics import per_run
from cpdbench.metrics.estimates import Estimate
from cpdbench.processes.recorded import Recorded
from cpdbench.processes.sample import Scenario


class Evaluation:
    def __init__(self, ready: Prepared) -> None:
        self.ready = ready
        self.cell = ready.cell
        self.runs = ready.cell.scenario.runs
        self._plan = ready.cell.scenario
        #: Set by `estimate`: for each level, its metrics; and the type of each per-run column.
        self.estimates: list[dict[str, Estimate]] = []
        self.column_types: dict[str, np.dtype] = {}

    def outcome_jobs(self) -> list[Job]:
        pairs = zip(self._plan.parts, self.ready.thresholds, strict=True)
        return [self._job(part, self._probe(part, tuple(row)), self.runs) for part, row in pairs]

    def score_jobs(self) -> list[Job]:
        return [
            self._job(part, Scores(method=self._method_for(part)), min(self.runs, most))
            for part in self._plan.parts
            if self._has_faults(part) and (most := max(limits.AREA_VALUES // part.longest, 2))
        ]

    def levels(self) -> Iterator[dict[str, Any]]:
        """The keys of each level's rows in the results."""
        for level, used in zip(
            self.cell.detector.levels, zip(*self.ready.thresholds, strict=True), strict=True
        ):
            yield self.keys(level) | {"threshold": used[0] if len(set(used)) == 1 else math.nan}

    def keys(self, level: Level) -> dict[str, Any]:
        names = {"scenario": self._plan.name, "detector": self.cell.detector.name}
        return names | {"alpha": level.alpha, "arl": level.arl}

    def estimate(self, runner: Runner) -> None:
        self.estimates = []
        for columns in self._scored(runner):
            self.estimates.append(per_run.summarise(columns))
            self.column_types = {name: values.dtype for name, values in columns.items()}

    def outcomes(self, runner: Runner) -> Iterator[dict[str, Any]]:
        """A part of the outcomes table for each level."""
        recorded = [part for part in self._plan.parts if isinstance(part, Recorded)]
        thresholds = np.array(self.ready.thresholds).T
        for keys, used, columns in zip(
            self.levels(), thresholds, self._scored(runner), strict=True
        ):
            rows = columns | keys | {"realisation": np.arange(len(columns["alarm"]))}
            if recorded:
                offsets = np.array([part.offset for part in recorded])
                rows |= {"series": np.array([p.name for p in recorded], object), "threshold": used}
                for name in ("alarm", "change_point"):
                    rows[name] = np.where(rows[name] == NONE, NONE, rows[name] + offsets)
            yield rows

    def pooled_scores(self, runner: Runner) -> tuple[np.ndarray, np.ndarray] | None:
        """Scores and labels, a row for each series, the shorter ones padded with NaN."""
        parts = [runner.read(job) for job in self.score_jobs()]
        if len(parts) < 2:
            return (parts[0]["score"], parts[0]["changed"]) if parts else None
        shape = len(parts), max(part["score"].size for part in parts)
        scores, changed = np.full(shape, np.nan), np.zeros(shape, dtype=bool)
        for row, part in enumerate(parts):
            scores[row, : part["score"].size] = part["score"]
            changed[row, : part["score"].size] = part["changed"]
        return scores, changed

    def _job(self, part: Scenario, probe: Probe, runs: int) -> Job:
        recorded = isinstance(part, Recorded)
        source = Realisations(part, 0 if recorded else self._plan.seed, "evaluation")
        series = ("--series", part.name) if isinstance(part, Recorded) else ()
        return Job(source, probe, runs, str(self.cell), (*self.cell.selectors, *series))

    def _method_for(self, part: Scenario) -> Method:
        if isinstance(part, Recorded):
            return SkippingGaps.where_needed(self.ready.method, part.values)
        return self.ready.method

    def _has_faults(self, part: Scenario) -> bool:
        """Whether the pointwise scores apply: short-lived changes, and a statistic to rank by."""
        method = self.ready.method
        faulty = part.labelled and part.shape != "change"
        return faulty and method.online and method.has_statistic

    def _probe(self, part: Scenario, thresholds: tuple[float, ...]) -> Probe:
        method, scoring = self.ready.method, self._plan.scoring
        if part.fixed_length is None:
            return RunLengths(method=method, thresholds=thresholds)
        every_event = scoring.alarms == "all" or part.shape in ("segments", "data")
        one_change = part.shape in ("change", "transient") and method.has_statistic
        loss = self._has_faults(part) or (one_change and method.online and scoring.costs)
        return Outcomes(
            method=self._method_for(part),
            thresholds=thresholds,
            margin=scoring.margin if every_event else None,
            segmentation=every_event and part.shape in ("segments", "transient"),
            annotations=part.annotations if isinstance(part, Recorded) else None,
            costs=scoring.weights if loss and method.tunable else None,
            measure=scoring.measure if one_change else None,
        )

    def _scored(self, runner: Runner) -> Iterator[Columns]:
        """For each level, the stored columns and the metrics that follow from them."""
        parts = [runner.read(job) for job in self.outcome_jobs()]
        shared = [name for name in parts[0] if all(name in part for part in parts)]
        stored = {name: np.concatenate([part.pop(name) for part in parts]) for name in shared}
        for level in range(len(self.cell.detector.levels)):
            columns = {k: v[:, level] if v.ndim == 2 else v for k, v in stored.items()}
            yield columns | self._first_event_metrics(columns)

    def _first_event_metrics(self, columns: Columns) -> Columns:
        part, alarm = self._plan.parts[0], columns["alarm"]
        found: Columns = {}
        if part.fixed_length is None:
            found |= per_run.run_lengths(alarm, part.longest)
        elif part.shape == "quiet":
            found |= per_run.without_change(alarm)
        if part.shape in ("change", "transient"):
            points, change_at = columns["change_point"], columns["change_at"]
            online = self.ready.method.online
            found |= per_run.with_change(alarm, points, change_at, self._plan.scoring, online)
        return found
