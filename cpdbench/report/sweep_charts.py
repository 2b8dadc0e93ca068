"""Charts across scenarios: power curves over a swept parameter, and heat maps of the pairs."""

from collections.abc import Iterator

import pandas as pd

from cpdbench.report.charts import Line, LineChart, PairChart, Points, styled
from cpdbench.report.labels import joined, key_title, metric_title
from cpdbench.report.view import View, cells, is_share

_CURVE_METRICS = ("power", "localisation_power", "delay", "f1", "pr_auc", "significance", "arl")
_PAIR_METRICS = ("localisation_power", "power", "tpr", "pr_auc")
_MOST_LAWS = 12


def power_curves(view: View) -> Iterator[LineChart]:
    """A metric against each swept number. All else is the same along a line."""
    for metric in _CURVE_METRICS:
        rows = view.of(metric)
        if metric == "arl":  # after a change it repeats the delay
            rows = rows[rows["scenario"].isin(view.names_of("quiet"))]
        for key in [*view.scenario_sweeps, *view.detector_sweeps]:
            numbers = pd.to_numeric(rows[key], errors="coerce")
            if numbers.nunique() > 1 and not pd.api.types.is_bool_dtype(
                rows[key].dropna().infer_objects()
            ):
                swept = rows.assign(x=numbers).dropna(subset=["x", "value"])
                swept = swept.sort_values("x", kind="stable")
                yield from _curves_over(view, swept, key, metric)


def pair_maps(view: View) -> Iterator[PairChart]:
    for metric in _PAIR_METRICS:
        rows = view.of(metric).dropna(subset=["before", "after", "value"])
        settings = [view.settings(rows, view.scenario_sweeps), rows["detector"], rows["level"]]
        for (setting, detector, level), own in rows.groupby(settings, sort=False):
            before, after = (list(own[key].unique()) for key in ("before", "after"))
            counts = (len(before), len(after))
            if min(counts) < 2 or max(counts) > _MOST_LAWS or len(own) <= max(counts):
                continue
            places = list(
                zip(own["before"].map(before.index), own["after"].map(after.index), strict=True)
            )
            if len(set(places)) == len(places):  # else a label stands for several laws
                figures = zip(own["value"], cells(own), strict=True)
                title = f"{metric_title(metric)}: {joined([detector, level, setting])}"
                yield PairChart(title, before, after, dict(zip(places, figures, strict=True)))


def _curves_over(view: View, rows: pd.DataFrame, key: str, metric: str) -> Iterator[LineChart]:
    """One chart for each scenario; for each calibrated level too, if that compares detectors."""
    scenario = view.without(rows, "scenario", key)
    detector = view.without(rows, "detector", key)
    apart = (rows["alpha"].notna() | rows["arl"].notna()) & (detector.nunique() > 1)
    rows = rows.assign(detector=detector, own_level=rows["level"].mask(apart, ""))
    for heading, own in rows.groupby([scenario, rows["level"].where(apart, "")], sort=False):
        lines = [
            (name, Line(joined([name, level]), Points.exact(points["x"]), Points.of(points)))
            for (name, level), points in own.groupby(["detector", "own_level"], sort=False)
            if len(points) > 1 and points["x"].is_unique
        ]
        axes = (key_title(key), metric_title(metric))
        for some in styled(lines, list(view.detectors)):
            yield LineChart(joined(heading), *axes, some, shares=is_share(metric))
