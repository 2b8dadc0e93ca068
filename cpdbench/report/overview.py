"""The study in brief: its scenarios in families, each with the metrics that matter most."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from cpdbench.arrays import Floats
from cpdbench.report.labels import plain
from cpdbench.report.view import ESTIMATE, View

#: These span all thresholds, so they have no level.
AREAS = ("pr_auc", "event_pr_auc")


class Family(NamedTuple):
    title: str
    #: The first metric is the family's main one.
    metrics: list[str]
    rows: pd.DataFrame


def families(view: View) -> Iterator[Family]:
    """The most telling first. One that the study lacks is left out."""
    endless = set(view.endless())
    changes = view.names_of("change")
    lasting = ["power", "localisation_power", "delay", "fpr", "tpr", "hit_rate", "spurious_rate"]
    matched = ["f1", "precision", "recall", "cover"]
    areas = [*AREAS, "loss"]
    for title, scenarios, metrics in (
        ("Real series", view.names_of("data"), [*matched, *areas]),
        ("One change", [name for name in changes if name not in endless], lasting),
        ("Run until the alarm", list(endless.intersection(changes)), ["delay", "arl", "cut_runs"]),
        ("A transient change", view.names_of("transient"), [*areas, *lasting[:5]]),
        ("Several changes", view.names_of("segments"), matched),
        ("No change", view.names_of("quiet"), ["significance"]),
        ("No change, until the alarm", view.names_of("quiet"), ["arl", "cut_runs"]),
    ):
        rows = view.of(*metrics)
        rows = rows[rows["scenario"].isin(scenarios)]
        if not rows["value"][rows["metric"] == "cut_runs"].any():
            rows = rows[rows["metric"] != "cut_runs"]
        if present := set(rows["metric"]):
            yield Family(title, [metric for metric in metrics if metric in present], _merged(rows))


def _merged(rows: pd.DataFrame) -> pd.DataFrame:
    """The areas of a detector that has only one level share a line with it."""
    is_area = rows["metric"].isin(AREAS)
    levels = rows[~is_area].drop_duplicates(["detector", "level"])
    only = levels.drop_duplicates("detector", keep=False).set_index("detector")["level"]
    shared = rows["detector"].map(lambda name: only.get(name, ""))
    return rows.assign(level=rows["level"].mask(is_area, shared))


def averaged(rows: pd.DataFrame) -> pd.DataFrame:
    """Each detector's mean over its scenarios, undefined if one of them is.

    Scenarios are independent, so their variances add. But those of a swept scoring share their
    series, and then the errors themselves add, which is the worst case.
    """
    order = 1 if any(key.startswith("scoring.") for key in rows) else 2
    groups = rows.groupby(["detector", "level", "metric"], sort=False).ngroup().to_numpy()
    counts = np.bincount(groups)
    value, se, low, high, runs = rows[ESTIMATE].to_numpy().T

    def combined(errors: Floats) -> Floats:
        return np.bincount(groups, errors**order) ** (1 / order) / counts

    with np.errstate(invalid="ignore", over="ignore"):
        mean = np.bincount(groups, value) / counts
        figures = {
            "value": mean,
            "se": combined(se),
            "low": mean - combined(value - low),
            "high": mean + combined(high - value),
            "runs": np.bincount(groups, runs),
        }
    firsts = rows.iloc[np.unique(groups, return_index=True)[1]].reset_index(drop=True)
    return firsts.assign(scenario="", scenarios=counts, **figures)


def condensed(family: Family) -> tuple[pd.DataFrame, str]:
    """One figure for each detector, level and metric, and what these figures cover."""
    scenarios = family.rows["scenario"].unique()
    if len(scenarios) == 1:
        return averaged(family.rows), plain(scenarios[0])
    if family.metrics[0] == "arl":  # under different laws they differ too much to average
        first = family.rows[family.rows["scenario"] == scenarios[0]]
        return averaged(first), f"{plain(scenarios[0])}, the first of {len(scenarios)} scenarios"
    means = averaged(family.rows)
    if means["scenarios"].min() == len(scenarios):
        return means, f"means over {len(scenarios)} scenarios"
    return means, f"means over each detector's own scenarios, out of {len(scenarios)}"
