"""A table whose rows are still arriving, as on standard input."""

import codecs
import io
import select
import time
from collections.abc import Iterator
from itertools import chain, repeat
from typing import NamedTuple

from cpdbench.errors import InputError, warn
from cpdbench.series.columns import Column, Sheet, kind_of
from cpdbench.series.delimited import find_delimiter, split_lines
from cpdbench.series.layout import (
    HEAD_ROWS,
    Layout,
    Row,
    find_layout,
    holds_data,
    is_total,
    to_sheet,
)
from cpdbench.series.options import BLANKS, ReadOptions
from cpdbench.series.table import Table
from cpdbench.series.text import decode, guess_encoding

_READ_BYTES = 1 << 21
#: When this much arrives at once, more is gathered for this long.
_BUSY_BYTES, _GATHER_SECONDS = 1 << 12, 0.05
#: It takes this many rows to tell a column that counts them from a series.
_ROWS_TO_JUDGE = 4


class _Head(NamedTuple):
    delimiter: str
    layout: Layout
    table: Table


def arriving_bytes(source: io.BufferedIOBase) -> Iterator[bytes]:
    """Whatever has arrived, without waiting for a buffer to fill."""
    while chunk := bytearray(source.read1(_READ_BYTES)):
        # A pipe holds few wide rows at a time, and each batch costs a call for every series.
        deadline = time.monotonic() + _GATHER_SECONDS
        while _BUSY_BYTES <= len(chunk) < _READ_BYTES and _has_more(source, deadline):
            if not (more := source.read1(_READ_BYTES)):
                yield bytes(chunk)
                return
            chunk += more
        yield bytes(chunk)


def _has_more(source: io.BufferedIOBase, deadline: float) -> bool:
    try:
        return bool(select.select([source], [], [], max(deadline - time.monotonic(), 0))[0])
    except (OSError, ValueError):  # not a pipe, or one that Windows cannot ask
        return False


class LiveTable:
    """Waits for the first rows, and takes the layout from them: they are its `head`."""

    def __init__(self, chunks: Iterator[bytes], options: ReadOptions) -> None:
        self._options = options
        self._arrivals = _arriving_lines(chunks, options.encoding)
        self._waiting: list[str] = []
        self._delimiter, self._layout, self.head = self._await_head()
        times = self.head.times
        if options.order is None and times is not None and times.falls():
            warn("the times do not rise, but a stream's rows are taken as they come")

    def sheets(self) -> Iterator[Sheet]:
        """All the rows, in the batches that they arrive in; columns are as in `head`."""
        line = self._layout.first_line
        for lines in chain([self._waiting[line - 1 :]], self._arrivals):
            sheet = self._plain_sheet(lines, line) or self._sheet(lines, line)
            line += len(lines)
            if len(sheet):
                yield sheet

    def _await_head(self) -> _Head:
        for lines in self._arrivals:
            self._waiting += lines
            patient = len(self._waiting) < HEAD_ROWS
            try:
                head = self._read_head()
            except InputError:
                if patient:  # more rows may settle it
                    continue
                raise
            enough = 1 if len(head.layout.kinds) == 1 else _ROWS_TO_JUDGE
            if len(head.table) >= enough or not patient:
                return head
        return self._read_head()

    def _read_head(self) -> _Head:
        lines = self._waiting[:HEAD_ROWS]
        options = self._options.model_copy(update={"order": "file"})
        if options.header is None and lines and lines[0].strip() == "0":
            options = options.model_copy(update={"header": 0})  # it cannot wait to be told apart
        delimiter = find_delimiter(lines, options)
        rows = list(split_lines(lines, delimiter))
        layout = find_layout(rows, options, delimiter)
        body = [row for row in rows if row.line >= layout.first_line and holds_data(row, layout)]
        return _Head(delimiter, layout, Table(to_sheet(body, layout, options, delimiter), options))

    def _sheet(self, lines: list[str], first_line: int) -> Sheet:
        rows = split_lines(lines, self._delimiter, first_line)
        if self._options.skip_gaps and len(self._layout.kinds) == 1:
            rows = (row if row.cells else Row(row.line, [""]) for row in rows)
        body = [row for row in rows if holds_data(row, self._layout) and not is_total(row)]
        return to_sheet(body, self._layout, self._options, self._delimiter)

    def _plain_sheet(self, lines: list[str], first_line: int) -> Sheet | None:
        """The same at several times the speed, if every line is a full row of bare cells."""
        columns = self.head.sheet.columns
        mark = self._delimiter or "\n"
        text = mark.join(lines)
        unusual = ['"', "#", f"{mark} ", f" {mark}", mark * 2, *self._layout.names[-1:]]
        if not lines or not all(lines) or text[0] == mark or any(sign in text for sign in unusual):
            return None
        if (mark == BLANKS and ":" in text) or kind_of(lines[-1].partition(mark)[0]) == "text":
            return None
        if set(map(str.count, lines, repeat(mark))) != {len(columns) - 1}:
            return None
        cells = text.split(mark)
        cut = [Column(column.name, cells[at :: len(columns)]) for at, column in enumerate(columns)]
        return Sheet(cut, range(first_line, first_line + len(lines)), self._delimiter)


def _arriving_lines(chunks: Iterator[bytes], encoding: str | None) -> Iterator[list[str]]:
    """The lines that each chunk completes."""
    first = next(chunks, b"")
    decode(b"\0\0\0\0", encoding)  # refuses an encoding that does not exist
    characters = codecs.getincrementaldecoder(encoding or guess_encoding(first))("replace")
    decoder = io.IncrementalNewlineDecoder(characters, translate=True)
    unfinished = ""
    for chunk in chain([first], chunks):
        *lines, unfinished = (unfinished + decoder.decode(chunk)).replace("\ufeff", "").split("\n")
        if lines:
            yield lines
    if last := (unfinished + decoder.decode(b"", final=True)).strip():
        yield [last]
