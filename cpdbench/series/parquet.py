"""Parquet files. pandas is kept out of it: importing it takes as long as reading a large file."""

import json
import re
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet

from cpdbench.series.columns import Column


def parquet_columns(raw: bytes) -> list[Column]:
    table = pyarrow.parquet.ParquetFile(pa.BufferReader(raw)).read()
    return [
        Column("" if field.name.startswith("__index_level_") else field.name, _cells(field, data))
        for field, data in zip(table.schema, table.columns, strict=True)
    ]


def _cells(field: Any, data: Any) -> Any:
    kind = field.type
    if kind == pa.float64():
        return _as_array(data, "float64", np.nan)
    if "pandas.period" in f"{kind} {field.metadata}":
        return _period_labels(field, data)
    if pa.types.is_timestamp(kind) and kind.tz is None:
        return _as_array(data, f"datetime64[{kind.unit}]", np.datetime64("NaT", kind.unit))
    numeric = (pa.types.is_floating, pa.types.is_integer, pa.types.is_decimal, pa.types.is_boolean)
    if any(is_kind(kind) for is_kind in numeric):
        return _as_array(data.cast(pa.float64(), safe=False), "float64", np.nan)
    if pa.types.is_timestamp(kind):
        return [
            re.sub(r"\.0+(?!\d)", "", cell or "") for cell in data.cast(pa.string()).to_pylist()
        ]
    return ["" if cell is None else str(cell).strip() for cell in data.to_pylist()]


def _period_labels(field: Any, data: Any) -> list[str]:
    import pandas as pd

    frequency = getattr(field.type, "freq", None)  # known once pandas has registered its types
    frequency = frequency or json.loads(field.metadata[b"ARROW:extension:metadata"])["freq"]
    counts = data.cast(pa.int64()).to_pylist()
    return ["" if at is None else str(pd.Period(ordinal=at, freq=frequency)) for at in counts]


def _as_array(data: Any, dtype: str, absent: Any) -> np.ndarray:
    parts = []
    for chunk in filter(len, data.chunks):
        validity, content = chunk.buffers()
        rows = slice(chunk.offset, chunk.offset + len(chunk))
        part = np.frombuffer(content, dtype, rows.stop)[rows]
        if chunk.null_count:
            present = np.unpackbits(np.frombuffer(validity, np.uint8), bitorder="little")[rows]
            part = np.where(present, part, absent)
        parts.append(part)
    return parts[0] if len(parts) == 1 else np.concatenate([np.empty(0, dtype), *parts])
