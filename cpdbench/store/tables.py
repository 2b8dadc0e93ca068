"""The Parquet tables of a finished study: their columns, and how they are written."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from cpdbench.arrays import NONE

Schema = Mapping[str, pa.DataType]
TEXT, REAL, WHOLE = pa.string(), pa.float64(), pa.int64()

_CELL = {"scenario": TEXT, "detector": TEXT}
_LEVEL = {"threshold": REAL, "alpha": REAL, "arl": REAL}
_INTERVAL = {"low": REAL, "high": REAL, "runs": WHOLE}
SUMMARY_COLUMNS = {
    "scenario": TEXT,
    "before": TEXT,
    "after": TEXT,
    "detector": TEXT,
    **_LEVEL,
    "metric": TEXT,
    "value": REAL,
    "se": REAL,
    **_INTERVAL,
}
THRESHOLD_COLUMNS = {**_CELL, "alpha": REAL, "arl": REAL, "threshold": REAL, **_INTERVAL}
CURVE_COLUMNS = _CELL | dict.fromkeys(("threshold", "recall", "precision", "low", "high"), REAL)
OUTCOME_COLUMNS = {
    **_CELL,
    **_LEVEL,
    "realisation": WHOLE,
    "series": TEXT,
    "change_at": WHOLE,
    "alarm": WHOLE,
    "change_point": WHOLE,
}
_GROUP_ROWS = 2**18


def parquet_bytes(
    rows: Sequence[Mapping[str, Any]], schema: Schema, sweeps: Sequence[str] = ()
) -> bytes:
    """NaN and absent keys become null."""
    columns = {
        name: pa.array([row.get(name) for row in rows], kind, from_pandas=True)
        for name, kind in schema.items()
    }
    columns |= {name: _swept([row.get(name) for row in rows]) for name in sweeps}
    sink = pa.BufferOutputStream()
    pq.write_table(pa.table(columns), sink)
    return sink.getvalue().to_pybytes()


def _swept(values: list[Any]) -> pa.Array:
    try:
        return pa.array(values)
    except (pa.ArrowException, OverflowError):  # numbers and words in one sweep
        return pa.array([None if value is None else str(value) for value in values], TEXT)


def write_outcomes(path: Path, metrics: Schema, parts: Iterable[Mapping[str, Any]]) -> None:
    """Each part maps a column to an array, or to one value for all its rows."""
    schema = pa.schema({**OUTCOME_COLUMNS, **metrics})
    repeated = [*_CELL, *_LEVEL, "series"]
    with pq.ParquetWriter(path, schema, use_dictionary=repeated, write_statistics=[*_CELL]) as file:
        waiting: list[pa.Table] = []
        count = 0
        for part in parts:
            runs = len(part["realisation"])
            for start in range(0, runs, _GROUP_ROWS):
                rows = slice(start, min(start + _GROUP_ROWS, runs))
                columns = [_column(part.get(field.name), rows, field.type) for field in schema]
                waiting.append(pa.table(columns, schema=schema))
                count += len(waiting[-1])
                if count >= _GROUP_ROWS // 4:
                    file.write_table(pa.concat_tables(waiting))
                    waiting, count = [], 0
        if waiting:
            file.write_table(pa.concat_tables(waiting))


def _column(values: Any, rows: slice, kind: pa.DataType) -> pa.Array:
    if not isinstance(values, np.ndarray):
        return pa.repeat(pa.scalar(values, kind, from_pandas=True), rows.stop - rows.start)
    if kind == WHOLE:
        return pa.array(values[rows], kind, mask=values[rows] == NONE)
    return pa.array(values[rows], kind, from_pandas=True)
