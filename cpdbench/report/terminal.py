"""What a run prints."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from cpdbench.report.grid import Grid, Heading, nested_order
from cpdbench.report.labels import counted, joined, plain, shorten, spell_column
from cpdbench.report.overview import Family, condensed, families
from cpdbench.report.tables import threshold_grid
from cpdbench.report.view import View, cells
from cpdbench.store.results import Results

_WIDTH = 100
_NAME_WIDTH = 40
_MOST_ROWS = 40


def summary_text(results: Results) -> str:
    """The main metrics of every cell; of a large study, each detector's means."""
    view = View(results)
    sizes = (counted(len(view.scenarios), "scenario"), counted(len(view.detectors), "detector"))
    blocks = [f"{plain(results.manifest['name'])}: {joined(sizes)}"]
    shown = {"cut_runs"}  # it is left out only where no run was cut
    for family in families(view):
        title, grid = _family_grid(view, family)
        grid = _fitted(grid)
        shown.update(metric for (metric,) in grid.columns)
        blocks.append("\n".join([title, *_lines(grid)]))
    notes = ["In parentheses: the standard error, or the 95% bound of a rate of 0 or 1."]
    if others := [plain(name) for name in view.rows["metric"].unique() if name not in shown]:
        notes += textwrap.wrap(f"Also measured: {joined(others)}.", _WIDTH, max_lines=3)
    return "\n\n".join([*blocks, "\n".join(notes)])


def thresholds_text(thresholds: pd.DataFrame) -> str:
    if thresholds.empty:
        return "No detector has an `alpha` or an `arl`, so there is no threshold to calibrate."
    return "\n".join(_lines(threshold_grid(thresholds)))


def _family_grid(view: View, family: Family) -> tuple[str, Grid]:
    title, rows = family.title, family.rows
    keys = ["scenario", "detector", "level"]
    if rows["level"].nunique() == 1:
        title = joined([title, rows["level"].iloc[0]])
        rows = rows.assign(level="")
    if rows["scenario"].nunique() > 1 and len(rows.drop_duplicates(keys)) > _MOST_ROWS:
        rows, scope = condensed(family._replace(rows=rows))
        title += f": {scope}"
    down = list(zip(*(spell_column(rows[key]) for key in keys), strict=True))
    order = nested_order(down)
    if len(order) > _MOST_ROWS:  # doing nothing is the yardstick, so it is never cut off
        baselines = view.baselines()
        order.sort(key=lambda row: row[1] not in baselines)
    across: list[Heading] = [(metric,) for metric in rows["metric"]]
    figures = dict(zip(zip(down, across, strict=True), cells(rows), strict=True))
    columns: list[Heading] = [(metric,) for metric in family.metrics]
    return title, Grid("", "", "", tuple(keys), order, columns, figures, rows)


def _fitted(grid: Grid) -> Grid:
    """Without the last columns, if they would overflow the line."""
    while len(grid.columns) > 2 and max(map(len, _lines(grid))) > _WIDTH:
        grid = replace(grid, columns=grid.columns[:-1])
    return grid


def _lines(whole: Grid) -> Iterator[str]:
    """A scenario has a line of its own above its detectors."""
    grid = whole.part(whole.rows[:_MOST_ROWS], whole.columns)
    columns = [[grid.stub[1], *(shorten(row[1], _NAME_WIDTH) for row in grid.rows)]]
    if any(row[2] for row in grid.rows):
        columns.append([grid.stub[2], *(row[2] for row in grid.rows)])
    for column in grid.columns:
        figures = [str(grid.cell(row, column)) for row in grid.rows]
        wholes = [len(re.split("[. ]", figure)[0]) for figure in figures]
        aligned = (" " * (max(wholes) - n) + text for n, text in zip(wholes, figures, strict=True))
        columns.append([column[0], *aligned])
    cells_by_line = zip(*map(_padded, columns), strict=True)
    header, *lines = (f"    {'  '.join(texts)}".rstrip() for texts in cells_by_line)
    yield header
    for row, stub, line in zip(grid.rows, grid.stubs(), lines, strict=True):
        if row[0] and stub[0]:
            yield f"  {shorten(row[0], _WIDTH - 2)}"
        yield line
    if left := len(whole.rows) - len(grid.rows):
        yield f"    and {counted(left, 'more row')}"


def _padded(texts: list[str]) -> list[str]:
    widths = [sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text) for text in texts]
    return [text + " " * (max(widths) - width) for text, width in zip(texts, widths, strict=True)]
