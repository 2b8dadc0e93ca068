"""Charts across thresholds: what fewer false alarms cost, and where the chosen threshold lies."""

from collections.abc import Iterator

import pandas as pd

from cpdbench.report.charts import Line, LineChart, Mark, Points, styled
from cpdbench.report.labels import metric_title
from cpdbench.report.numbers import exact
from cpdbench.report.view import View, cells

_RATES = ("power", "significance", "localisation_power", "fpr", "tpr", "fnr")
_FALSE_ALARMS = {
    "arl": "Average run length without a change",
    "significance": "Significance (any alarm without a change)",
    "fpr": "FPR (an alarm before the change)",
}
_FEWEST_THRESHOLDS = 3
_MOST_MARKS = 3
#: Where the config chooses no threshold, the mark goes by this share of false alarms.
_USUAL_LEVEL = 0.05


def delay_curves(view: View) -> Iterator[LineChart]:
    """False alarms are those of the scenario's quiet twin, or else its own early alarms."""
    for scenario, delays in view.of("delay").dropna(subset="value").groupby("scenario", sort=False):
        false_alarms = _rows(view, view.quiet_twin(scenario), "arl", "significance")
        if false_alarms.empty:
            false_alarms = _rows(view, scenario, "fpr")
        paired = delays.merge(false_alarms, on=["detector", "level"], suffixes=("", "_x"))
        if len(paired) < 2 or not paired["value_x"].any():
            continue
        metric = paired["metric_x"].iloc[0]
        lines = []
        for name, own in paired.groupby("detector", sort=False):
            points = own.sort_values("value_x")
            lines.append((name, Line(name, Points.of(points, "_x"), Points.of(points))))
        for some in styled(lines, list(view.detectors)):
            yield LineChart(
                scenario, _FALSE_ALARMS[metric], "Mean delay", some, log_x=metric == "arl"
            )


def threshold_curves(view: View) -> Iterator[LineChart]:
    """Entries that differ only in their level are one detector here."""
    rates = view.of(*_RATES).dropna(subset=["threshold", "value"])
    setups = rates["detector"].map({name: own["setup"] for name, own in view.detectors.items()})
    rates = rates.assign(setup=setups)
    twins = {name: view.quiet_twin(name) for name in view.scenarios}
    shown_as_twin = {twin for name, twin in twins.items() if twin != name}
    for (scenario, setup), own in rates.groupby(["scenario", "setup"], sort=False):
        if own["threshold"].nunique() < _FEWEST_THRESHOLDS or scenario in shown_as_twin:
            continue
        quiet = rates[(rates["scenario"] == twins[scenario]) & (rates["setup"] == setup)]
        rows = own if twins[scenario] == scenario else pd.concat([own, quiet])
        curves = rows.sort_values("threshold").groupby("metric")
        lines = [
            Line(metric_title(metric), Points.exact(points["threshold"]), Points.of(points), style)
            for style, metric in enumerate(_RATES)
            if metric in curves.groups
            for points in [curves.get_group(metric)]
        ]
        title = f"{own['detector'].mode().iloc[0]}: {scenario}"
        marks = _chosen(view, own) or _usual_choice(rows)
        yield LineChart(title, "Threshold", "Share of runs", lines, marks, shares=True)


def precision_recall_curves(view: View) -> Iterator[LineChart]:
    """The largest area first; the legend gives each with its standard error."""
    if view.results.curves.empty:
        return
    for scenario, own in view.results.curves.groupby("scenario", sort=False):
        areas = _rows(view, scenario, "pr_auc").sort_values("value", ascending=False, kind="stable")
        ordered = own.sort_values(["recall", "precision"], ascending=[True, False])
        lines = []
        for name, area in zip(areas["detector"], cells(areas), strict=True):
            points = ordered[ordered["detector"] == name]
            recall, precision = Points.exact(points["recall"]), Points.exact(points["precision"])
            lines.append((name, Line(f"{name}: {area}", recall, precision)))
        for some in styled(lines, list(view.detectors)):
            yield LineChart(scenario, "Recall", "Precision", some, shares=True, steps=True)


def _rows(view: View, scenario: str | None, *metrics: str) -> pd.DataFrame:
    rows = view.of(*metrics)
    return rows[rows["scenario"] == scenario]


def _chosen(view: View, rows: pd.DataFrame) -> list[Mark]:
    """Thresholds with an entry to themselves, or else the calibrated ones."""
    levels = rows.drop_duplicates(["detector", "level"])
    chosen = levels.drop_duplicates("detector", keep=False)
    if chosen.empty:
        chosen = levels[levels["alpha"].notna() | levels["arl"].notna()]
    return [_mark(view, row) for _, row in chosen.iterrows()] if len(chosen) <= _MOST_MARKS else []


def _mark(view: View, row: pd.Series) -> Mark:
    threshold = row["threshold"]
    if pd.isna(row["alpha"]) and pd.isna(row["arl"]):
        return Mark(f"chosen: {exact(threshold, 3)}", threshold)
    found = view.results.thresholds.reindex(columns=["scenario", "threshold", "low", "high"])
    found = found[(found["scenario"] == row["scenario"]) & (found["threshold"] == threshold)]
    label = f"{row['level']}: {exact(threshold, 3)}"
    return Mark(label, threshold, found["low"].min(), found["high"].max())


def _usual_choice(rows: pd.DataFrame) -> list[Mark]:
    """The threshold that alarms most readily while its false alarms stay within the usual level."""
    metric = "significance" if (rows["metric"] == "significance").any() else "fpr"
    allowed = rows[(rows["metric"] == metric) & (rows["value"] <= _USUAL_LEVEL)]
    if allowed.empty:
        return []
    alarms = rows[rows["metric"].isin(["power", metric])].groupby("threshold")["value"].sum()
    threshold = alarms[allowed["threshold"]].idxmax()
    name = "significance" if metric == "significance" else "FPR"
    return [Mark(f"{name} ≤ {_USUAL_LEVEL}: {exact(threshold, 3)}", threshold)]
