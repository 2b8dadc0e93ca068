"""Text files: finding the delimiter, and cutting lines into cells."""

import csv
import io
import re
import sys
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from statistics import median_high

from cpdbench.errors import InputError, warn
from cpdbench.series.columns import Sheet, kind_of
from cpdbench.series.layout import HEAD_ROWS, Row, find_layout, tabulate
from cpdbench.series.numerals import is_number
from cpdbench.series.options import BLANKS, UNDIVIDED, ReadOptions

# Between blanks, a quoted text is one cell, and so is a date with its time of day.
_WORD = re.compile(r'"([^"]*)"|(\S+ \d\d?:\d\d\S*(?: [AP]M)?|[^ \t\n]+)')
_BULK_CHARACTERS = 1 << 20

csv.field_size_limit(min(sys.maxsize, 2**31 - 1))


def read_delimited(text: str, options: ReadOptions) -> Sheet:
    head = head_lines(text)
    delimiter = find_delimiter(head, options)
    if len(text) > _BULK_CHARACTERS:
        from cpdbench.series.bulk import read_bulk

        layout = find_layout(list(split_lines(head, delimiter)), options, delimiter)
        if sheet := read_bulk(text, layout, delimiter, options):
            return sheet
    return tabulate(list(split_lines(io.StringIO(text), delimiter)), options, delimiter)


def head_lines(text: str) -> list[str]:
    return [line.group() for line in islice(re.finditer(r".*\n|.+", text), HEAD_ROWS)]


def split_lines(lines: Iterable[str], delimiter: str, first_line: int = 1) -> Iterator[Row]:
    if delimiter == UNDIVIDED:
        for number, line in enumerate(map(str.strip, lines), first_line):
            yield Row(number, [line.strip('"').strip()] if line else [])
    elif delimiter == BLANKS:
        for number, line in enumerate(lines, first_line):
            words = [quoted or word for quoted, word in _WORD.findall(line.removeprefix("# "))]
            if words and line.startswith("# "):
                words[0] = f"# {words[0]}"
            yield Row(number, words)
    else:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        number = first_line
        for cells in reader:
            if first_line + reader.line_num > number + 1:
                _refuse_open_quote(cells, number, delimiter)
            yield Row(number, [cell.strip(" \t\xa0\0\x1a\ufeff") for cell in cells])
            number = first_line + reader.line_num


def _refuse_open_quote(cells: list[str], line: int, delimiter: str) -> None:
    """A cell may hold a line break, but one that holds rows of the table has swallowed them."""
    for cell in cells:
        swallowed = cell.split("\n")[1:]
        if sum(any(map(is_number, row.split(delimiter))) for row in swallowed[:20]) > 1:
            raise InputError(f"line {line} opens a quote that it does not close")


def find_delimiter(head: list[str], options: ReadOptions) -> str:
    if options.delimiter is not None:
        return options.delimiter
    if head and (declared := re.fullmatch(r'"?sep=(.)"?\n?', head[0], re.IGNORECASE)):
        return declared[1]
    lines = [line.strip(" \n") for line in head if line.strip() and not line.startswith("#")]
    numeric = [line for line in lines if re.search(r"\d", line)]
    data = numeric[len(numeric) // 3 :]
    if not data:
        return ","
    dividing = [mark for mark in ("\t", ";", "|", ",", BLANKS) if _width(data, mark) > 1]
    if not dividing:
        return UNDIVIDED
    if dividing[0] not in (",", BLANKS):
        return dividing[0]
    if _is_one_column(lines, data, dividing[0], options):
        return UNDIVIDED
    return max(dividing, key=lambda mark: _all_typed(data, mark))


def _cells(lines: list[str], delimiter: str) -> list[list[str]]:
    return [next(split_lines([line[:2000]], delimiter)).cells for line in lines]


def _width(lines: list[str], delimiter: str) -> int:
    return median_high(map(len, _cells(lines, delimiter)))


def _all_typed(lines: list[str], delimiter: str) -> bool:
    rows = _cells(lines[:10], delimiter)
    return all(kind_of(cell) != "text" for cells in rows for cell in cells[:-1][:10] or cells)


def _is_one_column(lines: list[str], data: list[str], mark: str, options: ReadOptions) -> bool:
    """Whether the comma of 12,5 or the blank of 1 234 lies within a number, not between two."""
    if sum(map(is_number, data)) < 0.9 * len(data):
        return mark == BLANKS and all(kind_of(line) == "date" for line in data)
    numbers = [line for line in lines if is_number(line)]
    pieces = [line.split(mark) for line in numbers]
    if _counts_up([first for first, *_ in pieces]) and options.decimal is None:
        return False
    header = "".join(
        line for line in lines[: lines.index(numbers[0])][-1:] if kind_of(line) == "text"
    )
    # A header such as "Mass, kg" may name one column.
    if header and mark == "," and ", " not in header:
        return _width([header], mark) == 1
    uneven = len({len(parts) for parts in pieces}) > 1
    telltale = re.compile(rf"{mark}0\d|^-0,|\d\s\d{{3}},\d")
    if options.decimal == "," or uneven or any(map(telltale.search, numbers)):
        return True
    if header and mark == BLANKS:
        return _width([header], mark) == 1
    several = options.spell("delimiter", "space" if mark == BLANKS else repr(mark))
    endings = {parts[-1] for parts in pieces}
    if len(endings) >= 7 and all(len(ending) == 1 for ending in endings):
        warn(f"{numbers[0]} is read as one number; if it is two, give {several}")
        return True
    raise InputError(
        f"is {numbers[0]!r} one number or several? For one give "
        f"{options.spell('delimiter', 'none')}, for several {several}"
    )


def _counts_up(cells: list[str]) -> bool:
    if len(cells) < 4 or not all(cell.isdecimal() and len(cell) < 19 for cell in cells):
        return False
    return all(int(later) == int(earlier) + 1 for earlier, later in pairwise(cells))
