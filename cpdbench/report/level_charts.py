"""Charts across thresholds: what fewer false alarms cost, and where the chosen threshold lies."""

from collections.abc import Iterator

import pandas as pd

from cpdbench.report.charts import Line, LineChart, Mark, Points, Scale, styled
from cpdbench.report.labels import metric_title
from cpdbench.report.numbers import exact
from cpdbench.report.view import View, cells

_RATES = ("power", "significance", "localisation_power", "fpr", "tpr", "fnr")
_FALSE_ALARMS = {
    "arl": "ARL (mean run length without a change)",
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
            points = own.sort_values(["value_x", "value"], ascending=[True, metric == "arl"])
            lines.append((name, Line(name, Points.of(points, "_x"), Points.of(points))))
        for some in styled(lines, list(view.detectors)):
            scale: Scale = "log" if metric == "arl" else "from zero"
            yield LineChart(scenario, _FALSE_ALARMS[metric], "Mean delay", some, x_scale=scale)


def threshold_curves(view: View) -> Iterator[Iterator[LineChart]]:
    """For each detector, a chart of each scenario. Entries that differ only in level are one."""
    rows = view.of(*_RATES, "arl").dropna(subset=["threshold", "value"])
    quiet = rows["scenario"].isin(view.names_of("quiet"))
    endless = rows["scenario"].isin(view.endless())
    rows = rows[~endless | quiet & (rows["metric"] == "arl")]
    setups = rows["detector"].map({name: own["setup"] for name, own in view.detectors.items()})
    for _, own in rows.groupby(setups, sort=False):
        if own["level"].nunique() >= _FEWEST_THRESHOLDS:
            yield _against_threshold(view, own)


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
            recall = Points.exact(points["recall"])
            precision = Points.of(points.rename(columns={"precision": "value"}))
            lines.append((name, Line(f"{name}: {area}", recall, precision)))
        for some in styled(lines, list(view.detectors)):
            yield LineChart(scenario, "Recall", "Precision", some, shares=True, steps=True)


def _rows(view: View, scenario: str | None, *metrics: str) -> pd.DataFrame:
    rows = view.of(*metrics)
    return rows[rows["scenario"] == scenario]


def _against_threshold(view: View, rows: pd.DataFrame) -> Iterator[LineChart]:
    """A quiet scenario's significance is drawn with the changes that it is the twin of."""
    twins = {name: view.quiet_twin(name) for name in rows["scenario"].unique()}
    drawn_with_others = {twin for name, twin in twins.items() if twin != name}
    for scenario, own in rows.groupby("scenario", sort=False):
        if own["threshold"].nunique() < _FEWEST_THRESHOLDS or scenario in drawn_with_others:
            continue
        both = rows[rows["scenario"].isin([scenario, twins[scenario]])].sort_values("threshold")
        lines = []
        for style, metric in enumerate((*_RATES, "arl")):
            if not (points := both[both["metric"] == metric]).empty:
                x = Points.exact(points["threshold"])
                lines.append(Line(metric_title(metric), x, Points.of(points), style))
        title = f"{own['detector'].mode().iloc[0]}: {scenario}"
        marks = _chosen(view, own) or _usual_choice(both)
        shares = scenario not in view.endless()
        y_label = "Rate" if shares else "Run length"
        yield LineChart(title, "Threshold", y_label, lines, marks, shares=shares)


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
