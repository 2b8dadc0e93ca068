"""Section 5.6: how localisation fails after a change from the normal law."""

from pathlib import Path

import numpy as np
import pandas as pd

from cpdbench.metrics.estimates import rate

KINDS = ["located", "early alarm", "missed", "located early", "located late"]


def study(out: Path) -> pd.DataFrame:
    """Splits the runs of power.yaml by what came of their first alarm."""
    power = out.parent / "power"
    summary = pd.read_parquet(power / "summary.parquet")
    pairs = summary.query("before == 'normal' and after.notna()")[["scenario", "after"]]
    runs = pd.read_parquet(power / "outcomes").merge(pairs.drop_duplicates())
    return pd.DataFrame(
        {"after": after, "threshold": threshold, "outcome": kind, "metric": "share_of_runs"}
        | rate(int((kinds == kind).sum()), len(kinds))._asdict()
        for (after, threshold), kinds in classify(runs).groupby([runs["after"], runs["threshold"]])
        for kind in KINDS
    )


def classify(runs: pd.DataFrame) -> pd.Series:
    """The first of KINDS that describes each run."""
    alarm, point, truth = (
        runs[key].astype(float) for key in ("alarm", "change_point", "change_at")
    )
    located = runs["localisation_power"].astype(bool)
    holds = [located, alarm < truth, alarm.isna(), point < truth, point > truth]
    return pd.Series(np.select(holds, KINDS, default=""), runs.index)
