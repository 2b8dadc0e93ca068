"""Pairing scenarios with detectors, and checking that each pair can run."""

import math
from collections.abc import Sequence

from cpdbench import limits
from cpdbench.config.entries import DetectorEntry, ScenarioEntry
from cpdbench.config.mistakes import Mistakes
from cpdbench.config.naming import assign_names
from cpdbench.config.plan import Cell, DetectorPlan, ScenarioPlan
from cpdbench.config.settings import Calibration
from cpdbench.detectors.build import build_method
from cpdbench.errors import InputError, unknown
from cpdbench.level import Level
from cpdbench.processes.recorded import Recorded

#: Doing nothing scores well on annotated series, so it is always shown beside the others.
_BASELINE = "never"
#: The margin of the Turing Change Point Dataset's scores.
_ANNOTATION_MARGIN = 5


def pair_up(
    scenarios: Sequence[ScenarioEntry],
    detectors: Sequence[DetectorEntry],
    calibration: Calibration,
    mistakes: Mistakes,
) -> list[Cell]:
    size = len(scenarios) * sum(len(entry.levels) for entry in detectors)
    with mistakes.at(("detectors",)):
        if size > limits.CELLS:
            reason = f"{size:,} combinations of scenario, detector and level"
            raise InputError(f"{reason} are over the limit of {limits.CELLS:,}")
    mistakes.refuse_if_any()

    plans = _detector_plans(scenarios, detectors, mistakes)
    baseline = DetectorPlan(_BASELINE, _BASELINE, build_method(_BASELINE), (Level(),), {})
    cells: dict[tuple[str, str], Cell] = {}
    taken = set()
    for entry, name in zip(scenarios, assign_names([s.candidate for s in scenarios]), strict=True):
        chosen = [(d, plan) for d, plan in plans if not d.only or entry.candidate.given in d.only]
        with mistakes.at(entry.candidate.origin):
            if name in taken:
                raise InputError(f"two scenarios are called '{name}'", "name")
            taken.add(name)
            scenario = _scenario_plan(entry, name, any(d.method.needs_training for d, _ in chosen))
            for detector, plan in chosen:
                with mistakes.at(detector.candidate.origin):
                    if (name, plan.name) in cells:
                        raise InputError(f"two detectors are called '{plan.name}'", "name")
                    cells[name, plan.name] = cell = Cell(scenario, plan)
                    _check(cell, calibration)
            if scenario.shape == "data" and all(d.method != baseline.method for d, _ in chosen):
                cells.setdefault((name, _BASELINE), Cell(scenario, baseline))
    return list(cells.values())


def _detector_plans(
    scenarios: Sequence[ScenarioEntry], detectors: Sequence[DetectorEntry], mistakes: Mistakes
) -> list[tuple[DetectorEntry, DetectorPlan]]:
    named = {entry.candidate.given for entry in scenarios if entry.candidate.given}
    plans = []
    for entry, name in zip(detectors, assign_names([d.candidate for d in detectors]), strict=True):
        with mistakes.at(entry.candidate.origin):
            if missing := set(entry.only) - named:
                raise InputError(unknown("scenario", min(missing), named), "scenarios")
        columns = {f"detector.{path}": value for path, value in entry.candidate.leaves.items()}
        plans.append(
            (entry, DetectorPlan(name, entry.candidate.stem, entry.method, entry.levels, columns))
        )
    return plans


def _scenario_plan(entry: ScenarioEntry, name: str, trains: bool) -> ScenarioPlan:
    parts, runs, scoring = entry.parts, entry.sampling.runs, entry.sampling.scoring
    lessons = tuple(part for part in parts if part.labelled)
    if recorded := [part for part in parts if isinstance(part, Recorded)]:
        runs = 1
        if "margin" not in scoring.model_fields_set:
            scoring = scoring.model_copy(update={"margin": _ANNOTATION_MARGIN})
        if trains and lessons:
            lessons, parts = _hold_out(recorded, entry.train_share)
    stem, leaves = entry.candidate.stem, entry.candidate.leaves
    return ScenarioPlan(name, stem, parts, lessons, entry.sampling.seed, runs, scoring, leaves)


def _hold_out(
    series: list[Recorded], share: float
) -> tuple[tuple[Recorded, ...], tuple[Recorded, ...]]:
    """What is trained on and what is scored: whole series, or the two ends of a single one."""
    size = len(series) if len(series) > 1 else series[0].fixed_length
    cut = min(math.ceil(share * size), size - 1)
    if len(series) > 1:
        return tuple(series[:cut]), tuple(series[cut:])
    return (series[0].between(0, cut),), (series[0].between(cut, size),)


def _check(cell: Cell, calibration: Calibration) -> None:
    method, scenario = cell.detector.method, cell.scenario
    where = f"scenario '{scenario.name}'"
    for part in scenario.parts:
        if part.fixed_length is None and not method.online:
            raise InputError(f"{where} runs until the alarm, and {method.kind} is offline")
        try:
            method.check_length(part.longest)
        except InputError as error:
            series = f", series '{part.name}'" if isinstance(part, Recorded) else ""
            raise InputError(f"{error.reason} ({where}{series})", error.key) from None
    for level in cell.detector.levels:
        if level.alpha is not None and scenario.parts[0].fixed_length is None:
            raise InputError(f"{where} has no fixed length, so it takes arl or threshold", "alpha")
        if calibration.runs < level.runs_needed:
            key, value = ("alpha", level.alpha) if level.alpha else ("arl", level.arl)
            reason = f"{value:g} takes at least {level.runs_needed} calibration runs"
            raise InputError(f"{reason}, and calibration.runs is {calibration.runs}", key)
