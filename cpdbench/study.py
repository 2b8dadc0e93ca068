"""A study from start to finish: the engine computes, the store keeps, and the report draws."""

import json
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from os import PathLike
from pathlib import Path

import pandas as pd
import pyarrow as pa

from cpdbench.config.plan import Experiment
from cpdbench.engine import stages
from cpdbench.engine.description import describe, recipe
from cpdbench.engine.evaluation import Evaluation
from cpdbench.engine.preparation import Prepared, check_fit, prepare
from cpdbench.engine.runner import Runner
from cpdbench.engine.workers import Workers
from cpdbench.errors import InputError, warn
from cpdbench.names import file_stem
from cpdbench.store import tables
from cpdbench.store.folder import (
    CURVES,
    OUTCOMES,
    REPORT,
    SUMMARY,
    THRESHOLDS,
    Content,
    Folder,
    hold_folder,
)
from cpdbench.store.reading import read_results, read_table, require_manifest
from cpdbench.store.results import Results

Out = str | PathLike[str] | None


@dataclass(frozen=True)
class Finished:
    results: Results
    folder: Path
    #: Where each drawn file went, by its usual name.
    drawn: dict[str, Path]
    computed: int
    reused: int


def results_folder(experiment: Experiment, out: Out) -> Path:
    return Path("results", file_stem(experiment.name)) if out is None else Path(out)


def run_study(experiment: Experiment, out: Out, workers: Workers, report: bool = True) -> Finished:
    with _working(experiment, out, workers) as (folder, runner):
        prepared = prepare(experiment, experiment.cells, runner)
        evaluations = stages.evaluate(experiment, prepared, runner)
        summary, curves = stages.summary_and_curve_rows(evaluations, runner)
        files: dict[str, Content] = {
            SUMMARY: tables.parquet_bytes(summary, tables.SUMMARY_COLUMNS, experiment.sweeps),
            THRESHOLDS: _thresholds_file(prepared),
            CURVES: tables.parquet_bytes(curves, tables.CURVE_COLUMNS),
            OUTCOMES: partial(_write_outcomes, evaluations, runner),
            **_model_files(prepared),
        }
        folder.note(complete=False)  # readers must not mix the old files with the new
        folder.publish(files, supersedes=lambda name: True)
        folder.note(**describe(experiment, folder.path), complete=True, unfinished=None)
        results = read_results(folder.path)
        drawn = _draw(folder, results, report)
        return Finished(results, folder.path, drawn, runner.computed, runner.reused)


def calibrate_study(
    experiment: Experiment, out: Out, workers: Workers
) -> tuple[pd.DataFrame, Path]:
    """The thresholds alone, and their file. A later run in the same folder reuses the work."""
    cells = [c for c in experiment.cells if any(level.calibrated for level in c.detector.levels)]
    if not cells:
        raise InputError("no detector has an alpha or an arl to calibrate; add one, or use --alpha")
    with _working(experiment, out, workers) as (folder, runner):
        prepared = prepare(experiment, cells, runner)
        content = _thresholds_file(prepared)
        if folder.manifest.get("complete"):  # that run's own thresholds belong with its summary
            name = THRESHOLDS if _holds(folder.path / THRESHOLDS, content) else f"new_{THRESHOLDS}"
            places = folder.publish({name: content}, supersedes=lambda name: False)
        else:
            name = THRESHOLDS
            places = folder.publish({name: content, **_model_files(prepared)}, lambda name: True)
            folder.note(**describe(experiment, folder.path))
        folder.note(unfinished=None)
        return read_table(places[name]), places[name]


def redraw(path: str | PathLike[str]) -> Path:
    """Draw the tables, plots and report again from the stored results; returns the report."""
    require_manifest(Path(path))
    with hold_folder(Path(path)) as folder:
        return _draw(folder, read_results(folder.path), report=True)[REPORT]


@contextmanager
def _working(experiment: Experiment, out: Out, workers: Workers) -> Iterator[tuple[Folder, Runner]]:
    check_fit(experiment)
    with workers.ready(), hold_folder(results_folder(experiment, out)) as folder:
        folder.note(unfinished=recipe(experiment, folder.path))
        try:
            yield folder, Runner(folder.blocks, workers, str(folder.path))
        except KeyboardInterrupt:
            warn("stopped; finished work is kept, and the same command carries on")
            raise


def _draw(folder: Folder, results: Results, report: bool) -> dict[str, Path]:
    from cpdbench.report.tables import render_tables

    files = render_tables(results)
    if report:
        from cpdbench.report.page import render_report

        files |= render_report(results)
    return folder.publish(files, supersedes=lambda name: name.startswith(("tables/", "plots/")))


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def _thresholds_file(prepared: Sequence[Prepared]) -> bytes:
    return tables.parquet_bytes(stages.threshold_rows(prepared), tables.THRESHOLD_COLUMNS)


def _model_files(prepared: Sequence[Prepared]) -> dict[str, bytes]:
    files = {}
    for ready in prepared:
        if ready.learned is not None:
            stem = "-".join(file_stem(plan.name) for plan in ready.cell)
            files[f"models/{stem}.json"] = json.dumps(ready.learned, indent=1).encode()
    return files


def _write_outcomes(evaluations: Sequence[Evaluation], runner: Runner, path: Path) -> None:
    metrics = {
        name: pa.bool_() if dtype.kind == "b" else tables.REAL
        for evaluation in evaluations
        for name, dtype in evaluation.column_types.items()
        if name not in tables.OUTCOME_COLUMNS
    }
    tables.write_outcomes(path, metrics, (part for e in evaluations for part in e.outcomes(runner)))
