"""The look that all plots share, and their way into bytes. No state outlives a drawing."""

import io
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib.style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullLocator

from cpdbench.report.labels import plain, shorten
from cpdbench.report.numbers import exact

#: Okabe and Ito's colours, which colour-blind readers can tell apart, less their yellow.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#222222", "#8C6D31")
GREY = "#666666"
_STYLE: dict[Any, Any] = {
    "font.size": 9.5,
    # Both come with matplotlib. STIX suits a paper, and embeds several times as fast.
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "text.parse_math": False,
    "axes.titlesize": 10,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.grid": True,
    "grid.color": "#E8E8E8",
    "grid.linewidth": 0.6,
    "xtick.major.size": 2.5,
    "ytick.major.size": 2.5,
    "xtick.major.width": 0.6,
    "ytick.major.width": 0.6,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "legend.frameon": False,
    "legend.fontsize": 9,
    "legend.labelspacing": 0.3,
    "legend.columnspacing": 1.0,
    "legend.handlelength": 1.7,
    "legend.handletextpad": 0.4,
    "pdf.fonttype": 42,  # publishers refuse Type 3
    "svg.hashsalt": "cpdbench",
}
_NO_DATES: dict[str, dict[str, Any]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


@contextmanager
def house_style() -> Iterator[None]:
    """Draw and save within this. The user's own matplotlib settings play no part."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .* missing|Matplotlib currently does not")
        yield


def as_bytes(figure: Figure, kind: str, **options: Any) -> bytes:
    buffer = io.BytesIO()
    if kind in _NO_DATES:
        options["metadata"] = _NO_DATES[kind]
    figure.savefig(buffer, format=kind, **options)
    return buffer.getvalue()


def legend(axes: Axes, entries: Sequence[tuple[Artist, str]], **options: Any) -> None:
    """Labels are set afterwards, because matplotlib hides one that starts with an underscore."""
    if entries:
        box = axes.legend([handle for handle, _ in entries], ["-"] * len(entries), **options)
        for text, (_, label) in zip(box.get_texts(), entries, strict=True):
            text.set_text(shorten(plain(label), 56))


def wrapped(title: str, width: int) -> str:
    settings_whole = plain(title).replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}")
    return textwrap.fill(shorten(settings_whole, 3 * width), width)


def log_ticks(axis: Axis) -> None:
    """Plain-text ticks for a logarithmic axis whose limits are set."""
    low, high = sorted(axis.get_view_interval())
    steps = (1.0,) if high > 300 * low else (1.0, 3.0) if high > 50 * low else (1.0, 2.0, 5.0)
    axis.set_major_locator(LogLocator(subs=steps, numticks=7))
    spell = exact if low > 3e-5 and high < 1e6 else _as_power
    axis.set_major_formatter(FuncFormatter(lambda value, _: spell(value)))
    axis.set_minor_locator(NullLocator())


def _as_power(value: float) -> str:
    mantissa, _, power = f"{value:.2e}".partition("e")
    factor = "" if float(mantissa) == 1 else f"{float(mantissa):g}×"
    return f"{factor}10{str(int(power)).translate(_SUPERSCRIPTS)}"
