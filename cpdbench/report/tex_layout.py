"""Fitting a table to the page of the `article` class, the smallest in common use.

Lengths are in ems of Computer Modern, and heights in lines.
"""

from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from cpdbench.report.grid import Grid, Heading
from cpdbench.report.tex_text import is_shown_as_code


class Style(NamedTuple):
    size: str
    page_width: float
    page_height: float
    #: The space between columns.
    gap: float
    #: A column's heading is wrapped beyond this.
    head_width: float
    errors_below: bool = False


_ROOMY = Style(r"\small", 37.0, 42, gap=1.2, head_width=12)
_TIGHT = Style(r"\footnotesize", 40.2, 48, gap=0.8, head_width=0)
_STACKED = _TIGHT._replace(errors_below=True)
#: The rows' headings are wrapped to make room for figures, but not to less than this.
_STUB_WIDTH = 17.0
#: Nor is a column widened beyond this for one long word.
_WORD_WIDTH = 9.0
_ERROR_SCALE = 0.94
_WIDTHS = {
    **dict.fromkeys(".,:;!'|[]il", 0.28),
    **dict.fromkeys(" -jf", 0.34),
    **dict.fromkeys("()_rstI", 0.4),
    **dict.fromkeys("cez", 0.45),
    **dict.fromkeys("0123456789ago/–$*", 0.5),
    **dict.fromkeys("bdhknpquvxyJS", 0.56),
    **dict.fromkeys("w=+−<>&@≤≥", 0.78),
    **dict.fromkeys("m%#", 0.84),
    **dict.fromkeys("MW→←…∞—ЖШЩЮЫЉЊ", 1.2),
}


class Layout:
    """The widths of a grid's columns in one style, and the parts that it must be cut into."""

    def __init__(self, grid: Grid, style: Style) -> None:
        self.style = style
        depths = range(1, len(grid.columns[0]))
        shared = sum(len({column[:depth] for column in grid.columns}) == 1 for depth in depths)
        self.columns = {column: self._column_width(grid, column, shared) for column in grid.columns}
        self.stub = self._stub_widths(grid)
        room = style.page_width - sum(self.stub) - style.gap * (len(self.stub) - 1)
        self.bands = _pack({key: width + style.gap for key, width in self.columns.items()}, room)
        self.parts = [part for band in self.bands for part in self._pages(grid, band)]

    def _column_width(self, grid: Grid, column: Heading, shared: int) -> float:
        """The first `shared` titles span all the columns, so they widen none."""
        values, errors = map(set, zip(*(grid.cell(row, column) for row in grid.rows), strict=True))
        value, error = max(map(_number_width, values)), max(map(error_width, errors))
        figure = max(value, error) if self.style.errors_below else value + (error and error + 0.17)
        word = max(longest_word(title) for title in column[shared:])
        return max(figure, word, min(width(column[-1]), self.style.head_width))

    def _stub_widths(self, grid: Grid) -> list[float]:
        """The widest give way first. They give more if all the columns then fit."""
        widths = _natural_stub(grid)
        gaps = self.style.gap * (len(widths) + len(self.columns) - 1)
        left = self.style.page_width - sum(self.columns.values()) - gaps
        words = (max(map(longest_word, texts)) for texts in zip(grid.stub, *grid.rows, strict=True))
        fits = left >= max(0.75 * min(sum(widths), _STUB_WIDTH), min(sum(words), _STUB_WIDTH))
        limit = max(widths, default=0)
        while sum(min(own, limit) for own in widths) > (left if fits else _STUB_WIDTH):
            limit *= 0.98
        return [min(own, limit) for own in widths]

    def _pages(self, grid: Grid, columns: list[Heading]) -> list[Grid]:
        band = grid.part(grid.rows, columns)
        grouped = band.has_groups()
        heights = {}
        for row, stub in zip(band.rows, band.stubs(), strict=True):
            text = max((len(wrap(*pair)) for pair in zip(row, self.stub, strict=True)), default=1)
            heights[row] = text + self.style.errors_below + 0.5 * (grouped and stub[0] != "")
        header = max(sum(len(wrap(text, self.columns[c])) for text in c if text) for c in columns)
        around = header + (width(grid.caption) + width(grid.note)) / 30
        return [
            band.part(rows, columns) for rows in _pack(heights, self.style.page_height - around)
        ]


def fit(grid: Grid) -> Layout:
    """The roomiest style that needs no cut, or else the one that needs the fewest."""
    layout = Layout(grid, _ROOMY)
    if len(layout.parts) == 1 and layout.stub == _natural_stub(grid):
        return layout
    layout = Layout(grid, _TIGHT)
    if len(layout.bands) == 1:
        return layout
    return min(layout, Layout(grid, _STACKED), key=lambda own: (len(own.parts), len(own.bands)))


@lru_cache(maxsize=4096)
def width(text: str) -> float:
    return sum(_WIDTHS.get(character) or _other_width(character) for character in text)


def longest_word(text: str) -> float:
    return min(max(map(width, text.split()), default=0), _WORD_WIDTH)


def error_width(error: str) -> float:
    return _ERROR_SCALE * _number_width(f"({error})") if error else 0


@lru_cache(maxsize=4096)
def wrap(text: str, room: float) -> tuple[str, ...]:
    """Lines broken at spaces, and within a word that is too long by itself."""
    room += 1e-6
    lines = [""]
    for word in text.split():
        if width(longer := f"{lines[-1]} {word}".strip()) <= room:
            lines[-1] = longer
            continue
        if lines[-1]:
            lines.append("")
        for character in word:
            if lines[-1] and width(lines[-1] + character) > room:
                lines.append("")
            lines[-1] += character
    return tuple(lines)


def _natural_stub(grid: Grid) -> list[float]:
    return [max(map(width, texts)) for texts in zip(grid.stub, *grid.rows, strict=True)]


def _other_width(character: str) -> float:
    if is_shown_as_code(character):
        return 5.0
    return 0.79 if character.isupper() else 0.66


def _number_width(text: str) -> float:
    return width(text.replace("-", "−")) + 1.5 * text.count("e")


def _pack(sizes: dict[Heading, float], room: float) -> list[list[Heading]]:
    """Runs of headings that fit `room`. Those under one title stay together if they can."""
    runs: list[list[Heading]] = [[]]
    left = room = room + 1e-6
    for _, alike in groupby(sizes, key=lambda heading: heading[:1]):
        group = list(alike)
        whole = sum(sizes[heading] for heading in group) <= room
        for piece in [group] if whole else [[heading] for heading in group]:
            need = sum(sizes[heading] for heading in piece)
            if need > left and runs[-1]:
                runs.append([])
                left = room
            runs[-1] += piece
            left -= need
    return runs
