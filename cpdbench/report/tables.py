"""Which tables a study gets, and their files."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from cpdbench.errors import warn
from cpdbench.metrics.estimates import Z
from cpdbench.names import csv_text
from cpdbench.report import latex, markdown
from cpdbench.report.grid import Grid, Heading, nested_order
from cpdbench.report.labels import spell, spell_column, unique_stems
from cpdbench.report.numbers import MISSING, Rounded, exact, rounded
from cpdbench.report.pivot import pivot
from cpdbench.report.view import ESTIMATE, View, level_labels
from cpdbench.store.results import Results


def render_tables(results: Results) -> dict[str, bytes]:
    """Each table as LaTeX, Markdown and CSV, by its path within the results' folder."""
    files = {}
    for grid in study_grids(View(results), warn_of_empty=True):
        files[f"tables/{grid.name}.tex"] = latex.table(grid).encode()
        files[f"tables/{grid.name}.md"] = markdown.table(grid).encode()
        files[f"tables/{grid.name}.csv"] = _csv(grid.source)
    return files


def study_grids(view: View, *, warn_of_empty: bool = False) -> list[Grid]:
    """The config's tables or one per metric, then run lengths and thresholds. Names are stems."""
    specs = view.results.manifest["tables"] or [
        {"name": metric, "metric": [metric]} for metric in view.rows["metric"].unique()
    ]
    grids = []
    for spec in specs:
        source = _select(view, spec["metric"], spec.get("where") or {})
        if not source.empty:
            layout = (spec.get("caption") or "", spec.get("rows") or (), spec.get("columns") or ())
            grids.append(pivot(view, source, spec["name"], *layout))
        elif warn_of_empty:
            warn(f"table {spec['name']!r} is left out: no result has its `metric` and `where`")
    grids += _run_length_grids(view)
    if not view.results.thresholds.empty:
        grids.append(threshold_grid(view.results.thresholds))
    stems = unique_stems(grid.name for grid in grids)
    return [replace(grid, name=stem) for grid, stem in zip(grids, stems, strict=True)]


def threshold_grid(thresholds: pd.DataFrame) -> Grid:
    """Scenarios that share a threshold share its row."""
    columns = ["scenario", "detector", "alpha", "arl", "threshold", "low", "high", "runs"]
    source = thresholds.reindex(columns=columns).astype(dict.fromkeys(columns[2:], float))
    sharing: dict[tuple[str, ...], list[str]] = {}
    for row, level in zip(source.itertuples(), level_labels(source), strict=True):
        found = _threshold_figures(row.threshold, row.low, row.high, row.runs)
        sharing.setdefault((spell(row.detector), level, *found), []).append(spell(row.scenario))
    count = source["scenario"].nunique()
    heads: list[Heading] = [("Threshold",), ("95% interval",), ("Runs",)]
    cells: dict[tuple[Heading, Heading], Rounded] = {
        ((_some_of(scenarios, count), detector, level), head): Rounded(figure)
        for (detector, level, *figures), scenarios in sharing.items()
        for head, figure in zip(heads, figures, strict=True)
    }
    note = "Each was found on change-free runs that the evaluation does not use."
    rows = nested_order([row for row, _ in cells])
    stub = ("Scenario", "Detector", "Level")
    return Grid("thresholds", "Calibrated thresholds", note, stub, rows, heads, cells, source)


def _some_of(scenarios: list[str], count: int) -> str:
    if len(scenarios) == 1:
        return scenarios[0]
    return "all" if len(scenarios) == count else f"{scenarios[0]} and {len(scenarios) - 1} more"


def _threshold_figures(threshold: float, low: float, high: float, runs: float) -> tuple[str, ...]:
    error = min(threshold - low, high - threshold) / Z or (high - low) / (2 * Z)
    value, start, end = (rounded(number, error).value for number in (threshold, low, high))
    return value, f"{start} to {end}" if low < high else MISSING, exact(runs)


def _select(view: View, metrics: list[str], where: dict[str, list[Any]]) -> pd.DataFrame:
    """Metrics, and the values that `where` lists, come in the order given."""
    rows = view.of(*metrics)
    kept = pd.Series(True, index=rows.index)
    baseline = rows["detector"].isin(view.baselines()) & (rows["metric"] == "f1")
    for key, values in where.items():
        column = rows[key] if key in rows else pd.Series(None, index=rows.index)
        matches = spell_column(column).isin([spell(value) for value in values])
        of_detector = key.startswith("detector") or key in ("threshold", "alpha", "arl")
        kept &= matches | baseline if of_detector else matches
    rows = rows[kept]
    return rows.iloc[np.argsort(rows["metric"].map(metrics.index).to_numpy(), kind="stable")]


def _run_length_grids(view: View) -> Iterator[Grid]:
    """For each change-free law: its run length, and beside it the delay after each change."""
    run_lengths, delays = view.of("arl"), view.of("delay")
    twins = delays["scenario"].map({name: view.quiet_twin(name) for name in view.scenarios})
    paired = delays[twins.isin(run_lengths["scenario"])].groupby(twins, sort=False)
    for quiet, own in paired:
        name = "delay_against_arl" + (f"_{quiet}" if paired.ngroups > 1 else "")
        caption = "Mean delay against the average run length without a change"
        lengths = run_lengths[run_lengths["scenario"] == quiet]
        source = pd.concat([lengths[lengths["detector"].isin(own["detector"])], own])
        swept = [key for key in view.scenario_sweeps if own[key].nunique() > 1]
        each = source.drop_duplicates("scenario")
        changes = swept if swept and not each.duplicated(swept).any() else ["scenario"]
        yield pivot(view, source, name, caption, ["detector", "level"], ["metric", *changes])


def _csv(source: pd.DataFrame) -> bytes:
    """A line per figure, unrounded. Spreadsheets read UTF-8 only after a byte-order mark."""
    keys = [key for key in source if key not in ("level", *ESTIMATE) and source[key].notna().any()]
    frame = source[[*keys, *(key for key in ESTIMATE if key in source)]].astype({"runs": "Int64"})
    for key in frame.select_dtypes(exclude="number"):
        frame[key] = frame[key].map(csv_text)
    text = frame.to_csv(index=False, header=list(map(csv_text, frame)), lineterminator="\r\n")
    return text.encode("ascii" if text.isascii() else "utf-8-sig", errors="replace")
