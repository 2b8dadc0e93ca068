"""A comparison as text for the terminal, or as JSON."""

import json
from collections import Counter
from itertools import groupby
from math import floor, isfinite, log10

from cpdbench.comparison.differences import Comparison, Difference
from cpdbench.comparison.pairing import spell_level
from cpdbench.metrics.estimates import TAIL

_HEADER = ["metric", "A", "B", "A - B", "interval", "runs", "verdict"]


def as_table(comparison: Comparison, a: str, b: str) -> str:
    rows = comparison.differences
    cells = [_cells(row) for row in rows]
    widths = [max(map(len, column)) for column in zip(_HEADER, *cells, strict=True)]
    lines = [f"A = {a}, B = {b}", "", _line(_HEADER, widths)]
    for title, group in groupby(zip(rows, cells, strict=True), key=lambda both: _title(both[0])):
        lines += [title, *(_line(texts, widths) for _, texts in group)]
    verdicts = sorted(Counter(row.verdict for row in rows).items())
    scope = f"The {len(rows)} intervals hold together" if len(rows) > 1 else "The interval holds"
    counts = "; ".join(f"{verdict}: {count}" for verdict, count in verdicts)
    return "\n".join([*lines, "", f"{counts}. {scope} with {1 - 2 * TAIL:.0%} confidence."])


def as_json_text(comparison: Comparison, a: str, b: str) -> str:
    content = {
        "a": a,
        "b": b,
        "confidence": 1 - 2 * TAIL,
        "differences": [_record(row) for row in comparison.differences],
        "warnings": comparison.warnings,
    }
    return json.dumps(content, indent=2)


def _record(row: Difference) -> dict[str, object]:
    value, se, low, high, runs = row.estimate
    a, b = row.means
    figures = {"a": a, "b": b, "difference": value, "se": se, "low": low, "high": high}
    return {
        "scenario": row.scenario,
        "level_a": row.levels[0].model_dump(exclude_none=True),
        "level_b": row.levels[1].model_dump(exclude_none=True),
        "metric": row.metric,
        **{key: figure if isfinite(figure) else None for key, figure in figures.items()},
        "runs": runs,
        "verdict": row.verdict,
    }


def _title(row: Difference) -> str:
    levels = dict.fromkeys(map(spell_level, row.levels))
    return f"{row.scenario} ({' against '.join(levels)})"


def _cells(row: Difference) -> list[str]:
    """Figures get the two digits of the interval's half-width."""
    value, _, low, high, runs = row.estimate
    reach = (high - low) / 2
    places = max(0, 1 - floor(log10(reach))) if isfinite(reach) and reach > 1e-9 else 3
    a, b = (f"{mean:.{places}f}" for mean in row.means)
    interval = f"{low:+z.{places}f} to {high:+z.{places}f}" if isfinite(reach) else "-"
    return [row.metric, a, b, f"{value:+z.{places}f}", interval, str(runs), row.verdict]


def _line(cells: list[str], widths: list[int]) -> str:
    figures = map(str.rjust, cells[1:-1], widths[1:-1])
    return "  ".join(["", cells[0].ljust(widths[0]), *figures, cells[-1]])
