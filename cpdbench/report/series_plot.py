"""One series with what a detector found in it, for `detect --plot` and `replay`."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from cpdbench.arrays import Floats
from cpdbench.detectors.events import Detection
from cpdbench.errors import InputError, unknown
from cpdbench.panels import Curves, HeatMap, Panel
from cpdbench.report.canvas import COLOURS, GREY, as_bytes, house_style, legend, log_ticks
from cpdbench.report.labels import plain, shorten, spell
from cpdbench.report.numbers import exact

_FORMATS = ("png", "pdf", "svg", "jpg", "jpeg", "eps", "webp")
#: More than a plot has pixels across.
_BUCKETS = 2000
#: Beyond this, the arithmetic of an axis overflows.
_LARGEST = 1e300
_BLUE, _RED, _GREEN = COLOURS[:3]
_CURVE_COLOURS = (_BLUE, COLOURS[4], _GREEN, COLOURS[3], *COLOURS[5:])

Entries = list[tuple[Artist, str]]


def plot_format(path: str | PathLike[str]) -> str:
    """The format that a file's suffix asks for. Call it early, to refuse before any work."""
    suffix = Path(path).suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise InputError(f"{path}: {unknown('suffix for a plot', suffix, _FORMATS)}")
    return suffix


def plot_series(
    path: str | PathLike[str],
    values: Floats,
    detection: Detection,
    *,
    title: str,
    statistic: Floats | None = None,
    threshold: float | None = None,
    panels: Sequence[Panel] = (),
    times: Any = None,
    truth: Sequence[int] = (),
) -> None:
    """Draw the series, and below it the statistic and the panels. `times` labels the indices."""
    kind = plot_format(path)
    values = np.asarray(values, dtype=float)
    overlays = [panel for panel in panels if isinstance(panel, Curves) and panel.over_series]
    below = [panel for panel in panels if not (isinstance(panel, Curves) and panel.over_series)]
    if statistic is not None and np.isnan(statistic).all():
        statistic = None
    heights = [2.2] + [1.5] * (statistic is not None)
    heights += [2.0 if isinstance(panel, HeatMap) else 1.2 for panel in below]
    with house_style():
        figure = Figure(figsize=(9, sum(heights) + 0.7), layout="constrained")
        stack = figure.subplots(len(heights), sharex=True, squeeze=False, height_ratios=heights)
        top, *rest = stack[:, 0]
        figure.suptitle(shorten(plain(title), 110), x=0.01, ha="left", fontsize=12)
        _series(top, values, detection, overlays, truth)
        for axes in rest:
            _rules(axes, detection.change_points, color=_RED, linewidth=0.6, alpha=0.5)
        if statistic is not None:
            restarted = any(alarm < len(values) - 1 for alarm in detection.alarms)
            name = "Statistic, without the restarts after alarms" if restarted else "Statistic"
            _statistic(rest.pop(0), name, statistic, threshold)
        for axes, panel in zip(rest, below, strict=True):
            if isinstance(panel, HeatMap):
                _heat_map(axes, panel)
            else:
                _curves(axes, panel)
        _time_axis(stack[-1, 0], len(values), times)
        content = as_bytes(figure, kind, dpi=150)
    try:
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        Path(path).write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot write the plot to {path}: {error.strerror}") from error


def envelope(values: Floats) -> tuple[Floats, Floats]:
    """Indices and values that draw as the whole curve does: the extremes of each narrow bucket."""
    values = np.where(np.isfinite(values), np.clip(values, -_LARGEST, _LARGEST), np.nan)
    if len(values) <= 2 * _BUCKETS:
        return np.arange(len(values), dtype=float), values
    starts = np.linspace(0, len(values), _BUCKETS, endpoint=False).astype(int)
    extremes = [np.fmin.reduceat(values, starts), np.fmax.reduceat(values, starts)]
    return np.repeat(starts, 2).astype(float), np.column_stack(extremes).ravel()


def _line(axes: Axes, values: Floats, colour: str, width: float = 0.9) -> Artist:
    x, y = envelope(values)
    missing = np.pad(np.isnan(y), 1, constant_values=True)
    alone = ~missing[1:-1] & missing[:-2] & missing[2:]  # a line would not show these
    axes.plot(x[alone], y[alone], ".", color=colour, markersize=2)
    return axes.plot(x, y, color=colour, linewidth=width)[0]


def _rules(axes: Axes, indices: Sequence[int], **style: Any) -> Artist:
    places = _distinguishable(indices)
    return axes.vlines(places, 0, 1, transform=axes.get_xaxis_transform(), **style)


def _distinguishable(indices: Sequence[int]) -> Floats:
    """One index of those that would fall on the same pixel."""
    places = np.asarray(indices, dtype=float)
    if len(places) <= _BUCKETS:
        return places
    return places[np.unique(places * _BUCKETS // (places.max() + 1), return_index=True)[1]]


def _series(
    axes: Axes, values: Floats, detection: Detection, overlays: list[Curves], truth: Sequence[int]
) -> None:
    _line(axes, values, "#999999" if overlays else "#444444", 0.7)
    axes.set_ylabel("Value")
    entries = _named_lines(axes, {k: v for panel in overlays for k, v in panel.curves.items()})
    if len(truth):
        rules = _rules(axes, truth, color=_GREEN, linewidth=3, alpha=0.4, zorder=1)
        entries.append((rules, "true change"))
    if len(detection):
        width = 1.1 if len(detection) < 50 else 0.4
        rules = _rules(axes, detection.change_points, color=_RED, linewidth=width, zorder=3)
        entries.append((rules, f"change point ({len(detection):,})"))
        # An offline method decides at the last index, which is no news.
        if set(detection.alarms) != {len(values) - 1}:
            alarms = _distinguishable(detection.alarms)
            edge = axes.get_xaxis_transform()
            (marks,) = axes.plot(alarms, np.ones(len(alarms)), "v", transform=edge)
            marks.set(color=_BLUE, markersize=5, zorder=4, clip_on=False)
            entries.append((marks, "alarm"))
    else:
        axes.set_title("No change found")
    _legend_above(axes, entries)


def _statistic(axes: Axes, title: str, statistic: Floats, threshold: float | None) -> None:
    axes.set_title(title)
    _line(axes, statistic, _BLUE)
    if threshold is None or not abs(threshold) < _LARGEST:
        return
    rule = axes.axhline(threshold, color=GREY, linestyle="--", linewidth=0.9)
    _legend_above(axes, [(rule, f"threshold {exact(threshold, 4)}")])
    finite = np.clip(statistic[np.isfinite(statistic)], -_LARGEST, _LARGEST)
    if threshold <= 0 or not len(finite):
        return
    # On a linear axis, a threshold far below the peak would lie on the floor.
    is_probability = finite.min() >= 0 and finite.max() <= 1
    if is_probability and threshold < 0.01 * finite.max():
        axes.set_yscale("log")
        axes.set_ylim(max(threshold * 1e-3, min(finite.min(), threshold) / 2), 2 * finite.max())
        log_ticks(axes.yaxis)
    elif not is_probability and finite[0] < threshold < finite.max() / 20:
        axes.set_title(f"{title}; cut off below its peak of {exact(finite.max(), 3)}")
        axes.set_ylim(max(min(finite.min(), 0), -5 * threshold) - threshold / 5, 5 * threshold)


def _named_lines(axes: Axes, curves: dict[str, Floats]) -> Entries:
    return [
        (_line(axes, curve, _CURVE_COLOURS[number % len(_CURVE_COLOURS)]), name)
        for number, (name, curve) in enumerate(curves.items())
    ]


def _curves(axes: Axes, panel: Curves) -> None:
    axes.set_title(plain(panel.title))
    log = panel.log and any((np.isfinite(c) & (c > 0)).any() for c in panel.curves.values())
    entries = _named_lines(axes, panel.curves)
    if log:
        axes.set_yscale("log")
        log_ticks(axes.yaxis)
    if len(entries) > 1:
        _legend_above(axes, entries)


def _heat_map(axes: Axes, panel: HeatMap) -> None:
    axes.set_title(plain(panel.title))
    axes.set_ylabel(plain(panel.y_label))
    axes.grid(visible=False)
    low, high = panel.limits
    if not low < high:
        high = low + 1
    log = panel.log and low > 0
    image = axes.imshow(
        np.clip(panel.values, low, high),
        norm=LogNorm(low, high) if log else Normalize(low, high),
        cmap="Blues",
        extent=(*_widened(panel.x_span), *_widened(panel.y_span)),
        origin="lower",
        aspect="auto",
    )
    filled = np.flatnonzero((panel.values > low).any(axis=1))
    if len(filled) and (share := 1.05 * (filled[-1] + 1) / len(panel.values)) < 1:
        bottom, top = _widened(panel.y_span)
        axes.set_ylim(bottom, bottom + share * (top - bottom))  # the rows above are blank
    bar = axes.figure.colorbar(image, cax=axes.inset_axes((1.01, 0, 0.015, 1)))
    if log:
        log_ticks(bar.ax.yaxis)


def _widened(span: tuple[float, float]) -> tuple[float, float]:
    return span if span[0] != span[1] else (span[0] - 0.5, span[1] + 0.5)


def _legend_above(axes: Axes, entries: Entries) -> None:
    place = {"loc": "lower right", "bbox_to_anchor": (1, 1), "borderaxespad": 0.2}
    legend(axes, entries, ncols=min(len(entries), 5), **place)


def _time_axis(axes: Axes, length: int, times: Any) -> None:
    """Ticks are at indices, as the results are, with the time of each above it."""
    axes.set_xlim(-0.005 * length - 0.5, 1.005 * length - 0.5)
    labels = None if times is None else np.asarray(times)

    def tick(index: float, _: int | None) -> str:
        if labels is None:
            return f"{index:.0f}"
        if not 0 <= index < len(labels):
            return ""
        return f"{shorten(spell(labels[int(index)]), 25)}\n{index:.0f}"

    longest = max(map(len, tick(0, None).split("\n")))
    axes.xaxis.set_major_locator(
        MaxNLocator(10 if longest <= 10 else 5, steps=[1, 2, 2.5, 5, 10], integer=True)
    )
    axes.xaxis.set_major_formatter(FuncFormatter(tick))
    axes.set_xlabel("Index" if labels is None else "Time and index")
