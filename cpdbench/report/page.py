"""report.html, one file that works offline, and its plots as PDF."""

import base64
import re
from collections.abc import Callable, Iterable, Iterator
from importlib.resources import files
from itertools import islice
from typing import NamedTuple

import jinja2
from matplotlib.figure import Figure

from cpdbench.metrics.catalogue import describe_metric
from cpdbench.report import level_charts, sweep_charts
from cpdbench.report.canvas import as_bytes, house_style
from cpdbench.report.charts import Chart
from cpdbench.report.headline import Headline
from cpdbench.report.labels import counted, plain, unique_stems
from cpdbench.report.overview import families
from cpdbench.report.tables import study_grids
from cpdbench.report.view import View
from cpdbench.store.results import Results

#: These keep the page of a large study quick to draw and to open.
_MOST_ROWS = 200
_MOST_COLUMNS = 40
_PIXELS_PER_INCH = 108


class _Topic(NamedTuple):
    name: str
    title: str
    text: str
    #: One stream of charts for each metric or the like.
    charts: Callable[[View], Iterable[Iterator[Chart]]]
    most_plots: int = 9


_TOPICS = (
    _Topic(
        "curve",
        "Power curves",
        "Each metric against a swept parameter. Bars are 95% intervals.",
        sweep_charts.power_curves,
    ),
    _Topic(
        "pairs",
        "Pairs of laws",
        "Darker is higher, from 0 to 1. In parentheses is the standard error, or for a rate of 0 "
        "or 1 the end of its 95% interval.",
        sweep_charts.pair_maps,
        most_plots=12,
    ),
    _Topic(
        "precision_recall",
        "Precision and recall",
        "Value by value, over all thresholds. Beside each name is the area under its curve, with "
        "the standard error across series.",
        lambda view: [level_charts.precision_recall_curves(view)],
        most_plots=12,
    ),
    _Topic(
        "delay",
        "Delay against false alarms",
        "Each point is one threshold. At equal false alarms, lower is better. Bars are 95% "
        "intervals. The delay is that of runs with an alarm that is not early, so read it beside "
        "the power.",
        lambda view: [level_charts.delay_curves(view)],
        most_plots=6,
    ),
    _Topic(
        "threshold",
        "Rates against the threshold",
        "Vertical lines mark the chosen thresholds. Bars and bands are 95% intervals.",
        level_charts.threshold_curves,
        most_plots=6,
    ),
)


class _Plot(NamedTuple):
    title: str
    path: str
    pdf: bytes
    svg: str
    width: int


def render_report(results: Results) -> dict[str, bytes]:
    """The page and the plots, by their paths within the results' folder."""
    view = View(results)
    headlines = [Headline(view, family) for family in families(view)]
    main = [headline.chart() for headline in headlines[:1]]
    shares = [_fair_share(topic.charts(view), topic.most_plots) for topic in _TOPICS]
    charts = [*main, *(chart for own, _ in shares for chart in own)]
    with house_style():
        plots = list(map(_plot, charts, unique_stems(_slug(chart.name) for chart in charts)))
    queue = iter(plots[len(main) :])
    sections = [
        (topic, list(islice(queue, len(own))), more)
        for topic, (own, more) in zip(_TOPICS, shares, strict=True)
        if own
    ]
    counts = (counted(len(view.scenarios), "scenario"), counted(len(view.detectors), "detector"))
    page = _template().render(
        manifest=results.manifest,
        size=", ".join(counts),
        headlines=[h for h in headlines if not h.repeats(headlines[0])],
        main=plots[0] if main else None,
        sections=sections,
        grids=[grid.factored() for grid in study_grids(view)],
        metrics=[describe_metric(name) for name in view.rows["metric"].unique()],
        scoring=_scoring(view),
        most_rows=_MOST_ROWS,
        most_columns=_MOST_COLUMNS,
    )
    return {"report.html": page.encode(errors="replace")} | {plot.path: plot.pdf for plot in plots}


def _fair_share(streams: Iterable[Iterator[Chart]], most: int) -> tuple[list[Chart], bool]:
    """The first charts of every stream, and whether any were left out."""
    offered = (list(islice(stream, most + 1)) for stream in streams)
    offers = list(islice(filter(None, offered), most + 1))
    total = sum(map(len, offers))
    while sum(map(len, offers)) > most:
        max(reversed(offers), key=len).pop()
    return [chart for offer in offers for chart in offer], total > most


def _scoring(view: View) -> dict[str, list[object]]:
    """The values that each setting takes over the scenarios."""
    settings = [facts["scoring"] for facts in view.scenarios.values()]
    keys = ("margin", "max_delay", "alarms")
    return {key: list(dict.fromkeys(own[key] for own in settings)) for key in keys}


def _slug(name: str) -> str:
    """A plot's file is named for what it shows, so that a paper's reference to it stays right."""
    brief = re.sub(r"\b(before|after)=", "", name.lower()).replace(" against ", " by ")
    return "_".join(re.findall(r"\w+", brief.replace("α", "alpha")))


def _plot(chart: Chart, stem: str) -> _Plot:
    figure = Figure()
    chart.draw(figure)
    box = figure.get_tightbbox().padded(0.06)
    svg = base64.b64encode(as_bytes(figure, "svg", bbox_inches=box)).decode()
    pdf = as_bytes(figure, "pdf", bbox_inches=box)
    return _Plot(
        plain(chart.name), f"plots/{stem}.pdf", pdf, svg, round(box.width * _PIXELS_PER_INCH)
    )


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.from_string((files(__package__) / "page.html").read_text(encoding="utf-8"))
