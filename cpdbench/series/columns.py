"""What every format is read into: named columns of cells, not yet given a meaning."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

import numpy as np

from cpdbench.errors import InputError, unknown
from cpdbench.series.dates import is_clock, is_date
from cpdbench.series.numerals import is_missing, is_number

Kind = Literal["missing", "number", "date", "text"]

_SAMPLE = 25


def kind_of(cell: str) -> Kind:
    if is_missing(cell):
        return "missing"
    if is_number(cell):
        return "number"
    return "date" if is_clock(cell) or is_date(cell) else "text"


def prevailing_kind(cells: Sequence[str]) -> Kind:
    """Judged on an even sample of the cells that are filled."""
    step = max(len(cells) // _SAMPLE, 1)
    filled = [cell for cell in cells[::step] if not is_missing(cell)]
    if len(filled) < _SAMPLE // 2 and step > 1:
        filled = [cell for cell in cells if not is_missing(cell)][:_SAMPLE]
    kinds = [kind_of(cell) for cell in filled]
    ranked: tuple[Kind, ...] = ("number", "date", "text")
    return max(ranked, key=kinds.count) if kinds else "missing"


@dataclass(eq=False)
class Column:
    """`cells` is a list of text, or an array of floats or of `datetime64`."""

    name: str
    cells: Any
    #: The file's columns that this one was made from, such as a date and a time of day.
    parts: Sequence["Column"] = ()

    @property
    def is_text(self) -> bool:
        return isinstance(self.cells, list)

    @cached_property
    def kind(self) -> Kind:
        if self.is_text:
            return prevailing_kind(self.cells)
        if self.cells.dtype.kind == "M":
            return "date"
        return (
            "missing" if np.isnan(self.cells[:1]).all() and np.isnan(self.cells).all() else "number"
        )

    def text(self, row: int) -> str:
        cell = self.cells[row]
        return f"{cell:.15g}" if isinstance(cell, float) else str(cell)


@dataclass
class Sheet:
    """Columns of one length. `lines` gives each row's line in the file, counted from 1."""

    columns: list[Column]
    lines: Sequence[int] | None = None
    delimiter: str | None = None

    def __post_init__(self) -> None:
        """Give each column a name of its own; one that has none is known by its position."""
        self.unnamed = {column for column in self.columns if not column.name}
        taken: set[str] = set()
        for position, column in enumerate(self.columns):
            column.name = column.name or str(position)
            while column.name in taken:
                column.name += f" ({position})"
            taken.add(column.name)

    def __len__(self) -> int:
        return len(self.columns[0].cells) if self.columns else 0

    def place(self, row: int) -> str:
        return f"row {row}" if self.lines is None else f"line {self.lines[row]}"

    def column(self, wanted: str) -> Column:
        return self.columns[find_name("column", wanted, [column.name for column in self.columns])]


def find_name(what: str, wanted: str, names: list[str]) -> int:
    """By the exact name, then in any letter case, then as a position."""
    if wanted in names:
        return names.index(wanted)
    folded = [name.casefold() for name in names]
    if folded.count(wanted.strip().casefold()) == 1:
        return folded.index(wanted.strip().casefold())
    if wanted.isdecimal() and int(wanted) < len(names):
        return int(wanted)
    message = unknown(what, wanted, names)
    raise InputError(message if len(message) < 400 else f"{message[:400].rpartition(',')[0]}, ...")


def list_names(names: Sequence[str], most: int = 8) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(map(repr, names[:most])) + more
