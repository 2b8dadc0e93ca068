"""The study in brief: its scenarios in families, each with the metrics that matter most."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from cpdbench.report.view import View


class Family(NamedTuple):
    title: str
    #: The first metric is the family's main one.
    metrics: list[str]
    rows: pd.DataFrame


def families(view: View) -> Iterator[Family]:
    """The most telling first. One that the study lacks is left out."""
    endless = {name for name, facts in view.scenarios.items() if facts["length"] == "until_alarm"}
    changes = view.names_of("change")
    lasting = ["power", "localisation_power", "fpr", "tpr", "delay", "hit_rate", "spurious_rate"]
    matched = ["f1", "precision", "recall", "cover"]
    areas = ["pr_auc", "event_pr_auc", "loss"]
    for title, scenarios, metrics in (
        ("Real series", view.names_of("data"), [*matched, *areas]),
        ("One change", [name for name in changes if name not in endless], lasting),
        ("Run until the alarm", list(endless.intersection(changes)), ["delay", "arl", "cut_runs"]),
        ("A transient change", view.names_of("transient"), [*areas, *lasting[:5]]),
        ("Several changes", view.names_of("segments"), matched),
        ("No change", view.names_of("quiet"), ["significance", "arl", "cut_runs"]),
    ):
        rows = view.of(*metrics)
        rows = rows[rows["scenario"].isin(scenarios)]
        if not rows["value"][rows["metric"] == "cut_runs"].any():
            rows = rows[rows["metric"] != "cut_runs"]
        if not rows.empty:
            present = set(rows["metric"])
            yield Family(title, [metric for metric in metrics if metric in present], rows)


def averaged(rows: pd.DataFrame) -> pd.DataFrame:
    """Each detector's mean over its scenarios, undefined if one of them is.

    Scenarios are simulated independently, so their variances add.
    """
    means = []
    for _, own in rows.groupby(["detector", "level", "metric"], sort=False):
        mean = own.iloc[0].to_dict() | {"scenario": "", "scenarios": len(own)}
        if len(own) > 1:
            value, se, low, high, runs = own[["value", "se", "low", "high", "runs"]].to_numpy().T
            with np.errstate(invalid="ignore", over="ignore"):
                mean |= {
                    "value": value.mean(),
                    "se": np.linalg.norm(se) / len(own),
                    "low": value.mean() - np.linalg.norm(value - low) / len(own),
                    "high": value.mean() + np.linalg.norm(high - value) / len(own),
                    "runs": runs.sum(),
                }
        means.append(mean)
    return pd.DataFrame(means)


def describe_means(means: pd.DataFrame) -> str:
    fewest, most = means["scenarios"].min(), means["scenarios"].max()
    if fewest < most:
        return f"means over each detector's own scenarios, {fewest} to {most} of them"
    return f"means over {most} scenarios" if most > 1 else "one scenario each"
