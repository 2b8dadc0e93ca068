"""What a run would do, and about how long it would take, from timing a few series."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from cpdbench.config.plan import Cell, Experiment
from cpdbench.detectors.base import Method
from cpdbench.engine.evaluation import Evaluation
from cpdbench.engine.preparation import Prepared, check_fit, null_laws
from cpdbench.engine.training import Course, plan_courses
from cpdbench.errors import InputError
from cpdbench.level import Level
from cpdbench.parameters import digest
from cpdbench.processes.base import Process

_CELLS_SHOWN = 40
_TIMED_RUNS, _TIMED_LENGTH = 8, 20_000
#: Detections for each calibration series where the threshold is searched, and values drawn for
#: each step of a run length.
_SEARCH_CALLS, _REDRAWS = 4, 4
_USUAL_RUN_LENGTH = 1000


def forecast_text(experiment: Experiment, workers: int) -> str:
    check_fit(experiment)
    cells = experiment.cells
    sizes = len(experiment.scenarios), len(experiment.detectors), len(cells)
    counts = ", ".join(map(_counted, sizes, ("scenario", "detector", "cell")))
    lines = [f"{experiment.name}: {counts}"]
    for scenario, detector in cells[:_CELLS_SHOWN]:
        levels = ", ".join(map(str, detector.levels))
        runs = scenario.runs * len(scenario.parts)
        lines.append(f"  {scenario.name} | {detector.name} | {levels} | {runs:,} runs")
    if len(cells) > _CELLS_SHOWN:
        lines.append(f"  and {len(cells) - _CELLS_SHOWN:,} more")
    seconds = sum(_Forecast(experiment).seconds()) / workers
    lines.append(f"Estimated time: {_spell(seconds)} on {_counted(workers, 'worker')}")
    lines.append("That leaves out start-up, stored work, and the runs that `precision` adds.")
    return "\n".join(lines)


class _Forecast:
    """Cells with the same method and kind of scenario are taken to cost the same."""

    def __init__(self, experiment: Experiment) -> None:
        self._experiment = experiment
        self._courses = plan_courses(experiment)
        self._timings: dict[str, float] = {}
        self._trained: dict[str, tuple[Method, float]] = {}

    def seconds(self) -> Iterator[float]:
        calibration = self._experiment.settings.calibration
        once: dict[str, float] = {}
        for cell in self._experiment.cells:
            method, levels = cell.detector.method, cell.detector.levels
            if course := self._courses.get(cell):
                method, per_run = self._after(course)
                once[course.key] = per_run * sum(runs for _, runs in course.material)
            yield self._evaluation(cell, method)
            for law in null_laws(cell, calibration):
                for level in filter(lambda level: level.calibrated, levels):
                    values = _REDRAWS * level.arl if level.arl else cell.scenario.parts[0].longest
                    cost = self._per_value(method, law, int(values)) * values * calibration.runs
                    calls = _SEARCH_CALLS if method.searches_critical_values else 1
                    once[digest(method, law, values, course and course.key)] = cost * calls
        yield from once.values()

    def _after(self, course: Course) -> tuple[Method, float]:
        """The method after a short course, and that course's seconds a series."""
        key = digest(course.method)
        if key not in self._trained:
            source, runs = course.material[0]
            short = replace(course, material=((source, min(runs, 2 * _TIMED_RUNS)),))
            self._trained[key] = (
                course.method.with_training(short()[1]),
                _time(short) / short.material[0][1],
            )
        return self._trained[key]

    def _evaluation(self, cell: Cell, method: Method) -> float:
        plan, part = cell.scenario, cell.scenario.parts[0]
        values = plan.runs * sum(part.longest for part in plan.parts)
        if plan.processes and part.longest > _TIMED_LENGTH:
            if part.fixed_length is None:
                arl = max(level.arl or _USUAL_RUN_LENGTH for level in cell.detector.levels)
                values = plan.runs * int(_REDRAWS * arl)
            return self._per_value(method, plan.processes[0], values // plan.runs) * values
        thresholds = [
            _some_threshold(method, level, part.longest) for level in cell.detector.levels
        ]
        evaluation = Evaluation(Prepared(cell, method, thresholds=[thresholds] * len(plan.parts)))
        job, runs = evaluation.outcome_jobs()[0], min(plan.runs, _TIMED_RUNS)
        key = digest(job.probe, part.shape, part.longest)
        if key not in self._timings:
            sample = next(job.source.samples(0, runs))[1]
            self._timings[key] = _time(partial(job.probe, sample)) / len(sample) / part.longest
        return self._timings[key] * values

    def _per_value(self, method: Method, law: Process, length: int) -> float:
        length = max(min(length, _TIMED_LENGTH), method.min_length)
        key = digest(method, length)
        if key not in self._timings:
            block = law.draw(
                np.random.default_rng(0), 2 if length > 2000 else _TIMED_RUNS, 0, length
            )
            level = np.array([_some_threshold(method, Level(), length)])
            self._timings[key] = _time(partial(method.first_events, block, level)) / block.size
        return self._timings[key]


def _some_threshold(method: Method, level: Level, length: int) -> float:
    with suppress(InputError):
        return method.default_threshold(length) if level.threshold is None else level.threshold
    return 1.0


def _time(work: Callable[[], object]) -> float:
    work()  # loads the kernels
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def _spell(seconds: float) -> str:
    for unit, size in (("days", 86_400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"about {seconds / size:,.0f} {unit}"
    return f"about {max(seconds, 1):.0f} s"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
