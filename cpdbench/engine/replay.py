"""One realisation of a stored study, drawn and judged again."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np

from cpdbench.arrays import NONE, Floats
from cpdbench.config.choosing import choose
from cpdbench.config.experiment import load_experiment
from cpdbench.config.plan import Cell, Experiment
from cpdbench.detectors.base import Method
from cpdbench.detectors.events import Detection
from cpdbench.detectors.skipping import SkippingGaps
from cpdbench.engine.preparation import null_laws, prepare, with_models
from cpdbench.engine.probes import RunLengths
from cpdbench.engine.realisations import OpenSample, Realisations
from cpdbench.engine.runner import Runner
from cpdbench.engine.workers import Workers
from cpdbench.errors import InputError, warn
from cpdbench.processes.recorded import Recorded
from cpdbench.processes.sample import Sample
from cpdbench.processes.simulated import Simulated
from cpdbench.store.blocks import BlockStore
from cpdbench.store.folder import BLOCKS
from cpdbench.store.reading import read_outcomes, require_manifest

#: Of a run that goes until the alarm: the values shown after it.
_AFTER_ALARM = 20


@dataclass(frozen=True)
class Replayed:
    method: Method
    values: Floats
    truth: list[int]
    thresholds: list[float]

    def detections(self) -> Iterator[tuple[float, Detection]]:
        return ((h, self.method.detect(self.values, h)) for h in self.thresholds)


@dataclass(frozen=True)
class StoredCell:
    folder: Path
    experiment: Experiment
    cell: Cell
    finished: bool

    @classmethod
    def open(cls, folder: Path, scenario: str | None, detector: str | None) -> Self:
        """Of the last run in `folder`, even if that one failed."""
        manifest = require_manifest(folder)
        recipe = manifest.get("unfinished", manifest)
        experiment = load_experiment(
            recipe["config"], folder=(folder.resolve() / recipe["config_folder"]).resolve()
        )
        plan = choose("scenario", scenario, {plan.name: plan for plan in experiment.scenarios})
        cells = {cell.detector.name: cell for cell in experiment.cells if cell.scenario is plan}
        finished = recipe is manifest and manifest.get("complete", False)
        return cls(folder, experiment, choose("detector", detector, cells), finished)

    def evaluation(self, realisation: int, series: str | None) -> Replayed:
        plan = self.cell.scenario
        recorded = [part.name for part in plan.parts if isinstance(part, Recorded)]
        if series is not None:
            realisation = choose("series", series, {name: i for i, name in enumerate(recorded)})
        precision = self.experiment.settings.precision
        count = len(recorded) or max(plan.runs, precision.max_runs if precision else 0)
        if realisation >= count:
            raise InputError(f"there is no realisation {realisation}: they are 0 to {count - 1}")
        with (runner := self._runner()).workers.ready():
            (ready,) = prepare(self.experiment, [self.cell], runner)

        place = realisation if recorded else 0
        part, thresholds = plan.parts[place], ready.thresholds[place]
        sample = _one(Realisations(part, plan.seed, "evaluation"), realisation - place)
        if isinstance(sample, OpenSample):
            alarms = RunLengths(method=ready.method, thresholds=tuple(thresholds))(sample)["alarm"]
            sample = _cut_open(sample, part.longest if NONE in alarms else int(alarms.max()))
        values, truth = sample.values[0], sample.changes[0].tolist()
        if isinstance(part, Recorded):
            truth = sorted({at for marks in part.annotations for at in marks})
        method = SkippingGaps.where_needed(ready.method, values)
        replayed = Replayed(method, values, truth, thresholds)
        if self.finished and not recorded:
            self._warn_if_changed(replayed, realisation)
        return replayed

    def calibration(self, realisation: int, law: int) -> Replayed:
        """A change-free series, at the threshold on which it just alarms."""
        plan = self.cell.scenario
        laws, length = (
            null_laws(self.cell, self.experiment.settings.calibration),
            plan.parts[0].fixed_length,
        )
        if law >= len(laws) or length is None:
            raise InputError(
                f"{self.cell} has no calibration series of a fixed length under law {law}"
            )
        with (runner := self._runner()).workers.ready():
            (ready,) = with_models(self.experiment, [self.cell], runner)
        null = Simulated.parse({"before": laws[law], "length": length})
        sample = _one(Realisations(null, plan.seed, "calibration"), realisation)
        assert isinstance(sample, Sample)
        critical = ready.method.critical_values(sample.values)
        return Replayed(
            ready.method, sample.values[0], [], critical[np.isfinite(critical)].tolist()
        )

    def _runner(self) -> Runner:
        return Runner(BlockStore(self.folder / BLOCKS), Workers(jobs=1), str(self.folder))

    def _warn_if_changed(self, replayed: Replayed, realisation: int) -> None:
        stored = read_outcomes(self.folder, self.cell.scenario.name, self.cell.detector.name)
        alarms = stored.loc[stored["realisation"] == realisation, "alarm"].fillna(NONE).tolist()
        again = replayed.method.first_events(replayed.values[None], np.array(replayed.thresholds))
        if alarms and alarms != again.alarms[:, 0].tolist():
            warn(f"the stored first alarms were {alarms}: code or data have changed since the run")


def _one(source: Realisations, realisation: int) -> Sample | OpenSample:
    return next(source.samples(realisation, realisation + 1))[1]


def _cut_open(sample: OpenSample, last_alarm: int) -> Sample:
    scenario = sample.scenario
    shown = min(max(last_alarm, scenario.latest_change) + _AFTER_ALARM, scenario.max_length)
    extends = all(process.extends for process in scenario.processes)
    drawn = sample.first(shown if extends else scenario.max_length, np.array([0]))
    return Sample(drawn.values[:, :shown].copy(), drawn.changes)
