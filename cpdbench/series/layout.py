"""Finding the table among rows of text: under titles and names, above totals and notes."""

import re
import unicodedata
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from cpdbench.errors import InputError, warn
from cpdbench.series.columns import Column, Kind, Sheet, kind_of, prevailing_kind
from cpdbench.series.numerals import is_missing
from cpdbench.series.options import BLANKS, ReadOptions

#: How many rows the layout is judged on, and how many columns of them.
HEAD_ROWS = 300
_HEAD_COLUMNS = 30

_SUMMARY = re.compile(
    r"((grand )?totals?|sum|summe|gesamt|average|mean|итого?|всего|сумма|среднее)\b.*", re.I
)
_UNIT = re.compile(r"|[(\[].*[)\]]|.*[%°/$€].*|-|units?|[kmcµn]?[gmsvawl]|usd|eur|pcs|шт\.?", re.I)


class Row(NamedTuple):
    """A line's number and its stripped cells; none if the line is empty."""

    line: int
    cells: list[str]


class Layout(NamedTuple):
    """The columns' names (none without a header), their kinds, and the first line of data."""

    names: list[str]
    kinds: list[Kind]
    first_line: int


def tabulate(rows: Sequence[Row], options: ReadOptions, delimiter: str | None = None) -> Sheet:
    layout = find_layout(rows[:HEAD_ROWS], options, delimiter)
    below = [row for row in rows if row.line >= layout.first_line]
    body = [row for row in below if holds_data(row, layout)]
    while len(body) > 1 and _is_footer(body[-1], layout):
        line, cells = body.pop()
        warn(f"line {line} is taken for a total or a note, and left out: {' '.join(cells)!r:.60}")
    if body and len(layout.kinds) == 1:
        holes = [Row(line, [""]) for line, cells in below if not cells and line < body[-1].line]
        if options.skip_gaps:
            body = sorted(body + holes)
        elif holes:
            warn(
                f"empty lines (the first is line {holes[0].line}) are not counted as rows; if they "
                f"stand for missing values, give {options.spell('skip_gaps', True)}"
            )
    return to_sheet(body, layout, options, delimiter)


def to_sheet(body: list[Row], layout: Layout, options: ReadOptions, delimiter: str | None) -> Sheet:
    width = len(layout.names or layout.kinds)
    for line, cells in body:
        if len(cells) > width and any(cells[width:]):
            raise InputError(
                f"line {line} has {len(cells)} cells where the table has {width} columns. Quote "
                f"a cell that holds the delimiter, or give {options.spell('delimiter')} "
                f"or {options.spell('header')}"
            )
    # The first, empty row makes every column appear, however short the others are.
    by_column = zip_longest([""] * width, *(row.cells for row in body), fillvalue="")
    names = layout.names or [""] * width
    columns = [Column(name, list(cells[1:])) for name, cells in zip(names, by_column, strict=False)]
    return Sheet(columns, [row.line for row in body], delimiter)


def holds_data(row: Row, layout: Layout) -> bool:
    """Not empty, not a comment, and not the header again, as in files that were joined."""
    cells = row.cells
    if len(layout.kinds) == 1 and cells == [""]:  # "" is how a lone empty cell is saved
        return True
    return any(cells) and not _is_comment(cells) and not _repeats_header(cells, layout.names)


def find_layout(head: Sequence[Row], options: ReadOptions, delimiter: str | None) -> Layout:
    rows = [row for row in head if any(row.cells) or row.cells == [""]]
    data = [row for row in rows if row.line > (options.header or 0) and not _is_comment(row.cells)]
    kinds = _column_kinds(data)
    fits = [_fit(row.cells, kinds) for row in data]
    if not any(matches for matches, _ in fits):
        raise InputError("found no rows of numbers")
    if options.header is not None:
        names = next((row.cells for row in rows if row.line == options.header), [])
        if options.header and not names:
            raise InputError(f"line {options.header} is empty, so it cannot be the header")
        return Layout(_tidy(names), kinds, data[0].line)
    first_line = data[_first_data_row(data, fits, kinds, options)].line
    above = [row for row in rows if row.line < first_line]
    body = [row.cells for row in data if row.line >= first_line]
    return Layout(_names(above, body, len(kinds), delimiter), kinds, first_line)


def _column_kinds(rows: list[Row]) -> list[Kind]:
    """Judged on the later rows, where titles have ended."""
    numeric = [row.cells for row in rows if any(map(str.isdigit, "".join(row.cells[:50])))]
    later = numeric[len(numeric) // 3 :]
    if not later:
        return []
    widths = sorted(len(cells) for cells in later)
    width = widths[len(widths) * 3 // 4]
    return [
        prevailing_kind([cells[at] for cells in later if at < len(cells)])
        if at < _HEAD_COLUMNS
        else "text"
        for at in range(width)
    ]


def _fit(cells: list[str], kinds: list[Kind]) -> tuple[int, int]:
    """How many cells are the number or date that their column holds, and how many clash."""
    pairs = [
        (kind_of(cell), kind)
        for cell, kind in zip(cells, kinds, strict=False)
        if kind in ("number", "date")
    ]
    matches = sum(found == kind for found, kind in pairs)
    return matches, sum(found != "missing" for found, _ in pairs) - matches


def _first_data_row(
    rows: list[Row], fits: list[tuple[int, int]], kinds: list[Kind], options: ReadOptions
) -> int:
    clean = [at for at, (matches, clashes) in enumerate(fits) if matches and not clashes]
    start = clean[0] if clean else next(at for at, (matches, _) in enumerate(fits) if matches)
    (line, cells), below = rows[start], [row.cells for row in rows[start + 1 :]]
    if len(cells) > 1 and below and _names_over_an_index(cells, below):
        return start + 1
    if not start and _whole_over_fractions(cells, below):
        warn(
            f"the whole numbers in line {line} are taken for the columns' names; "
            f"if they are values, give {options.spell('header', 0)}"
        )
        return 1
    # Flawed rows just above the first clean one are data too: dropping them would shift indices.
    while start and _is_flawed_data(rows[:start], fits[:start], kinds):
        start -= 1
    return start


def _is_flawed_data(rows: list[Row], fits: list[tuple[int, int]], kinds: list[Kind]) -> bool:
    """Whether the last of these rows belongs to the data below it."""
    (line, cells), (matches, clashes) = rows[-1], fits[-1]
    if not clashes:
        return len(cells) >= len(kinds) and "date" not in kinds and is_missing(cells[-1])
    under_names = len(rows) > 1 and rows[-2].line == line - 1 and not fits[-2][0]
    if len(kinds) == 1:
        one_word_above = under_names and " " not in rows[-2].cells[0]
        return one_word_above and re.search(r"\b\d", cells[0]) is not None
    if matches and _fit(cells[:1], kinds)[0]:
        return True
    return under_names and matches > 0 and sum(map(bool, rows[-2].cells)) >= sum(map(bool, cells))


def _names_over_an_index(cells: list[str], below: list[list[str]]) -> bool:
    return not cells[0] and all(map(str.isdecimal, cells[1:])) and all(row[0] for row in below)


def _whole_over_fractions(cells: list[str], below: list[list[str]]) -> bool:
    """As pandas saves columns that have no names, or as sensors are numbered."""
    distinct = all(map(str.isdecimal, cells)) and len(set(cells)) == len(cells)
    if not distinct or len(below) < 10 or (len(cells) < 3 and cells != ["0", "1"][: len(cells)]):
        return False
    return not any(cell.lstrip("-").isdecimal() for row in below for cell in row[:_HEAD_COLUMNS])


def _names(above: list[Row], body: list[list[str]], width: int, delimiter: str | None) -> list[str]:
    """The fullest of the last rows above the data; the others are titles, groups or units."""
    block = [row for row in above[-2:] if row.line >= above[-1].line - 1]
    candidates = [_tidy(row.cells) for row in block]
    if len(candidates) == 2 and width > 1 and all(map(_UNIT.fullmatch, candidates[1][1:])):
        candidates.reverse()
    names = max(reversed(candidates), key=lambda cells: len(set(cells) - {""}), default=[])
    filled = max(len(cells) - _trailing_blanks(cells) for cells in body)
    numbered = all(cells[0] == str(row) for row, cells in enumerate(body[:5], 1))
    if len(names) == width - 1 and numbered and filled == width:
        return ["", *names]  # R leaves out the name of its row numbers
    is_title = len(names) - _trailing_blanks(names) == 1 and filled > 1
    if is_title or (delimiter == BLANKS and len(names) != width):
        return [" ".join(names)] if width == 1 else []
    return names


def _tidy(cells: list[str]) -> list[str]:
    names = [" ".join(unicodedata.normalize("NFC", cell).split()) for cell in cells]
    if names and names[0].startswith("# "):
        return [names[0][2:], *names[1:]]
    return names


def _trailing_blanks(cells: list[str]) -> int:
    return next((count for count, cell in enumerate(reversed(cells)) if cell), len(cells))


def _repeats_header(cells: list[str], names: list[str]) -> bool:
    return cells == names and kind_of(cells[-1]) != "number"


def _is_comment(cells: list[str]) -> bool:
    return cells[0].startswith(("#", "```")) and not is_missing(cells[0])


def is_total(row: Row) -> bool:
    return _SUMMARY.fullmatch(next(filter(None, row.cells), "")) is not None


def _is_footer(row: Row, layout: Layout) -> bool:
    if is_total(row):
        return True
    matches, clashes = _fit(row.cells, layout.kinds)
    return not matches and (clashes > 0 or len(row.cells) < len(layout.kinds))
