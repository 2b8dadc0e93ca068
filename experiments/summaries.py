"""The rows that a study offers to the comparison, and how a script's rows are stored."""

from pathlib import Path

import pandas as pd

from cpdbench.errors import InputError
from cpdbench.metrics.estimates import Z
from cpdbench.names import file_stem
from cpdbench.report import latex, markdown
from cpdbench.report.grid import Grid, Heading, nested_order
from cpdbench.report.labels import joined, key_title, metric_title, spell_column
from cpdbench.report.pivot import reading_note
from cpdbench.report.view import ESTIMATE, cells

_ESTIMATE = ["metric", *ESTIMATE]
_MOST_COLUMNS = 8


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
    tables = results / "tables"
    tables.mkdir(exist_ok=True)
    for metric, own in rows.groupby("metric", sort=False):
        grid = _grid(own, metric, f"{results.name}_{metric}")
        stem = file_stem(metric)
        (tables / f"{stem}.tex").write_text(latex.table(grid), encoding="utf-8")
        (tables / f"{stem}.md").write_text(markdown.table(grid), encoding="utf-8")
        own.dropna(axis=1, how="all").to_csv(tables / f"{stem}.csv", index=False)


def _grid(rows: pd.DataFrame, metric: str, label: str) -> Grid:
    """The keys that tell rows apart go down the side; the last goes across if it has few values."""
    rows = rows.reset_index(drop=True)
    words = pd.DataFrame({key: spell_column(rows[key]) for key in rows if key not in _ESTIMATE})
    words = words.reindex(rows.index)
    common = [
        f"{key} {words[key][0]}" for key in words if words[key].nunique() == 1 and words[key][0]
    ]
    words = words.loc[:, words.nunique() > 1]
    if words.empty or words.duplicated().any():
        words.insert(0, "row", [str(number + 1) for number in rows.index])
    across: list[Heading] = [(metric_title(metric),)] * len(rows)
    last = words.columns[-1]
    fills_grid = 2 * len(words.drop(columns=last).drop_duplicates()) <= len(rows)
    if len(words.columns) > 1 and fills_grid and words[last].nunique() <= _MOST_COLUMNS:
        across = [(key_title(last), word) for word in words.pop(last)]
    down = list(words.itertuples(index=False, name=None))
    estimates = rows.reindex(columns=_ESTIMATE).astype(dict.fromkeys(ESTIMATE, float))
    figures = cells(estimates)
    return Grid(
        label,
        joined([metric_title(metric), joined(common)], ": "),
        reading_note(estimates["runs"], figures),
        tuple(map(key_title, words)),
        nested_order(down),
        nested_order(across),
        dict(zip(zip(down, across, strict=True), figures, strict=True)),
        rows,
    )
