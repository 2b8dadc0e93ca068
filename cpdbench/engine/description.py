"""What the manifest says of an experiment, so that reports need no config."""

import os
import platform
from importlib import metadata
from pathlib import Path
from typing import Any

from cpdbench.config.plan import DetectorPlan, Experiment, ScenarioPlan
from cpdbench.parameters import Parameters, digest
from cpdbench.processes.drawn import DrawnProcess
from cpdbench.processes.simulated import UNTIL_ALARM
from cpdbench.version import __version__

_LIBRARIES = ("numpy", "scipy", "numba", "pandas", "pyarrow", "joblib")


def recipe(experiment: Experiment, out: Path) -> dict[str, Any]:
    """Enough to load the experiment again, even after the project's folder has moved."""
    try:
        folder = os.path.relpath(experiment.folder.resolve(), out.resolve())
    except ValueError:  # on another drive
        folder = str(experiment.folder)
    return {"config": experiment.config, "config_folder": Path(folder).as_posix()}


def describe(experiment: Experiment, out: Path) -> dict[str, Any]:
    versions = {"cpdbench": __version__, "python": platform.python_version()}
    detectors = {detector.name: detector for detector in experiment.detectors}
    return {
        "name": experiment.name,
        "versions": versions | {name: metadata.version(name) for name in _LIBRARIES},
        **recipe(experiment, out),
        "config_text": experiment.text,
        "calibration_runs": experiment.settings.calibration.runs,
        "tables": [table.model_dump(mode="json") for table in experiment.settings.tables],
        "scoring": experiment.scenarios[0].scoring.model_dump(mode="json"),
        "sweeps": list(experiment.sweeps),
        "scenarios": [_scenario(scenario) for scenario in experiment.scenarios],
        "detectors": [_detector(detector) for detector in detectors.values()],
    }


def _scenario(plan: ScenarioPlan) -> dict[str, Any]:
    length = (plan.parts[0].fixed_length or UNTIL_ALARM) if plan.processes else None
    return {
        "name": plan.name,
        "entry": plan.entry,
        "kind": plan.shape,
        "length": length,
        "before": plan.titles[0],
        "after": plan.titles[1],
        "null": digest(plan.processes[:1] or plan.name, length),
        "seed": plan.seed,
        "parameters": _in_full(plan.parts[0]) if plan.processes else None,
        "scoring": plan.scoring.model_dump(mode="json"),
    }


def _detector(plan: DetectorPlan) -> dict[str, Any]:
    return {
        "name": plan.name,
        "entry": plan.entry,
        "method": plan.leaves.get("detector.method", plan.method.kind),
        "setup": digest(plan.method),
        "online": plan.method.online,
        "parameters": _in_full(plan.method),
        "levels": [level.model_dump(exclude_none=True) for level in plan.levels],
    }


def _in_full(value: Any) -> Any:
    """With every default filled in. Files and code are left to the config, which names them."""
    if isinstance(value, DrawnProcess):
        return value.entry
    if isinstance(value, Parameters):
        return ({"kind": value.kind} if value.kind else {}) | {k: _in_full(v) for k, v in value}
    if isinstance(value, tuple):
        return [_in_full(item) for item in value]
    return value if isinstance(value, int | float | str | dict) else None
