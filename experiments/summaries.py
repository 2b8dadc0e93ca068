"""The rows that a study offers to the comparison, and how a script's rows are stored."""

from pathlib import Path

import pandas as pd

from cpdbench.errors import InputError
from cpdbench.metrics.estimates import Z

_ESTIMATE = ["metric", "value", "se", "low", "high", "runs"]


def with_thresholds(summary: pd.DataFrame, results: Path) -> pd.DataFrame:
    """A config's summary, with each calibrated threshold as a row of the metric `threshold`."""
    path = results / "thresholds.parquet"
    if not path.exists() or (found := pd.read_parquet(path)).empty:
        return summary
    found = found.assign(
        metric="threshold", value=found["threshold"], se=(found["high"] - found["low"]) / (2 * Z)
    )
    cell = ["scenario", "detector"]
    keys = summary.drop(columns=[*_ESTIMATE, "threshold", "alpha", "arl"]).drop_duplicates(cell)
    keys = keys[[key for key in keys if key in cell or key not in found]]
    return pd.concat([summary, found.merge(keys, on=cell, how="left")], ignore_index=True)


def store_rows(rows: pd.DataFrame, results: Path) -> None:
    if not {"metric", "value"} <= set(rows.columns):
        raise InputError(f"the rows of {results.name} need the columns metric and value")
    # Parquet takes one type a column, and a key may mix numbers with words.
    mixed = [
        key for key in rows if pd.api.types.infer_dtype(rows[key]) in ("mixed", "mixed-integer")
    ]
    rows.astype(dict.fromkeys(mixed, "string")).to_parquet(results / "summary.parquet", index=False)
