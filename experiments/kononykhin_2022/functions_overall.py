"""Table 3.18: each function's figures in `functions_noisy`, averaged over the four changes."""

from pathlib import Path

import numpy as np
import pandas as pd

from cpdbench.errors import InputError
from cpdbench.metrics import estimates

RISE = [f"statistic_after_{steps}" for steps in (0, 10, 20, 30)]


def study(out: Path) -> pd.DataFrame:
    folder = out.parent / "functions_noisy" / "outcomes"
    if not folder.exists():
        raise InputError(f"{folder} is missing; run functions_noisy first")
    outcomes = pd.read_parquet(folder)
    highest = outcomes.groupby("detector", observed=True)["threshold"].transform("max")
    outcomes["level"] = np.where(outcomes["threshold"] == highest, "maximum", "percentile")
    outcomes["function"] = outcomes["detector"].astype(str).str.split().str[-1]
    rows = []
    for (function, level), runs in outcomes.groupby(["function", "level"]):
        changes = [change for _, change in runs.groupby("scenario", observed=True)]
        figures = {
            "crossing": [change["crossing"].dropna().to_numpy(float) for change in changes],
            "crossed_share": [change["crossing"].notna().to_numpy(float) for change in changes],
            "rise_norm": [_along_mean(change[RISE].to_numpy(float)) for change in changes],
        }
        for metric, samples in figures.items():
            means = [estimates.mean(sample) for sample in samples]
            rows.append(
                {
                    "function": function,
                    "level": level,
                    "metric": metric,
                    "value": np.mean([mean.value for mean in means]),
                    "se": np.linalg.norm([mean.se for mean in means]) / len(means),
                    "runs": len(changes[0]),
                }
            )
    return pd.DataFrame(rows)


def _along_mean(vectors: np.ndarray) -> np.ndarray:
    """Values whose mean is the norm of the mean vector, and whose spread gives its error."""
    mean = vectors.mean(axis=0)
    return vectors @ mean / np.linalg.norm(mean)
