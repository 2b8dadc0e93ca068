"""Training, on realisations of its own. What is learned is stored as JSON and reused."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from cpdbench.config.plan import Cell, Experiment, ScenarioPlan
from cpdbench.detectors.base import Method
from cpdbench.detectors.skipping import rows_seen
from cpdbench.engine.jobs import NUMPY_SERIES
from cpdbench.engine.realisations import Realisations
from cpdbench.engine.runner import Runner, progress_bar
from cpdbench.errors import InputError
from cpdbench.parameters import digest
from cpdbench.processes.sample import Sample


@dataclass(frozen=True, eq=False)
class Course:
    """A method, and the realisations that it learns from with the number taken of each."""

    method: Method
    material: tuple[tuple[Realisations, int], ...]
    costs: tuple[float, float]

    @cached_property
    def key(self) -> str:
        material = [(source.key, runs) for source, runs in self.material]
        return digest(self.method, material, self.costs, NUMPY_SERIES)

    def __call__(self) -> tuple[str, dict[str, Any]]:
        examples = []
        for source, runs in self.material:
            drawn = [sample for _, sample in source.samples(0, runs) if isinstance(sample, Sample)]
            values, changed = zip(*((s.values, s.changed) for s in drawn), strict=True)
            block, faults = np.vstack(values), np.vstack(changed)
            seen = rows_seen(self.method, block[0])  # only a real series has gaps, and is alone
            examples.append((block.compress(seen, axis=1), faults.compress(seen, axis=1)))
        return self.key, self.method.train(examples, self.costs)


def plan_courses(experiment: Experiment) -> dict[Cell, Course]:
    runs = experiment.settings.training.runs
    courses = {}
    for cell in experiment.cells:
        if cell.detector.method.needs_training:
            teachers = _teachers(cell, experiment)
            material = {
                source.key: (source, 1 if plan.shape == "data" else runs)
                for plan in teachers
                for source in (Realisations(part, plan.seed, "training") for part in plan.lessons)
            }
            ordered = tuple(material[key] for key in sorted(material))
            courses[cell] = Course(cell.detector.method, ordered, cell.scenario.scoring.weights)
    return courses


def _teachers(cell: Cell, experiment: Experiment) -> Sequence[ScenarioPlan]:
    """A scenario with no labelled change borrows from those that begin as it does, else all."""
    own, pooled = cell.scenario, experiment.settings.training.pooled
    if own.lessons and not pooled:
        return [own]
    labelled = [s for s, detector in experiment.cells if detector is cell.detector and s.lessons]
    if not labelled:
        raise InputError(
            f"{cell} has nothing to learn from: it needs a scenario of fixed length with a "
            "change, or data with labels or faults"
        )
    start = digest(own.processes[:1])
    alike = [plan for plan in labelled if digest(plan.processes[:1]) == start]
    return labelled if pooled or not alike else alike


def train(courses: dict[Cell, Course], runner: Runner) -> dict[Cell, dict[str, Any]]:
    store = runner.store
    distinct = {course.key: course for course in courses.values()}

    def attend_remaining() -> None:
        remaining = [course for key, course in distinct.items() if store.read_model(key) is None]
        if remaining:
            with progress_bar("training", len(remaining), " models") as bar:
                for key, learned in runner.workers.map(remaining):
                    store.write_model(key, learned)
                    bar.update()

    runner.persist(attend_remaining)
    # Read back, so that a fresh run and a resumed one use the very same numbers.
    return {cell: store.read_model(course.key) or {} for cell, course in courses.items()}
