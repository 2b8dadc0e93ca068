"""From a config, as a file or a mapping, to a whole validated experiment."""

import json
from collections.abc import Container, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from cpdbench.config.cells import pair_up
from cpdbench.config.entries import read_detectors, read_scenarios, takes_a_level
from cpdbench.config.mistakes import Mistakes, located
from cpdbench.config.plan import Cell, Experiment
from cpdbench.config.reading import Entry, YamlError, parse_value, read_text
from cpdbench.config.settings import Settings, Table, listed
from cpdbench.errors import InputError, unknown
from cpdbench.level import Level
from cpdbench.metrics.catalogue import METRICS
from cpdbench.parameters import paths_from

Config = str | PathLike[str] | Mapping[str, Any]
_KEY_COLUMNS = ("scenario", "before", "after", "detector", "threshold", "alpha", "arl", "metric")


def load_experiment(
    config: Config,
    *,
    runs: int | None = None,
    seed: int | None = None,
    alphas: Sequence[float] = (),
    folder: Path | None = None,
    scenarios_only: bool = False,
) -> Experiment:
    """`runs`, `seed` and `alphas` override the config. A mapping's paths start at `folder`."""
    if isinstance(config, Mapping):
        source, stem, text, given = "config", "study", None, _as_json(config)
    else:
        path = Path(config)
        source, stem, text, folder = str(path), path.stem, read_text(path), path.parent
        given = _parse(text, source)
    if not isinstance(given, Mapping):
        raise InputError(f"{source}: a config is a mapping with scenarios and detectors")
    folder = (folder or Path()).absolute()
    with paths_from(folder):
        given = _overridden(given, runs, seed, alphas)
        if scenarios_only:
            given.update(detectors=["never"], tables=[])
        settings, cells, sweeps = _validate(given, Mistakes(source, given))
    name = settings.name or stem
    resolved = _as_json({"name": name, "seed": 0, "runs": 1000, **given})
    if text is None or runs or seed is not None or alphas:
        text = yaml.safe_dump(
            resolved, sort_keys=False, default_flow_style=None, allow_unicode=True
        )
    return Experiment(name, tuple(cells), settings, sweeps, resolved, text, folder)


def _parse(text: str, source: str) -> Any:
    try:
        return parse_value(text)
    except YamlError as error:
        raise InputError(located(source, error.line, error)) from None


def _as_json(config: Mapping[str, Any]) -> dict[str, Any]:
    """What a manifest can hold. NumPy values, ranges and paths are welcome in a mapping."""

    def plain(value: Any) -> Any:
        if hasattr(value, "tolist"):
            return value.tolist()
        if isinstance(value, PathLike):
            return str(value)
        if isinstance(value, Mapping | range):
            return dict(value) if isinstance(value, Mapping) else list(value)
        raise InputError(f"config: {value!r:.80} is not a number, text, list or mapping")

    try:
        return json.loads(json.dumps(config, default=plain))
    except InputError:
        raise
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"config: not plain data: {error}") from None


def _overridden(given: Mapping, runs: int | None, seed: int | None, alphas: Sequence) -> Entry:
    overrides = {"runs": runs, "seed": seed}
    config = _edited(given, (), {key: n for key, n in overrides.items() if n is not None})
    if runs is not None and given.get("scenarios"):
        config["scenarios"] = [_edited(e, ["runs"], {}) for e in listed(given["scenarios"])]
    if alphas and given.get("detectors"):
        entries = [{"method": e} if isinstance(e, str) else e for e in listed(given["detectors"])]
        level = {"alpha": list(alphas)}
        config["detectors"] = [
            _edited(e, Level.model_fields, level) if takes_a_level(e) else e for e in entries
        ]
    return config


def _edited(entry: Any, dropped: Container[str], added: Mapping[str, Any]) -> Any:
    if not isinstance(entry, Mapping):
        return entry
    kept = [(key, value) for key, value in entry.items() if key not in dropped]
    return Entry.like(entry, [*kept, *added.items()])


def _validate(config: Entry, mistakes: Mistakes) -> tuple[Settings, list[Cell], tuple[str, ...]]:
    settings = Settings()
    with mistakes.at():
        settings = Settings.parse({k: config[k] for k in config if k not in Settings.sibling_keys})
    scenarios = read_scenarios(config, mistakes)
    detectors = read_detectors(config, mistakes)
    cells = pair_up(scenarios, detectors, settings.calibration, mistakes)

    swept = [path for entry in scenarios for path in entry.candidate.swept]
    swept += [f"detector.{path}" for entry in detectors for path in entry.candidate.swept]
    sweeps = tuple(path for path in dict.fromkeys(swept) if path not in (*_KEY_COLUMNS, "runs"))
    mistakes.refuse_if_any()
    metrics = _metric_names(cells) if settings.tables else set()
    for place, table in enumerate(settings.tables):
        with mistakes.at(("tables", place)):
            if table.name in [earlier.name for earlier in settings.tables[:place]]:
                raise InputError(f"two tables are called '{table.name}'", "name")
            _check_table(table, metrics, [*_KEY_COLUMNS, *sweeps])
    mistakes.refuse_if_any()
    return settings, cells, sweeps


def _metric_names(cells: Sequence[Cell]) -> set[str]:
    measures = [cell.scenario.scoring.measure for cell in cells]
    steps = {f"statistic_after_{step}" for m in measures if m for step in m.after}
    names = {*METRICS, *steps}
    for method in {id(cell.detector): cell.detector.method for cell in cells}.values():
        if not method.needs_training:
            trial = method.draw_null(np.random.default_rng(0), 1, method.min_length)
            names |= set(method.observations(trial))
    return names


def _check_table(table: Table, metrics: set[str], columns: list[str]) -> None:
    for name in table.metric:
        if name not in metrics:
            raise InputError(unknown("metric", name, metrics), "metric")
    for key in ("rows", "columns", "where"):
        for name in getattr(table, key):
            if name not in columns:
                raise InputError(unknown("column", name, columns), key)
    if both := set(table.rows) & set(table.columns):
        raise InputError(f"'{min(both)}' is already among the rows", "columns")
