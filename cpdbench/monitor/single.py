"""`detect` on one whole series."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.events import Detection
from cpdbench.monitor.events import Events, save_events, tabulate_events
from cpdbench.monitor.grid import TimeGrid
from cpdbench.monitor.printing import counted, event_lines, segment_lines, show, show_json
from cpdbench.monitor.request import Request
from cpdbench.monitor.segments import Segment, describe_segments
from cpdbench.monitor.setup import Choice, Setup
from cpdbench.panels import Curves, Panel
from cpdbench.series.columns import Column
from cpdbench.series.formats import naming
from cpdbench.series.table import Table


def detect_one(request: Request, choice: Choice, table: Table, column: Column) -> None:
    with naming(request.source_name):
        values = table.values(column)
        grid = TimeGrid.of(table, choice.method, request.options)
    gaps = int(np.isnan(values).sum())
    setup = choice.set_up(len(values) - gaps)
    found = grid.restore(setup.detector().detect(grid.spread(values)))
    events = tabulate_events({column.name: found}, table.times)
    segments = describe_segments(values, found.change_points)
    title = request.source_name
    if column not in table.sheet.unnamed or len(table.sheet.columns) > 1:
        title += f", column {column.name!r}"

    if request.out is not None:
        save_events(events, request.out)
    if request.plot is not None:
        _plot(request.plot, f"{title}: {setup.name}", setup, grid, values, found, table.times)
    if request.as_json:
        about = {"series": column.name, "length": len(values), "skipped": gaps, **setup.facts()}
        show_json({**_findings(events, segments, table.times), **about, "notes": found.notes})
        return
    size = counted(len(values), "value") + (f", {gaps:,} of them skipped" if gaps else "")
    span = "" if table.times is None else f", {table.times[0]} to {table.times[-1]}"
    show(f"{title}: {size}{span}", *setup.lines(), *(f"note: {note}" for note in found.notes), "")
    if len(found):
        lines = event_lines(events, named=False, online=setup.method.online)
        show(f"{counted(len(found), 'change')}:", *lines)
    else:
        show("No change found.")
    show("", f"{counted(len(segments), 'segment')}:", *segment_lines(segments, table.times))


def _findings(events: Events, segments: list[Segment], times: Sequence[str] | None) -> dict:
    findings: dict[str, Any] = {"change_points": events["change_point"], "alarms": events["alarm"]}
    described = [segment._asdict() for segment in segments]
    for segment in described:
        if segment["spread"] == math.inf:  # JSON has no such number
            segment["spread"] = None
    if times is not None:
        findings |= {"change_times": events["change_time"], "alarm_times": events["alarm_time"]}
        for segment in described:
            segment |= {"start_time": times[segment["start"]], "end_time": times[segment["end"]]}
    return {**findings, "segments": described}


def _plot(
    path: Path,
    title: str,
    setup: Setup,
    grid: TimeGrid,
    values: Floats,
    found: Detection,
    times: Sequence[str] | None,
) -> None:
    from cpdbench.report.series_plot import plot_series

    method, spread = setup.method, grid.spread(values)
    rows = np.arange(len(values)) if grid.slots is None else grid.slots
    # `places` says where each row is among the values that the method sees.
    if method.accepts_gaps:
        seen, places = spread, rows
    else:
        present = ~np.isnan(values)
        seen, places = values[present], np.where(present, present.cumsum() - 1, -1)
    plot_series(
        path,
        values,
        found,
        title=title,
        statistic=setup.detector().statistic(spread)[rows],
        threshold=None if math.isnan(setup.threshold) else setup.threshold,
        panels=[_over_rows(panel, places) for panel in method.panels(seen)],
        times=times,
    )


def _over_rows(panel: Panel, places: Any) -> Panel:
    """`places` has -1 for the rows that the method did not see."""
    if isinstance(panel, Curves):
        curves = {name: np.append(curve, np.nan)[places] for name, curve in panel.curves.items()}
        return replace(panel, curves=curves)
    if np.array_equal(places, np.arange(len(places))):
        return panel
    left, right = panel.x_span
    count = panel.values.shape[1]
    sampled = places[np.linspace(0, len(places) - 1, min(len(places), 2000)).astype(int)]
    columns = np.floor((sampled - left) / ((right - left) or 1) * count).astype(int)
    inside = (sampled >= 0) & (columns >= 0) & (columns < count)
    values = np.where(inside, panel.values[:, columns.clip(0, count - 1)], np.nan)
    return replace(panel, values=values, x_span=(0, len(places)))
