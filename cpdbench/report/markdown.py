"""Tables in GitHub's Markdown."""

import re

from cpdbench.report.grid import Grid
from cpdbench.report.labels import plain
from cpdbench.report.numbers import MISSING

# An underscore between two letters or digits starts no emphasis.
_MARKUP = re.compile(r"[\\`*\[\]|$~]|(?<![^\W_])_|_(?![^\W_])")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})


def escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", plain(text)).translate(_ENTITIES)


def table(grid: Grid) -> str:
    lines = [
        [escape(title) for title in grid.flat_header()],
        [":--"] * len(grid.stub) + ["--:"] * len(grid.columns),
    ]
    for row in grid.rows:
        figures = (str(grid.cell(row, column)) for column in grid.columns)
        lines.append([*(escape(text or MISSING) for text in row), *figures])
    body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return f"**{escape(grid.caption).strip()}**\n\n{body}\n\n{escape(grid.note)}\n"
