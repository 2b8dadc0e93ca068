"""What a run prints."""

import unicodedata
from collections.abc import Iterator

import pandas as pd

from cpdbench.report.grid import Grid, nested_order
from cpdbench.report.labels import counted, plain, shorten, spell_column
from cpdbench.report.overview import Family, averaged, describe_means, families
from cpdbench.report.tables import threshold_grid
from cpdbench.report.view import View, cells
from cpdbench.store.results import Results

_WIDTH = 100
_NAME_WIDTH = 40
_MOST_ROWS = 40


def summary_text(results: Results) -> str:
    """The main metrics of every cell; of a large study, each detector's means."""
    view = View(results)
    sizes = (
        f"{counted(len(view.scenarios), 'scenario')}, {counted(len(view.detectors), 'detector')}"
    )
    blocks = [f"{plain(results.manifest['name'])}: {sizes}"]
    blocks += ["\n".join(_family_lines(view, family)) for family in families(view)]
    blocks.append("In parentheses: the standard error, or the 95% bound of a rate of 0 or 1.")
    return "\n\n".join(blocks)


def thresholds_text(thresholds: pd.DataFrame) -> str:
    if thresholds.empty:
        return "No detector has an `alpha` or an `arl`, so there is no threshold to calibrate."
    return "\n".join(_lines(threshold_grid(thresholds)))


def _family_lines(view: View, family: Family) -> Iterator[str]:
    title, rows = family.title, family.rows
    scenarios = rows["scenario"].nunique()
    if scenarios > 1 and len(rows.drop_duplicates(["scenario", "detector", "level"])) > _MOST_ROWS:
        rows = averaged(rows)
        title += f": {describe_means(rows)}"
    keys = [spell_column(rows[key]).tolist() for key in ("scenario", "detector", "level")]
    down = list(zip(*keys, strict=True))
    places = zip(down, [(metric,) for metric in rows["metric"]], strict=True)
    order = nested_order(down)
    if len(order) > _MOST_ROWS:  # doing nothing is the yardstick, so it is never cut off
        order.sort(key=lambda row: row[1] not in view.baselines())
    figures = dict(zip(places, cells(rows), strict=True))
    columns = [(metric,) for metric in family.metrics]
    yield title
    yield from _lines(Grid("", "", "", ("", "detector", "level"), order, columns, figures, rows))


def _lines(whole: Grid) -> Iterator[str]:
    """A scenario has a line of its own above its detectors. Columns that overflow are dropped."""
    grid = whole.part(whole.rows[:_MOST_ROWS], whole.columns)
    names = [[grid.stub[1], *(shorten(row[1], _NAME_WIDTH) for row in grid.rows)]]
    names.append([grid.stub[2], *(row[2] for row in grid.rows)])
    columns = [_padded(texts) for texts in names]
    for column in grid.columns:
        values, errors = zip(*(grid.cell(row, column) for row in grid.rows), strict=True)
        width = max(map(len, values))
        figures = [
            f"{v:>{width}} {e and f'({e})'}".rstrip() for v, e in zip(values, errors, strict=True)
        ]
        texts = _padded([column[0], *figures])
        if len(columns) > 3 and sum(len(c[0]) + 2 for c in [*columns, texts]) + 2 > _WIDTH:
            break
        columns.append(texts)
    header, *lines = ("    " + "  ".join(texts).rstrip() for texts in zip(*columns, strict=True))
    yield header
    for row, stub, line in zip(grid.rows, grid.stubs(), lines, strict=True):
        if row[0] and stub[0]:
            yield f"  {shorten(row[0], _WIDTH - 2)}"
        yield line
    if left := len(whole.rows) - len(grid.rows):
        yield f"    and {counted(left, 'more row')}, in tables/"


def _padded(texts: list[str]) -> list[str]:
    widths = [sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in text) for text in texts]
    return [text + " " * (max(widths) - width) for text, width in zip(texts, widths, strict=True)]
