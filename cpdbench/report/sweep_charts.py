"""Charts across scenarios: power curves over a swept parameter, and heat maps of the pairs."""

import re
from collections.abc import Iterator
from itertools import product

import numpy as np
import pandas as pd

from cpdbench.report.charts import Line, LineChart, PairChart, Points, styled
from cpdbench.report.labels import joined, key_title, metric_title
from cpdbench.report.view import View, cells, is_share

_CURVE_METRICS = ("power", "localisation_power", "delay", "f1", "pr_auc", "significance", "arl")
_PAIR_METRICS = ("localisation_power", "power", "tpr", "pr_auc")
_MOST_LAWS = 12


def power_curves(view: View) -> Iterator[Iterator[LineChart]]:
    """For each metric and swept number, the charts of the one against the other."""
    numeric = [
        key
        for key in [*view.scenario_sweeps, *view.detector_sweeps]
        if key != "seed" and pd.api.types.infer_dtype(view.rows[key]) != "boolean"
    ]
    for metric, key in product(_CURVE_METRICS, numeric):
        rows = view.of(metric)
        if metric == "arl":  # after a change it repeats the delay
            rows = rows[rows["scenario"].isin(view.names_of("quiet"))]
        elif is_share(metric):
            rows = rows[~rows["scenario"].isin(view.endless())]
        rows = rows.assign(x=pd.to_numeric(rows[key], errors="coerce").astype(float))
        rows = rows[np.isfinite(rows["x"]) & np.isfinite(rows["value"])]
        # Two settings of a detector are already two lines in the other charts.
        if rows["x"].nunique() > (2 if key in view.detector_sweeps else 1):
            yield _curves_over(view, rows, key, metric)


def pair_maps(view: View) -> Iterator[Iterator[PairChart]]:
    """For each metric and detector, a map at each level."""
    for metric in _PAIR_METRICS:
        rows = view.of(metric).dropna(subset=["before", "after", "value"])
        if min(rows["before"].nunique(), rows["after"].nunique()) > 1:
            for _, own in rows.groupby("detector", sort=False):
                yield _maps_of(view, own, metric)


def _maps_of(view: View, rows: pd.DataFrame, metric: str) -> Iterator[PairChart]:
    """Pairs may come from several entries, if no pair comes twice."""
    cell = ["before", "after", "detector", "level"]
    setting = pd.Series("", index=rows.index)
    if rows.duplicated(cell).any():
        setting = view.settings(rows, view.scenario_sweeps)
    if rows.assign(setting=setting).duplicated([*cell, "setting"]).any():
        entries = [view.scenarios[name]["entry"] for name in rows["scenario"]]
        setting[:] = list(map(joined, zip(entries, setting, strict=True)))
    for heading, own in rows.groupby(["detector", "level", setting.rename("setting")], sort=False):
        before, after = (list(own[key].unique()) for key in ("before", "after"))
        fewer, more = sorted([len(before), len(after)])
        if fewer > 1 and more <= _MOST_LAWS and len(own) > more and not own.duplicated(cell).any():
            places = [(before.index(r.before), after.index(r.after)) for r in own.itertuples()]
            figures = zip(own["value"], cells(own), strict=True)
            shares = dict(zip(places, figures, strict=True))
            yield PairChart(joined(heading), metric_title(metric), before, after, shares)


def _curves_over(view: View, rows: pd.DataFrame, key: str, metric: str) -> Iterator[LineChart]:
    """One chart for each scenario; for each calibrated level too, if that compares detectors."""
    side = "detector" if key in view.detector_sweeps else "scenario"
    path = key.removeprefix("detector.")
    names = {name: _without(name, path) for name in rows[side].unique()}
    rows = rows.assign(**{side: rows[side].map(names)})
    apart = (rows["alpha"].notna() | rows["arl"].notna()) & (rows["detector"].nunique() > 1)
    rows = rows.assign(own_level=rows["level"].mask(apart, ""))
    for heading, own in rows.groupby(["scenario", rows["level"].where(apart, "")], sort=False):
        lines = []
        for (name, level), unsorted in own.groupby(["detector", "own_level"], sort=False):
            points = unsorted.sort_values("x")
            if len(points) > 1 and points["x"].is_unique:
                label = joined([name, level])
                lines.append((name, Line(label, Points.exact(points["x"]), Points.of(points))))
        axes = (key_title(key), metric_title(metric))
        for some in styled(lines, list(view.detectors)):
            yield LineChart(joined(heading), *axes, some, shares=is_share(metric))


def _without(name: str, path: str) -> str:
    """The name of a sweep's member, less one detail: cusum (k=1, learn=50) to cusum (k=1)."""
    detail = rf"{re.escape(path)}=[^,()]*"
    return re.sub(rf" \({detail}\)|, {detail}|(?<=\(){detail}, ", "", name, count=1)
