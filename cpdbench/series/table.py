"""A file's series, with their times."""

from collections.abc import Sequence
from functools import cached_property
from pathlib import Path

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.errors import InputError, warn
from cpdbench.series.columns import Column, Sheet, list_names
from cpdbench.series.formats import naming, read_bytes, read_sheet
from cpdbench.series.numerals import evident_decimal, is_missing, likely_decimal, read_numbers
from cpdbench.series.options import ReadOptions
from cpdbench.series.roles import find_times
from cpdbench.series.times import Times


def read_table(path: Path, options: ReadOptions) -> "Table":
    with naming(path):
        return Table(read_sheet(read_bytes(path), options), options)


class Table:
    """`series` are the columns of numbers, other than times and row numbers."""

    def __init__(self, sheet: Sheet, options: ReadOptions) -> None:
        if not len(sheet):
            raise InputError("found no rows of numbers")
        self.sheet = sheet
        self._options = options
        self._queried = False
        self.times, spent = find_times(sheet, options, self._numbers)
        rest = [column for column in sheet.columns if column not in spent]
        self.series = [column for column in rest if column.kind == "number"]
        #: Named columns that hold text or nothing.
        self.unusable = [
            column
            for column in rest
            if column.kind in ("text", "missing") and column not in sheet.unnamed
        ]
        self._rows = None if self.times is None else self._row_order(self.times)
        if self.times is not None and self._rows is not None:
            self.times = self.times.reordered(self._rows)

    def __len__(self) -> int:
        return len(self.sheet)

    def choose(self, wanted: Sequence[str]) -> list[Column]:
        """The columns with these names or positions; with none wanted, every series."""
        if wanted:
            return list(dict.fromkeys(self.sheet.column(name) for name in wanted))
        if not self.series:
            names = list_names([column.name for column in self.sheet.columns])
            raise InputError(
                f"none of the columns ({names}) is a series of numbers; "
                f"if one is, name it with {self._options.spell('column')}"
            )
        return self.series

    def choose_one(self, wanted: str | None, other_than: Column | None = None) -> Column:
        columns = [c for c in self.choose([wanted] if wanted else []) if c is not other_than]
        if len(columns) != 1:
            raise InputError(
                f"which column is the series? {len(columns):,} hold numbers "
                f"({list_names([column.name for column in columns])}); "
                f"choose one with {self._options.spell('column')}"
            )
        return columns[0]

    def values(self, column: Column) -> Floats:
        """In the order of time. Gaps are refused, or are NaN if they are to be skipped."""
        values = self._numbers(column)
        present = np.isfinite(values)
        if not present.any():
            raise InputError(f"the column {column.name!r} holds no numbers")
        if not present.all():
            if not self._options.skip_gaps:
                row = int(present.argmin())
                count = len(values) - int(present.sum())
                raise InputError(explain_gap(self.sheet, column, row, self._options, count))
            values = np.where(present, values, np.nan)
        return values if self._rows is None else values[self._rows]

    def texts(self, column: Column) -> list[str]:
        """In the order of time."""
        return [
            column.text(row) for row in (range(len(self)) if self._rows is None else self._rows)
        ]

    def place(self, index: int) -> str:
        return self.sheet.place(index if self._rows is None else self._rows[index])

    def decimal(self, column: Column) -> str:
        """The column's decimal mark: as given, as it or the others show, or the likelier."""
        if known := self._options.decimal or evident_decimal(column.cells) or self._shared_decimal:
            return known
        mark, doubtful = likely_decimal(column.cells, self.sheet.delimiter)
        if doubtful and not self._queried:
            self._queried = True
            other = "," if mark == "." else "."
            warn(
                f"{doubtful} in the column {column.name!r} is read as "
                f"{read_numbers([doubtful], mark)[0]:g}; if it means "
                f"{read_numbers([doubtful], other)[0]:g}, "
                f"give {self._options.spell('decimal', repr(other))}"
            )
        return mark

    @cached_property
    def _shared_decimal(self) -> str | None:
        numeric = [c for c in self.sheet.columns[:20] if c.is_text and c.kind == "number"]
        return evident_decimal(cell for column in numeric for cell in column.cells[:100])

    def _numbers(self, column: Column) -> Floats:
        if column.is_text:
            return read_numbers(column.cells, self.decimal(column))
        if column.kind == "date":
            return np.full(len(self), np.nan)
        return np.asarray(column.cells, dtype=float)

    def _row_order(self, times: Times) -> Indices | None:
        """The rows sorted by time, or None if they stay as they are."""
        spell, order = self._options.spell, self._options.order
        if times.instants is None or order == "file":
            return None
        as_they_are = f"{spell('order', 'file')} to take the rows as they are"
        if (unread := ~np.isfinite(times.instants)).any():
            row = int(unread.argmax())
            raise InputError(
                f"{self.sheet.place(row)}: {times[row]!r} in the column {times.column.name!r} "
                f"is not a time. Mend it, or give {as_they_are}"
            )
        rows = np.argsort(times.instants, kind="stable")
        repeats = rows[1:][np.diff(times.instants[rows]) == 0]
        if len(repeats):
            row = int(repeats.min())
            cause = f"{self.sheet.place(row)} repeats the time {times[row]}"
            if len(repeats) > len(rows) / 3 and order is None:
                raise InputError(
                    f"{cause}, and {len(repeats):,} rows repeat one in all. If they belong to "
                    f"several series, give each a column; otherwise give {as_they_are}"
                )
            warn(f"{cause}; rows with the same time are all kept")
        falls = np.diff(times.instants) < 0
        if falls.any() and order is None:
            row = int(falls.argmax()) + 1
            cause = "run from newest to oldest" if falls.all() else "are not sorted"
            raise InputError(
                f"the times in the column {times.column.name!r} {cause}: {times[row]} in "
                f"{self.sheet.place(row)} follows {times[row - 1]}. "
                f"Give {spell('order', 'time')} to sort by time, or {as_they_are}"
            )
        return rows if falls.any() else None


def explain_gap(
    sheet: Sheet, column: Column, row: int, options: ReadOptions, count: int = 1, before: int = 0
) -> str:
    """`count` is the number of gaps in all; `before`, the rows that came before this sheet."""
    cell = column.text(row)
    fault = "is empty" if not cell else f"holds {cell!r:.40}"
    if cell:
        fault += ", a missing value" if is_missing(cell) else ", which is not a finite number"
    others = f" ({count:,} such cells in all)" if count > 1 else ""
    return (
        f"{sheet.place(row)} (index {before + row}) of the column {column.name!r} {fault}{others}. "
        f"Mend it, or pass over such cells with {options.spell('skip_gaps', True)}"
    )
