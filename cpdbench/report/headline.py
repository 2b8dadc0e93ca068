"""The main result: a family's first metric for each detector, in a plot, a table and a sentence."""

from collections.abc import Iterator
from dataclasses import replace
from math import hypot

import pandas as pd

from cpdbench.metrics.catalogue import describe_metric
from cpdbench.metrics.estimates import Z
from cpdbench.report.charts import DotChart, Points
from cpdbench.report.grid import Grid
from cpdbench.report.labels import in_sentence, joined
from cpdbench.report.overview import AREAS, Family, averaged, condensed
from cpdbench.report.pivot import pivot
from cpdbench.report.view import View, cells, is_share

_MOST_DOTS = 24
_MOST_SENTENCES = 3
#: These count false alarms themselves, so they compare detectors at any level.
_SELF_CONTAINED = ("f1", "pr_auc")


class Headline:
    """Over several scenarios, its figures are each detector's means."""

    def __init__(self, view: View, family: Family) -> None:
        self._view = view
        self._family = family
        self._means, scope = condensed(family)
        self._title = f"{family.title}: {scope}"
        self._name = self._telling_metric()
        self._metric = describe_metric(self._name)
        self._main = self._means[self._means["metric"] == self._name]
        if self._name in AREAS:
            self._main = self._main.assign(level="")
        self._scenarios = set(family.rows["scenario"])
        self._twins = set(map(view.quiet_twin, self._scenarios)) - self._scenarios

    def repeats(self, other: "Headline") -> bool:
        """Whether the other's table already has these figures, as its false alarms."""
        return self._scenarios == other._twins

    def chart(self) -> DotChart:
        """Rows at one calibrated level stand together, the best first."""
        rows = self._ranked(self._main).reset_index(drop=True)
        rows = rows[(rows.index < _MOST_DOTS) | rows["detector"].isin(self._view.baselines())]
        if self._name not in _SELF_CONTAINED:
            levels = list(_calibrated_level(self._main).unique())
            rows = rows.iloc[_calibrated_level(rows).map(levels.index).argsort(kind="stable")]
        cut = f"{len(rows)} of {len(self._main)} shown" if len(rows) < len(self._main) else ""
        order = list(self._view.detectors)
        return DotChart(
            joined([self._title, cut], "; "),
            self._metric.title,
            [joined(pair) for pair in zip(rows["detector"], rows["level"], strict=True)],
            Points.of(rows),
            cells(rows),
            [order.index(name) for name in rows["detector"]],
            is_share(self._name),
        )

    def grid(self) -> Grid:
        """The family's metrics, after the false alarms that were measured on its quiet twins."""
        quiet = self._view.of("significance", "arl")
        quiet = quiet[quiet["scenario"].isin(self._twins)]
        quiet = quiet[quiet["detector"].isin(self._means["detector"])]
        means = self._means.sort_values("metric", key=self._place, kind="stable")
        if not quiet.empty:
            quiet = averaged(quiet).replace({"metric": {"arl": "run_length_without_change"}})
            means = pd.concat([quiet, means[means["metric"] != "arl"]], ignore_index=True)
        keys = ["detector", "level"] if means["level"].any() else ["detector"]
        grid = pivot(self._view, means, "", rows=keys, columns=["metric"])
        return replace(grid, caption=self._title)

    def sentences(self) -> list[str]:
        """Detectors are ranked only where they were calibrated to one false-alarm level."""
        rows = self._main.dropna(subset="value")
        comparable = rows["detector"].nunique() > 1 and self._name not in ("significance", "arl")
        if not comparable or (rows["scenarios"] < len(self._scenarios)).any():
            return []
        if self._name in _SELF_CONTAINED:
            return [self._verdict(rows) + "".join(self._baseline(rows))]
        level = _calibrated_level(rows)
        groups = rows.groupby(level, sort=False)
        equals = [(name, own) for name, own in groups if name and own["detector"].nunique() > 1]
        return [f"At {name}, {self._verdict(own)}" for name, own in equals[:_MOST_SENTENCES]] or [
            "These detectors were not calibrated to one false-alarm level, so one may look better "
            "only because it alarms more readily. To rank them, give each the same alpha or arl."
        ]

    def _telling_metric(self) -> str:
        """The family's first, unless it is a power that every detector has nearly in full."""
        first, *others = self._family.metrics
        saturated = (self._means["value"][self._means["metric"] == "power"] > 0.99).all()
        return others[0] if first == "power" and saturated and others else first

    def _verdict(self, rows: pd.DataFrame) -> str:
        top = self._ranked(rows).drop_duplicates("detector").head(2)
        (first, second), (best, next_best) = top.itertuples(), cells(top)
        swept = rows["detector"][rows["detector"].duplicated()].tolist()
        winner, runner_up = (
            f"{row.detector} ({row.level})" if row.detector in swept else row.detector
            for row in (first, second)
        )
        claim = f"the {'lowest' if self._metric.better == 'lower' else 'highest'} "
        claim += in_sentence(self._metric.title)
        if len(self._scenarios) > 1:
            claim += f" on average over {len(self._scenarios)} scenarios"
        if first.value == second.value:
            return f"{winner} and {runner_up} share {claim}, {best}."
        verdict = f"{winner} has {claim}, {best}. Next is {runner_up} with {next_best}"
        if abs(first.value - second.value) > Z * hypot(first.se, second.se):
            return f"{verdict}."
        return f"{verdict}, too close to call without cpdbench compare."

    def _baseline(self, rows: pd.DataFrame) -> Iterator[str]:
        for figure in cells(rows[rows["detector"].isin(self._view.baselines())].head(1)):
            yield f" Reporting no change at all scores {figure}."

    def _ranked(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows.sort_values("value", ascending=self._metric.better == "lower", kind="stable")

    def _place(self, metrics: pd.Series) -> pd.Series:
        return metrics.map(self._family.metrics.index)


def _calibrated_level(rows: pd.DataFrame) -> pd.Series:
    return rows["level"].where(rows["alpha"].notna() | rows["arl"].notna(), "")
