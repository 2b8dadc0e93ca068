"""Tables in booktabs, which is the only package that they need.

A table is measured against the page of the `article` class, the smallest in common use. One that
does not fit is set smaller, then has its headings wrapped, and then continues in further parts.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from cpdbench.report.grid import Grid, Heading
from cpdbench.report.numbers import Rounded
from cpdbench.report.tex_text import escape, fallbacks

__all__ = ["escape", "table"]


class _Size(NamedTuple):
    command: str
    #: The text's width in ems of this size, and the lines that a page has for a table's body.
    width: float
    lines: int


_SIZES = (_Size(r"\small", 36.5, 38), _Size(r"\footnotesize", 39.8, 44))
#: In ems: the space between columns, and the most that the rows' or a column's headings take.
_GAP = 1.0
_STUB_WIDTH = 19.0
_HEAD_WIDTH = 9.0
#: LaTeX holds only so many floats before it must place them.
_FLOATS_AT_ONCE = 10
_WIDTHS = {
    **dict.fromkeys(" .,:;!'|[]ijlf", 0.33),
    **dict.fromkeys("()-rstI", 0.41),
    **dict.fromkeys("0123456789acegovxyzk_/–$*", 0.52),
    **dict.fromkeys("bdhnpqu", 0.56),
    **dict.fromkeys("mw=+<>%&#@≤≥", 0.84),
    **dict.fromkeys("MW→←…∞—ЖШЩЮЫ", 1.1),
}


def table(grid: Grid) -> str:
    grid = grid.factored()
    size = next((size for size in _SIZES if _natural_width(grid) <= size.width), _SIZES[-1])
    parts = list(_parts(grid, size))
    blocks = ["% Needs \\usepackage{booktabs}.\n"]
    for number, part in enumerate(parts):
        blocks.append(_float(part, size, first=number == 0))
        if len(parts) > _FLOATS_AT_ONCE and (number + 1) % _FLOATS_AT_ONCE == 0:
            blocks.append("\\clearpage\n")
    return "".join(blocks)


@lru_cache(maxsize=4096)
def _width(text: str) -> float:
    """In ems, erring on the wide side."""
    return sum(_WIDTHS.get(c) or _other_width(c) for c in text)


def _other_width(character: str) -> float:
    if ord(character) > 0x52F:  # beyond Cyrillic, so shown as its code
        return 5.0
    return 0.8 if character.isupper() else 0.66


def _lines(text: str, width: float) -> list[str]:
    """Wrap at spaces, and within a word that is too long by itself."""
    if _width(text) <= width:
        return [text]
    lines = [""]
    for word in text.split():
        if _width(f"{lines[-1]} {word}".strip()) <= width:
            lines[-1] = f"{lines[-1]} {word}".strip()
            continue
        lines += [""] * bool(lines[-1])
        for character in word:
            if lines[-1] and _width(lines[-1] + character) > width:
                lines.append("")
            lines[-1] += character
    return lines


def _stub_widths(grid: Grid) -> list[float]:
    """The widest columns give way until the stub leaves room for the figures."""
    widths = [max(map(_width, texts)) for texts in zip(grid.stub, *grid.rows, strict=True)]
    figures = sum(_column_width(grid, column) + _GAP for column in grid.columns[:8])
    room = max(_STUB_WIDTH, _SIZES[-1].width - figures + _GAP) - _GAP * len(widths)
    limit = max(widths, default=0)
    while sum(min(width, limit) for width in widths) > room and limit > 2:
        limit *= 0.95
    return [min(width, limit) + 1e-6 for width in widths]


def _figure_width(grid: Grid, column: Heading) -> float:
    figures = [grid.cell(row, column) for row in grid.rows]
    widest = (max(_number_width(text) for text in set(part)) for part in zip(*figures, strict=True))
    value, error = widest
    return value + (error and 0.9 * error + 1.2)


def _number_width(text: str) -> float:
    return _width(text) + 2.0 * text.count("e") + 0.4 * text.count("-")


def _column_width(grid: Grid, column: Heading) -> float:
    words = (word for title in column[:-1] for word in title.split())
    heading = max([_width(column[-1]), *map(_width, words)])
    return max(_figure_width(grid, column), min(heading, _HEAD_WIDTH))


def _natural_width(grid: Grid) -> float:
    stub = sum(max(map(_width, texts)) + _GAP for texts in zip(grid.stub, *grid.rows, strict=True))
    return stub + sum(_column_width(grid, column) + _GAP for column in grid.columns) - _GAP


def _parts(grid: Grid, size: _Size) -> Iterator[Grid]:
    stub = _stub_widths(grid)
    room = size.width - sum(stub) - _GAP * (len(stub) - 1)
    widths = {column: _column_width(grid, column) + _GAP for column in grid.columns}
    for columns in _pack(widths, room):
        band = grid.part(grid.rows, columns)
        heights = {
            row: 0.15 + max((len(_lines(*pair)) for pair in zip(row, stub, strict=True)), default=1)
            for row in band.rows
        }
        header = sum(
            max(len(_lines(c[i], _HEAD_WIDTH)) for c in columns) for i in range(len(columns[0]))
        )
        for rows in _pack(heights, size.lines + 4 - header - _width(grid.caption) // 30):
            yield band.part(rows, columns)


def _pack(sizes: dict[Heading, float], room: float) -> list[list[Heading]]:
    """Runs of headings that fit `room`. Those under one title stay together if they can."""
    runs: list[list[Heading]] = [[]]
    left = room + 1e-3
    for _, alike in groupby(sizes, key=lambda heading: heading[:1]):
        group = list(alike)
        whole = sum(sizes[heading] for heading in group) <= room
        for piece in [group] if whole else [[heading] for heading in group]:
            need = sum(sizes[heading] for heading in piece)
            if need > left and runs[-1]:
                runs.append([])
                left = room + 1e-3
            runs[-1] += piece
            left -= need
    return runs


def _float(grid: Grid, size: _Size, *, first: bool) -> str:
    caption = escape(grid.caption.rstrip(". "))
    label = re.sub(r"[^A-Za-z0-9_.-]", lambda match: f"{ord(match[0]):x}", grid.name)
    # The list of tables is set elsewhere, where the stand-ins for characters are not in force.
    listed = f"[{escape(label)}]" if fallbacks(caption) else ""
    title = (
        rf"\caption{listed}{{{caption}.}}\label{{tab:{label}}}"
        if first
        else rf"\addtocounter{{table}}{{-1}}\caption[]{{{caption} (continued).}}"
    )
    body = [
        title,
        rf"\smallskip{size.command}\setlength{{\tabcolsep}}{{{_GAP / 2}em}}",
        rf"\begin{{tabular}}{{@{{}}{'l' * len(grid.stub)}{'r' * len(grid.columns)}@{{}}}}",
        r"\toprule",
        *_tabular(grid),
        r"\bottomrule",
        r"\end{tabular}",
        rf"\par\smallskip{{\footnotesize {escape(grid.note)}\par}}",
    ]
    lines = [r"\begin{table}[htbp]", r"\centering", *fallbacks("".join(body)), *body]
    return "\n".join([*lines, r"\end{table}", ""])


def _tabular(grid: Grid) -> Iterator[str]:
    stub = _stub_widths(grid)
    yield from _header(grid, stub)
    yield r"\midrule"
    columns = [_aligned([grid.cell(row, column) for row in grid.rows]) for column in grid.columns]
    grouped = len({row[:1] for row in grid.rows}) < len(grid.rows)
    for number, (texts, *figures) in enumerate(zip(grid.stubs(), *columns, strict=True)):
        if grouped and number and texts[0]:
            yield r"\addlinespace"
        heads = (_stacked(text, width, "t", "l") for text, width in zip(texts, stub, strict=True))
        yield " & ".join([*heads, *figures]) + r" \\"


def _header(grid: Grid, stub: list[float]) -> Iterator[str]:
    lines = grid.header()
    widths = [_column_width(grid, column) + _GAP for column in grid.columns]
    for depth, line in enumerate(lines, start=1):
        last = depth == len(lines)
        heads = [_stacked(t, w, "b", "l") * last for t, w in zip(grid.stub, stub, strict=True)]
        rules = []
        start = 0
        for text, span in line:
            at_edge = start + span == len(widths)
            head = _stacked(text, sum(widths[start : start + span]) - _GAP + 1e-6, "b", "c")
            if span > 1 or not last:
                head = rf"\multicolumn{{{span}}}{{c{'@{}' * at_edge}}}{{{head}}}"
            heads.append(head)
            if text and not last:
                ends = f"{len(stub) + start + 1}-{len(stub) + start + span}"
                rules.append(rf"\cmidrule({'l' if at_edge else 'lr'}){{{ends}}}")
            start += span
        yield " & ".join(heads) + r" \\"
        if rules:
            yield " ".join(rules)


def _stacked(text: str, width: float, anchor: str, alignment: str) -> str:
    lines = [escape(line) for line in _lines(text, width)]
    if len(lines) == 1:
        return lines[0]
    stack = (r"\\\quad " if anchor == "t" else r"\\").join(lines)
    return rf"\begin{{tabular}}[{anchor}]{{@{{}}{alignment}@{{}}}}{stack}\end{{tabular}}"


def _aligned(figures: list[Rounded]) -> list[str]:
    """Errors stand in boxes of one width, so that the values end at the same place."""
    errors = {figure.error for figure in figures}
    box = 0.9 * max(map(_number_width, errors)) + 0.9
    uneven = len({_number_width(error) for error in errors}) > 1
    opening = rf"\makebox[{box:.1f}em][l]{{" if uneven else "{"
    return [
        _number(value)
        + (rf"\,{opening}\scriptsize({_number(error)})}}" if error else rf"\,{opening}}}" * uneven)
        for value, error in figures
    ]


def _number(text: str) -> str:
    text = re.sub(r"(?<!e)-", "−", text)
    return re.sub(r"e(-?\d+)", r"${}\\cdot10^{\1}$", escape(text))
