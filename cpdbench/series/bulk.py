"""A short cut through large text files whose rows are all alike."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from cpdbench.series.columns import Column, Sheet
from cpdbench.series.layout import Layout, Row, is_total
from cpdbench.series.numerals import evident_decimal, is_number
from cpdbench.series.options import ReadOptions

_MISSING = ["", "NA", "N/A", "n/a", "#N/A", "null", "NULL"]
_SAMPLED_COLUMNS, _SAMPLED_ROWS = 20, 100


def read_bulk(text: str, layout: Layout, delimiter: str, options: ReadOptions) -> Sheet | None:
    """What reading row by row would give, or None if the file needs that care."""
    names = layout.names or [""] * len(layout.kinds)
    table = _cut(text.encode(), layout.first_line, delimiter or "\x1f", len(names))
    if table is None:
        return None
    corner = table.columns[:_SAMPLED_COLUMNS]
    sample = [cell for data in corner for cell in _texts(data[:_SAMPLED_ROWS])]
    decimal = options.decimal or evident_decimal(sample)
    if decimal is None and any("." in cell and is_number(cell) for cell in sample):
        return None  # 1.234 may be a thousand and more
    columns = [
        Column(name, _cells(data, decimal)) for name, data in zip(names, table.columns, strict=True)
    ]
    if not _is_regular(columns[0], layout):
        return None
    return Sheet(columns, range(layout.first_line, layout.first_line + len(table)), delimiter)


def _cut(raw: bytes, first_line: int, delimiter: str, width: int) -> Any:
    """A table of text, if each line from the first is one row of this width."""
    start, end = 0, len(raw)
    for _ in range(first_line - 1):
        start = raw.find(b"\n", start) + 1
    while raw[end - 1] in b"\n ":
        end -= 1
    types = {str(position): pa.string() for position in range(width)}
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(raw)[start:end]),
            pyarrow.csv.ReadOptions(column_names=list(types), block_size=1 << 25),
            pyarrow.csv.ParseOptions(delimiter=delimiter, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(
                column_types=types, null_values=_MISSING, strings_can_be_null=True
            ),
        )
    except ValueError:
        return None
    return table if len(table) == raw.count(b"\n", start, end) + 1 else None


def _cells(data: Any, decimal: str | None) -> Any:
    """Numbers if all are plain ones, and otherwise text."""
    plain = data
    if decimal == ",":
        if pc.any(pc.match_substring(data, ".")).as_py():
            return _texts(data)
        plain = pc.replace_substring(data, ",", ".")
    try:
        return plain.cast(pa.float64()).to_numpy()
    except pa.ArrowInvalid:
        return _texts(data)


def _texts(data: Any) -> list[str]:
    return pc.utf8_trim_whitespace(data.fill_null("")).to_pylist()


def _is_regular(first: Column, layout: Layout) -> bool:
    """Empty rows, comments, repeated headers, totals and notes all show in the first column."""
    if not first.is_text:
        return not np.isnan(first.cells).any()
    last = Column("", first.cells[-1:])
    if last.kind != layout.kinds[0] or is_total(Row(0, last.cells)):
        return False
    return all(cell and cell[0] != "#" and cell != first.name for cell in first.cells)
