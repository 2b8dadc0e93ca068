"""Opening a finished study."""

from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from cpdbench.errors import InputError
from cpdbench.store.folder import CURVES, OUTCOMES, SUMMARY, THRESHOLDS
from cpdbench.store.manifest import MANIFEST, read_manifest
from cpdbench.store.results import Results


def require_manifest(folder: Path) -> dict[str, Any]:
    manifest = read_manifest(folder)
    if manifest is None:
        raise InputError(f"{folder} holds no results: it has no {MANIFEST}. See `cpdbench run`")
    return manifest


def read_results(folder: Path | str) -> Results:
    folder = Path(folder)
    manifest = require_manifest(folder)
    if not manifest.get("complete"):
        raise InputError(f"{folder} holds no finished run; `cpdbench run` with its config ends it")
    summary, thresholds, curves = (read_table(folder / n) for n in (SUMMARY, THRESHOLDS, CURVES))
    return Results(summary, thresholds, curves, manifest)


def read_table(path: Path) -> pd.DataFrame:
    try:
        with pq.ParquetFile(path) as file:
            return file.read().to_pandas()
    except (pa.ArrowException, OSError) as error:
        raise _unreadable(path, error) from None


def read_outcomes(
    folder: Path | str, scenario: str | None = None, detector: str | None = None
) -> pd.DataFrame:
    """Flags and indices are nullable."""
    path = Path(folder) / OUTCOMES
    wanted = {"scenario": scenario, "detector": detector}
    filters = [(column, "=", name) for column, name in wanted.items() if name is not None]
    nullable = {pa.bool_(): pd.BooleanDtype(), pa.int64(): pd.Int64Dtype()}
    try:
        table = pq.read_table(path, filters=filters or None, partitioning=None)
    except (pa.ArrowException, OSError) as error:
        raise _unreadable(path, error) from None
    return table.to_pandas(types_mapper=nullable.get)


def _unreadable(path: Path, error: Exception) -> InputError:
    state = "missing" if isinstance(error, FileNotFoundError) else "damaged"
    return InputError(f"{path} is {state}; `cpdbench run` with the study's config writes it again")
