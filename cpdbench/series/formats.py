"""Telling a file's format from its content, and reading those that are not delimited text."""

import gzip
import io
import json
import re
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime, time
from pathlib import Path
from typing import Any

import numpy as np

from cpdbench.errors import InputError, warn
from cpdbench.series.columns import Column, Sheet, find_name, list_names
from cpdbench.series.delimited import read_delimited
from cpdbench.series.layout import Row, tabulate
from cpdbench.series.numerals import is_number
from cpdbench.series.options import ReadOptions
from cpdbench.series.text import decode, guess_encoding

Reader = Callable[[bytes, ReadOptions], Sheet]


@contextmanager
def naming(path: Path | str) -> Iterator[None]:
    """Say which file a mistake is in."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error.reason}", error.key) from None


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def read_sheet(raw: bytes, options: ReadOptions) -> Sheet:
    if not (binary := binary_format(raw)):
        return _read_text(raw, options)
    name, reader = binary
    try:
        return reader(raw, options)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # each library has failures of its own for a damaged file
        raise InputError(f"cannot be read as {name}: {error}") from None


def binary_format(raw: bytes) -> tuple[str, Reader] | None:
    formats: dict[bytes, tuple[str, Reader]] = {
        b"PAR1\x15": ("Parquet", _read_parquet),
        b"\x93NUMPY": ("a NumPy array", _read_numpy),
        b"PK\x03\x04": ("a workbook or an archive", _read_zip),
        b"\x1f\x8b": ("gzip", lambda raw, options: read_sheet(gzip.decompress(raw), options)),
        b"\xd0\xcf\x11\xe0": ("a workbook", _refuse_old_workbook),
    }
    return next((found for magic, found in formats.items() if raw.startswith(magic)), None)


def _read_text(raw: bytes, options: ReadOptions) -> Sheet:
    text = decode(raw, options.encoding)
    if not text or text.isspace():
        raise InputError("the file is empty")
    if len(re.findall(r"[\x01-\x08\x0e-\x19]", text[:2000])) > 5:
        raise InputError("this is not text, Parquet, NumPy or an Excel workbook")
    if options.encoding is None and (guess := guess_encoding(raw)).startswith("cp"):
        warn(f"the text is read as {guess}; if names look wrong, give {options.spell('encoding')}")
    if is_json(text):
        return json_sheet(parse_json(text))
    return read_delimited(text, options)


def is_json(text: str) -> bool:
    return (
        re.match(r'\s*(\{\s*"|\[\s*([\[\]{"]|(-?[\d.eE+-]+|null|NaN)\s*(,|\]\s*$)))', text)
        is not None
    )


def parse_json(text: str) -> Any:
    """One JSON value, or a list of them from one a line."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        try:
            return [json.loads(line) for line in text.splitlines() if line.strip()]
        except json.JSONDecodeError:
            raise InputError(f"line {error.lineno} is not valid JSON: {error.msg}") from None


def json_sheet(content: Any) -> Sheet:
    """From a TCPD series, a mapping of lists, or a list of values, rows or records."""
    try:
        if isinstance(content, dict) and isinstance(content.get("series", [0])[0], dict):
            named = [(part.get("label", ""), part["raw"]) for part in content["series"]]
            if times := content.get("time", {}).get("raw"):
                named.insert(0, ("date", times))
        elif isinstance(content, dict):
            named = [(key, cells) for key, cells in content.items() if isinstance(cells, list)]
        elif isinstance(content[0], dict):
            keys = dict.fromkeys(key for record in content for key in record)
            named = [(key, [record.get(key) for record in content]) for key in keys]
        elif isinstance(content[0], list):
            named = [("", list(cells)) for cells in zip(*content, strict=True)]
        else:
            named = [("", content)]
        return _even([Column(str(name), list(map(_as_text, cells))) for name, cells in named])
    except (LookupError, TypeError, AttributeError, ValueError):
        raise InputError("this JSON holds no series: no list of values or of records") from None


def _even(columns: list[Column]) -> Sheet:
    if len({len(column.cells) for column in columns}) != 1:
        raise InputError("the file holds no columns, or columns of different lengths")
    return Sheet(columns)


def _as_text(cell: Any) -> str:
    return "" if cell is None else str(cell).strip()


def _read_parquet(raw: bytes, options: ReadOptions) -> Sheet:
    from cpdbench.series.parquet import parquet_columns

    return _even(parquet_columns(raw))


def _read_numpy(raw: bytes, options: ReadOptions) -> Sheet:
    content = np.load(io.BytesIO(raw), allow_pickle=False)
    arrays = {"": content} if isinstance(content, np.ndarray) else dict(content)
    return _even([column for item in arrays.items() for column in _array_columns(*item)])


def _array_columns(name: str, array: np.ndarray) -> list[Column]:
    if array.dtype.names:
        return [part for key in array.dtype.names for part in _array_columns(key, array[key])]
    array = np.atleast_1d(array.squeeze())
    if array.ndim > 2 or array.dtype.kind == "c":
        raise InputError(
            f"expected real numbers in rows and columns, not {array.dtype} {array.shape}"
        )
    if array.ndim == 2:
        names = [name and f"{name} {at}" for at in range(array.shape[1])]
        return [part for item in zip(names, array.T, strict=True) for part in _array_columns(*item)]
    if array.dtype.kind in "fiub":
        return [Column(name, array.astype(float, copy=False))]
    return [Column(name, array if array.dtype.kind == "M" else array.astype(str).tolist())]


def _read_zip(raw: bytes, options: ReadOptions) -> Sheet:
    archive = zipfile.ZipFile(io.BytesIO(raw))
    members = archive.namelist()
    if "xl/workbook.xml" in members:
        return _read_workbook(raw, options)
    if all(member.endswith(".npy") for member in members):
        return _read_numpy(raw, options)
    if len(members) == 1:
        return read_sheet(archive.read(members[0]), options)
    raise InputError("this is not an .xlsx workbook; save it as one or as CSV, or unpack it")


def _refuse_old_workbook(raw: bytes, options: ReadOptions) -> Sheet:
    raise InputError("this workbook is in the old .xls format or locked; save it as .xlsx or CSV")


def _read_workbook(raw: bytes, options: ReadOptions) -> Sheet:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # of styles and extensions that it drops
        book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
        pages = book.worksheets
        if options.sheet is not None:
            pages = [pages[find_name("sheet", options.sheet, [page.title for page in pages])]]
        grids = {page.title: _page_rows(page) for page in pages}
    sizes = {
        title: sum(any(map(is_number, row.cells)) for row in rows) for title, rows in grids.items()
    }
    # Beside a sheet of data, one with a few numbers is notes.
    tables = [title for title, size in sizes.items() if size > min(5, max(sizes.values()) - 1)]
    if len(tables) > 1:
        raise InputError(
            f"the sheets {list_names(tables)} all hold numbers; "
            f"choose one with {options.spell('sheet')}"
        )
    return tabulate(grids[tables[0]], options)


def _page_rows(page: Any) -> list[Row]:
    page.reset_dimensions()  # some programs record them wrongly
    grid = list(page.iter_rows(values_only=True))
    dated = [cell for cells in grid for cell in cells if isinstance(cell, datetime)]
    whole_days = all(cell.time() == time() for cell in dated)
    used = sorted({at for cells in grid for at, cell in enumerate(cells) if cell is not None})
    rows = []
    for line, cells in enumerate(grid, 1):
        kept = [cells[at] if at < len(cells) else None for at in used]
        texts = [_as_text(c.date() if whole_days and isinstance(c, datetime) else c) for c in kept]
        rows.append(Row(line, texts if any(texts) else []))
    return rows
