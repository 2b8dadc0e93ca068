"""Making each cell ready to evaluate: checked against its scenario, trained and calibrated."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from cpdbench.config.plan import Cell, Experiment
from cpdbench.config.settings import Calibration
from cpdbench.detectors.base import Method
from cpdbench.engine.calibration import Request, calibrate
from cpdbench.engine.runner import Runner
from cpdbench.engine.standalone import own_threshold
from cpdbench.engine.training import plan_courses, train
from cpdbench.errors import InputError, warn
from cpdbench.level import Level
from cpdbench.metrics.estimates import Estimate
from cpdbench.metrics.thresholds import strictest
from cpdbench.parameters import digest
from cpdbench.processes.base import Process

_TRIAL_RUNS, _TRIAL_VALUES, _OPEN_TRIAL_LENGTH = 40, 200_000, 800


@dataclass
class Prepared:
    cell: Cell
    method: Method
    learned: dict[str, Any] | None = None
    #: A row for each part of the scenario, a column for each level.
    thresholds: list[list[float]] = field(default_factory=list)
    calibrated: list[tuple[Level, Estimate]] = field(default_factory=list)


def check_fit(experiment: Experiment) -> None:
    """Show each method a few change-free series of its scenarios, before any work."""
    plan_courses(experiment)
    by_law = defaultdict(list)
    for cell in experiment.cells:
        if Level() in cell.detector.levels and not cell.detector.method.needs_training:
            _unsimulated(cell, cell.detector.method, Level(), cell.scenario.parts[0].fixed_length)
        if cell.scenario.processes and not cell.detector.method.needs_training:
            length = min(cell.scenario.parts[0].fixed_length or _OPEN_TRIAL_LENGTH, _TRIAL_VALUES)
            by_law[digest(cell.scenario.processes[0]), length].append(cell)
    misfits = defaultdict(list)
    for (_, length), cells in by_law.items():
        length = max(length, *(cell.detector.method.min_length for cell in cells))
        runs = max(min(_TRIAL_RUNS, _TRIAL_VALUES // length), 1)
        trial = cells[0].scenario.processes[0].draw(np.random.default_rng(0), runs, 0, length)
        if not np.isfinite(trial).all():
            raise InputError(f"{cells[0]}: the process draws values that are not finite")
        for cell in {cell.detector: cell for cell in reversed(cells)}.values():
            try:
                if reason := cell.detector.method.misfit(np.ascontiguousarray(trial)):
                    misfits[cell.detector].append(f"{cell}: {reason}")
            except InputError as error:
                raise InputError(f"{cell}: {error}") from None
    for first, *others in misfits.values():
        warn(first + (f" (and likewise for {len(others)} other cases)" if others else ""))


def with_models(experiment: Experiment, cells: Sequence[Cell], runner: Runner) -> list[Prepared]:
    """Each cell with its method in final form, but with no thresholds yet."""
    courses = plan_courses(experiment)
    learned = train({cell: courses[cell] for cell in cells if cell in courses}, runner)
    prepared = [Prepared(cell, cell.detector.method, learned.get(cell)) for cell in cells]
    for ready in prepared:
        if ready.learned is not None:
            ready.method = ready.method.with_training(ready.learned)
        scenario, detector = ready.cell
        if scenario.parts[0].fixed_length is None or any(level.arl for level in detector.levels):
            ready.method = ready.method.for_endless_series()
    return prepared


def prepare(experiment: Experiment, cells: Sequence[Cell], runner: Runner) -> list[Prepared]:
    prepared = with_models(experiment, cells, runner)
    calibration = experiment.settings.calibration
    slots = [
        (ready, part.fixed_length, level)
        for ready in prepared
        for part in ready.cell.scenario.parts
        for level in ready.cell.detector.levels
    ]
    requests = [_requests(*slot, calibration) for slot in slots]
    answers = iter(calibrate([request for group in requests for request in group], runner))
    for (ready, length, level), group in zip(slots, requests, strict=True):
        if level is ready.cell.detector.levels[0]:
            ready.thresholds.append([])
        if group:
            found = strictest([next(answers) for _ in group], ready.method.alarms_below)
            ready.calibrated.append((level, found))
        ready.thresholds[-1].append(
            found.value if group else _unsimulated(ready.cell, ready.method, level, length)
        )
    return prepared


def null_laws(cell: Cell, calibration: Calibration) -> Sequence[Process]:
    """None for real series, unless `under` names some: the method's own null serves then."""
    return calibration.under or cell.scenario.processes[:1]


def _requests(
    ready: Prepared, length: int | None, level: Level, calibration: Calibration
) -> list[Request]:
    cell = ready.cell
    return [
        Request(
            ready.method,
            level,
            law,
            length,
            cell.scenario.seed,
            calibration.runs,
            str(cell),
            (*cell.selectors, "--calibration", str(place)),
        )
        for place, law in enumerate(null_laws(cell, calibration) if level.calibrated else ())
    ]


def _unsimulated(cell: Cell, method: Method, level: Level, length: int | None) -> float:
    try:
        return own_threshold(method, level, length)
    except InputError as error:
        raise InputError(f"{cell}: {error}") from None
