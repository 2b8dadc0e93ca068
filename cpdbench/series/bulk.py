"""A short cut through large text files whose rows are all alike."""

import numpy as np
import pyarrow as pa
import pyarrow.csv

from cpdbench.series.columns import Column, Sheet, prevailing_kind
from cpdbench.series.layout import Layout
from cpdbench.series.numerals import evident_decimal
from cpdbench.series.options import ReadOptions


def read_bulk(text: str, layout: Layout, delimiter: str, options: ReadOptions) -> Sheet | None:
    """What reading row by row would give, or None if the file needs that care."""
    raw = text.encode()
    start, end = 0, len(raw)
    for _ in range(layout.first_line - 1):
        start = raw.index(b"\n", start) + 1
    while raw[end - 1] in b"\n ":
        end -= 1
    separator = delimiter or "\x1f"
    sample = raw[start : min(start + (1 << 20), end)].decode(errors="replace").split("\n")
    rows = [line.split(separator) for line in sample[:-1][:20]]
    names = layout.names or [""] * len(layout.kinds)
    if not separator.isascii() or not rows or {len(cells) for cells in rows} != {len(names)}:
        return None
    numeric = [_is_numeric([cells[at].strip('" ') for cells in rows]) for at in range(len(names))]
    cells = (cell for cells in rows for cell, used in zip(cells, numeric, strict=True) if used)
    decimal = options.decimal or evident_decimal(cells)
    if decimal is None and "." in sample[0] and separator == ";":
        return None
    types = {str(at): pa.float64() if used else pa.string() for at, used in enumerate(numeric)}
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(raw)[start:end]),
            pyarrow.csv.ReadOptions(column_names=list(types), block_size=1 << 25),
            pyarrow.csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
            pyarrow.csv.ConvertOptions(column_types=types, decimal_point=decimal or "."),
        )
    except pa.ArrowInvalid:
        return None
    if len(table) != raw.count(b"\n", start, end) + 1:
        return None
    columns = [
        Column(name, data.to_numpy() if used else [cell.strip() for cell in data.to_pylist()])
        for name, used, data in zip(names, numeric, table.columns, strict=True)
    ]
    if not _is_regular(columns[0]):
        return None
    return Sheet(columns, range(layout.first_line, layout.first_line + len(table)), delimiter)


def _is_numeric(cells: list[str]) -> bool:
    return prevailing_kind(cells[:3]) == "number"


def _is_regular(first: Column) -> bool:
    """Empty rows, comments and totals all show in the first column."""
    if not first.is_text:
        return not np.isnan(first.cells).any()
    ends_alike = prevailing_kind(first.cells[-1:]) == first.kind == "date"
    return ends_alike and all(cell and cell[0] != "#" for cell in first.cells)
