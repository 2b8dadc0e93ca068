"""Tables in booktabs, which is the only package that they need."""

import re
from collections.abc import Iterator

from cpdbench.report.grid import Grid
from cpdbench.report.numbers import Rounded
from cpdbench.report.tex_layout import Layout, error_width, fit, longest_word, wrap
from cpdbench.report.tex_text import escape, fallbacks

#: LaTeX holds only so many floats before it must place them.
_FLOATS_AT_ONCE = 10


def table(grid: Grid) -> str:
    """One float, or several under one number if the page is too small."""
    layout = fit(grid.factored())
    blocks = ["% Needs \\usepackage{booktabs}.\n"]
    for number, part in enumerate(layout.parts, start=1):
        blocks.append(_float(part, layout, first=number == 1))
        if number % _FLOATS_AT_ONCE == 0:
            blocks.append("\\clearpage\n")
    return "".join(blocks)


def _float(grid: Grid, layout: Layout, *, first: bool) -> str:
    caption = escape(grid.caption.rstrip(". "))
    label = re.sub(r"[^A-Za-z0-9_.-]", lambda match: f"{ord(match[0]):x}", grid.name)
    # The list of tables is set elsewhere, where the stand-ins for characters are not in force.
    listed = "[]" if fallbacks(caption) else ""
    title = (
        rf"\caption{listed}{{{caption}.}}\label{{tab:{label}}}"
        if first
        else rf"\addtocounter{{table}}{{-1}}\caption[]{{{caption} (continued).}}"
    )
    body = [
        title,
        rf"\smallskip{layout.style.size}\setlength{{\tabcolsep}}{{{layout.style.gap / 2}em}}",
        rf"\begin{{tabular}}{{@{{}}{'l' * len(grid.stub)}{'r' * len(grid.columns)}@{{}}}}",
        r"\toprule",
        *_header(grid, layout),
        r"\midrule",
        *_rows(grid, layout),
        r"\bottomrule",
        r"\end{tabular}",
        rf"\par\smallskip{{\footnotesize {escape(grid.note)}\par}}",
    ]
    lines = [r"\begin{table}[htbp]", r"\centering", *fallbacks("".join(body)), *body]
    return "\n".join([*lines, r"\end{table}", ""])


def _rows(grid: Grid, layout: Layout) -> Iterator[str]:
    spell = _errors_below if layout.style.errors_below else _errors_beside
    columns = [spell([grid.cell(row, column) for row in grid.rows]) for column in grid.columns]
    grouped = grid.has_groups()
    for number, (stub, *figures) in enumerate(zip(grid.stubs(), *columns, strict=True)):
        if grouped and number and stub[0]:
            yield r"\addlinespace"
        heads = (_stack(_lines(*pair), "t", "l") for pair in zip(stub, layout.stub, strict=True))
        yield " & ".join([*heads, *figures]) + r" \\"


def _header(grid: Grid, layout: Layout) -> Iterator[str]:
    lines, stub, gap = grid.header(), layout.stub, layout.style.gap
    widths = [layout.columns[column] + gap for column in grid.columns]
    for depth, line in enumerate(lines, start=1):
        last = depth == len(lines)
        heads = [
            _stack(_lines(*pair), "b", "l") * last for pair in zip(grid.stub, stub, strict=True)
        ]
        rules = []
        start = 0
        for text, span in line:
            at_edge = start + span == len(widths)
            room = max(sum(widths[start : start + span]) - gap, longest_word(text))
            head = _stack(_lines(text, room), "b", "c")
            heads.append(rf"\multicolumn{{{span}}}{{c{'@{}' * at_edge}}}{{{head}}}")
            if text and not last:
                ends = f"{len(stub) + start + 1}-{len(stub) + start + span}"
                rules.append(rf"\cmidrule({'l' if at_edge else 'lr'}){{{ends}}}")
            start += span
        yield " & ".join(heads) + r" \\"
        if rules:
            yield " ".join(rules)


def _lines(text: str, room: float) -> list[str]:
    return [escape(line) for line in wrap(text, room)]


def _stack(lines: list[str], anchor: str, alignment: str) -> str:
    if len(lines) == 1:
        return lines[0]
    stack = r"\\".join(lines)
    return rf"\begin{{tabular}}[{anchor}]{{@{{}}{alignment}@{{}}}}{stack}\end{{tabular}}"


def _errors_beside(figures: list[Rounded]) -> list[str]:
    """Errors of unequal width stand in equal boxes, so that the values end at the same place."""
    widths = {error_width(figure.error) for figure in figures}
    if widths == {0}:
        return [_number(figure.value) for figure in figures]
    box = rf"\makebox[{max(widths):.2f}em][l]" if len(widths) > 1 else ""
    return [rf"{_number(value)}\,{box}{{{_error(error)}}}" for value, error in figures]


def _errors_below(figures: list[Rounded]) -> list[str]:
    return [
        _stack([_number(value), _error(error)], "t", "r") if error else _number(value)
        for value, error in figures
    ]


def _error(text: str) -> str:
    return text and rf"\scriptsize({_number(text)})"


def _number(text: str) -> str:
    if text.replace(".", "").isdigit():
        return text
    text = re.sub(r"(?<!e)-", "−", text)
    return re.sub(r"e(-?\d+)", r"${}\\cdot10^{\1}$", escape(text))
