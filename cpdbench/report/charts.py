"""The report's three kinds of plot, as data that can draw itself. Each suits one paper column."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import ceil
from typing import Any, Literal, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from cpdbench.arrays import Floats
from cpdbench.report.canvas import COLOURS, GREY, legend, log_ticks, wrapped
from cpdbench.report.labels import plain, shorten
from cpdbench.report.numbers import Rounded

Scale = Literal["auto", "log", "from zero"]

#: Values whose ratio is beyond this get a logarithmic axis.
_WIDE = 25
_MARKERS = "osD^vPX<"
_STYLES = 2 * len(COLOURS)


class Points(NamedTuple):
    """Values along one axis, with their 95% intervals."""

    value: Floats
    low: Floats
    high: Floats

    @classmethod
    def of(cls, rows: pd.DataFrame, suffix: str = "") -> "Points":
        return cls(*(_drawable(rows[key + suffix]) for key in cls._fields))

    @classmethod
    def exact(cls, values: pd.Series) -> "Points":
        unknown = np.full(len(values), np.nan)
        return cls(_drawable(values), unknown, unknown)


class Line(NamedTuple):
    label: str
    x: Points
    y: Points
    style: int = 0


class Mark(NamedTuple):
    """A place on the horizontal axis, with its interval."""

    label: str
    at: float
    low: float = np.nan
    high: float = np.nan


@dataclass(frozen=True)
class LineChart:
    title: str
    x_label: str
    y_label: str
    lines: list[Line]
    marks: list[Mark] = field(default_factory=list)
    #: The vertical axis runs from 0 to 1.
    shares: bool = False
    #: Logarithmic only where the values allow it; "auto" is so where they span a wide range.
    x_scale: Scale = "auto"
    #: The points are too many to mark, and each holds as far back as the one before.
    steps: bool = False

    @property
    def name(self) -> str:
        return f"{self.y_label} against {self.x_label.partition(' (')[0]}: {self.title}"

    def draw(self, figure: Figure) -> None:
        axes = _axes(figure, 2.9, 2.0, self.title)
        axes.set_xlabel(plain(self.x_label))
        axes.set_ylabel(plain(self.y_label))
        entries = [(self._draw_line(axes, line), line.label) for line in self.lines]
        for number, mark in enumerate(self.marks):
            dashes = ("--", ":", "-.")[number % 3]
            rule = axes.axvline(mark.at, color="black", linewidth=0.8, linestyle=dashes)
            if np.isfinite([mark.low, mark.high]).all():
                axes.axvspan(mark.low, mark.high, color=GREY, alpha=0.15, linewidth=0)
            entries.append((rule, mark.label))
        self._scale(axes)
        longest = max(len(label) for _, label in entries)
        room = max(1, 58 // (longest + 7))
        columns = ceil(len(entries) / ceil(len(entries) / room))
        legend(axes, entries, loc="upper left", bbox_to_anchor=(-0.04, -0.22), ncols=columns)

    def _draw_line(self, axes: Axes, line: Line) -> Artist:
        x, y = line.x, line.y
        colour = COLOURS[line.style % len(COLOURS)]
        second_round = line.style >= len(COLOURS)
        style: dict[str, Any] = {"linestyle": "--", "mfc": "white"} if second_round else {}
        if self.steps:
            axes.fill_between(x.value, y.low, y.high, step="pre", color=colour, alpha=0.12, lw=0)
            return axes.plot(x.value, y.value, color=colour, drawstyle="steps-pre", **style)[0]
        _bars(axes, (x.value, x.value), (y.low, y.high), colour)
        _bars(axes, (x.low, x.high), (y.value, y.value), colour)
        marker = _MARKERS[line.style % len(_MARKERS)]
        size = 3 if len(x.value) < 15 else 1.8
        return axes.plot(x.value, y.value, color=colour, marker=marker, ms=size, **style)[0]

    def _scale(self, axes: Axes) -> None:
        x = np.concatenate([line.x.value for line in self.lines])
        y = np.concatenate([line.y.value for line in self.lines])
        if self.steps:
            axes.set_xlim(-0.02, 1.02)
        elif _span(x) > (2 if self.x_scale == "log" else _WIDE):
            axes.set_xscale("log", nonpositive="mask")
            log_ticks(axes.xaxis)
        elif self.x_scale == "from zero":
            axes.update_datalim([(0, 0)], updatey=False)
        elif (x == np.round(x)).all():
            axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        if self.shares:
            axes.set_ylim(-0.03, 1.03)
        elif _span(y) > _WIDE:
            axes.set_yscale("log", nonpositive="mask")
            log_ticks(axes.yaxis)


@dataclass(frozen=True)
class DotChart:
    """A line for each label, from the top down."""

    title: str
    x_label: str
    labels: list[str]
    points: Points
    figures: list[Rounded]
    styles: list[int]
    shares: bool

    @property
    def name(self) -> str:
        return "Main result"

    def draw(self, figure: Figure) -> None:
        count = len(self.labels)
        axes = _axes(figure, 2.6, 0.2 * count + 0.15, self.title)
        beside = axes.get_yaxis_transform()
        for row, (value, low, high) in enumerate(zip(*self.points, strict=True)):
            colour = COLOURS[self.styles[row] % len(COLOURS)]
            axes.plot(
                [low, high, np.nan, value], [row] * 4, "o-", color=colour, markevery=[3], ms=4
            )
            label = shorten(plain(self.labels[row]), 48)
            axes.text(-0.03, row, label, transform=beside, ha="right", va="center")
            axes.text(1.04, row, str(self.figures[row]), transform=beside, va="center", color=GREY)
        axes.spines["left"].set_visible(False)
        axes.set(ylim=(count - 0.4, -0.6), yticks=[], xlabel=plain(self.x_label))
        if self.shares:
            axes.set_xlim(-0.03, 1.03)
        elif _span(self.points.value) > _WIDE:
            axes.set_xscale("log", nonpositive="mask")
            log_ticks(axes.xaxis)
        else:
            axes.update_datalim([(0, 0)])
            axes.xaxis.set_major_locator(MaxNLocator(5))
        axes.hlines(range(count), 0, 1, transform=beside, color="#E8E8E8", lw=0.6, zorder=0)


@dataclass(frozen=True)
class PairChart:
    """A share for each law before the change (rows) and after it (columns)."""

    title: str
    measure: str
    before: list[str]
    after: list[str]
    cells: dict[tuple[int, int], tuple[float, Rounded]]

    @property
    def name(self) -> str:
        return f"{self.measure} by pair: {self.title}"

    def draw(self, figure: Figure) -> None:
        rows, columns = len(self.before), len(self.after)
        axes = _axes(figure, max(0.56 * columns, 2.2), 0.36 * rows, self.measure, self.title)
        shares = np.full((rows, columns), np.nan)
        for (row, column), (share, text) in self.cells.items():
            shares[row, column] = share
            ink: dict[str, Any] = {"color": "white" if share > 0.65 else "black", "ha": "center"}
            axes.text(column, row + 0.02, text.value, size=9.5, **ink)
            axes.text(column, row + 0.32, text.error and f"({text.error})", size=7.5, **ink)
        edges = (np.arange(columns + 1) - 0.5, np.arange(rows + 1) - 0.5)
        axes.pcolormesh(*edges, shares, cmap="Blues", vmin=-0.05, vmax=1.1, ec="white", lw=0.8)
        slanted = max(map(len, self.after)) > 8
        slant: dict[str, Any] = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"}
        axes.set_xticks(range(columns), _ticks(self.after), **(slant if slanted else {}))
        axes.set_yticks(range(rows), _ticks(self.before))
        axes.set(xlabel="After", ylabel="Before", ylim=(rows - 0.5, -0.5), frame_on=False)
        axes.tick_params(length=0)
        axes.grid(visible=False)


Chart = LineChart | DotChart | PairChart


def styled(lines: list[tuple[str, Line]], detectors: list[str]) -> Iterator[list[Line]]:
    """Lines, each given with its detector, in sets small enough to tell apart.

    A detector keeps one style throughout the report, unless it needs several in one chart.
    """
    for start in range(0, len(lines), _STYLES):
        names, some = zip(*lines[start : start + _STYLES], strict=True)
        lasting = len(set(names).intersection(detectors[:_STYLES])) == len(names)
        styles = map(detectors.index, names) if lasting else range(len(names))
        yield [line._replace(style=style) for line, style in zip(some, styles, strict=True)]


def _axes(figure: Figure, width: float, height: float, *titles: str) -> Axes:
    """Axes of this size in inches. What surrounds them is taken in when the figure is saved."""
    figure.set_size_inches(width, height)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set_title("\n".join(wrapped(title, round(17.5 * width)) for title in titles))
    return axes


def _bars(axes: Axes, x: tuple[Floats, Floats], y: tuple[Floats, Floats], colour: str) -> None:
    """One broken line, which costs far less than matplotlib's error bars."""
    gaps = np.full(len(x[0]), np.nan)
    if np.isfinite([*x, *y]).all(axis=0).any():
        across, up = (np.column_stack([*ends, gaps]).ravel() for ends in (x, y))
        axes.plot(across, up, color=colour, linewidth=0.8, solid_capstyle="butt")


def _drawable(column: pd.Series) -> Floats:
    values = column.to_numpy(float)
    return np.where(np.abs(values) < 1e300, values, np.nan)


def _span(values: Floats) -> float:
    """The largest value over the smallest, or 0 unless all are positive."""
    known = values[~np.isnan(values)]
    return float(known.max()) / float(known.min()) if len(known) and known.min() > 0 else 0


def _ticks(labels: list[str]) -> list[str]:
    return [shorten(plain(label), 24) for label in labels]
