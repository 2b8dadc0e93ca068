"""A table as text cells, which LaTeX, Markdown and HTML each lay out in their own way."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import pandas as pd

from cpdbench.report.labels import joined
from cpdbench.report.numbers import MISSING, Rounded

Heading = tuple[str, ...]


@dataclass(frozen=True)
class Grid:
    name: str
    caption: str
    #: What all cells have in common, and how to read them.
    note: str
    #: Titles of the columns that hold the rows' headings.
    stub: Heading
    rows: list[Heading]
    columns: list[Heading]
    cells: dict[tuple[Heading, Heading], Rounded]
    #: The unrounded rows behind the cells.
    source: pd.DataFrame

    def cell(self, row: Heading, column: Heading) -> Rounded:
        return self.cells.get((row, column), Rounded(""))

    def part(self, rows: list[Heading], columns: list[Heading]) -> "Grid":
        """These rows and columns, less those that are empty there."""
        rows = [row for row in rows if any((row, column) in self.cells for column in columns)]
        columns = [column for column in columns if any((row, column) in self.cells for row in rows)]
        return replace(self, rows=rows, columns=columns)

    def header(self) -> list[list[tuple[str, int]]]:
        """Lines of (text, columns spanned)."""
        depth = len(self.columns[0]) if self.columns else 0
        lines = [list(_spans(self.columns, level)) for level in range(depth)]
        return [line for line in lines if any(text for text, _ in line)] or lines[-1:]

    def factored(self) -> "Grid":
        """Headings such as "k = 1" and "k = 2" become "1" and "2" under one title "k"."""
        splits = {column: column[-1].rpartition(" = ") for column in self.columns}
        titles = {title for title, _, value in splits.values() if value}
        if len(splits) < 2 or len(titles) > 1 or min(map(len, titles), default=0) < 4:
            return self
        heads = {old: (*old[:-1], title, value) for old, (title, _, value) in splits.items()}
        cells = {(row, heads[column]): cell for (row, column), cell in self.cells.items()}
        return replace(self, columns=list(heads.values()), cells=cells)

    def flat_header(self) -> list[str]:
        return [*self.stub, *(joined(column) for column in self.columns)]

    def has_groups(self) -> bool:
        return len({row[:1] for row in self.rows}) < len(self.rows)

    def stubs(self) -> list[Heading]:
        """The rows' headings, blank where they repeat the row above."""
        return [
            tuple(
                "" if row[: level + 1] == above[: level + 1] else text or MISSING
                for level, text in enumerate(row)
            )
            for row, above in zip(self.rows, [(), *self.rows], strict=False)
        ]


def nested_order(headings: Sequence[Heading]) -> list[Heading]:
    """The distinct headings in order of appearance, but with those that start alike together."""
    distinct = list(dict.fromkeys(headings))
    first: dict[Heading, int] = {}
    ranks = {
        heading: [first.setdefault(heading[:end], place) for end in range(1, len(heading) + 1)]
        for place, heading in enumerate(distinct)
    }
    return sorted(distinct, key=ranks.__getitem__)


def _spans(columns: list[Heading], level: int) -> Iterator[tuple[str, int]]:
    for start, alike in groupby(columns, key=lambda column: column[: level + 1]):
        yield start[-1], len(list(alike))
