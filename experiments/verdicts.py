"""A comparison as `comparison.csv`, for programs, and `comparison.md`, for readers."""

from collections import Counter
from collections.abc import Iterator, Sequence
from math import floor, isfinite, isnan, log10
from pathlib import Path

import pandas as pd

from experiments.comparison import VERDICTS, Cell


def write_comparison(cells: Sequence[Cell], title: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    table = pd.DataFrame(map(_record, cells))
    table.to_csv(folder / "comparison.csv", index=False, float_format="%.6g")
    text = "\n".join(_markdown(cells, title)) + "\n"
    (folder / "comparison.md").write_text(text, encoding="utf-8")


def tally(cells: Sequence[Cell]) -> dict[str, int]:
    counts = Counter(cell.verdict for cell in cells)
    return {verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]}


def describe(cell: Cell) -> str:
    """One line, for a cell that needs attention."""
    figure = cell.published
    found = f"published {_printed(cell)}, ours {_ours(cell)}, z {_score(cell)}"
    return (
        f"{cell.verdict} at line {figure.line}, {figure.source}, {figure.metric} "
        f"[{_keys(cell)}]: {cell.reason if cell.verdict == 'ERROR' else found}"
    )


def _record(cell: Cell) -> dict[str, object]:
    figure = cell.published
    return {
        "source": figure.source,
        "study": figure.study,
        "keys": _keys(cell),
        "metric": figure.metric,
        "relation": figure.relation,
        "published": figure.value,
        "corrected": figure.corrected,
        "ours": cell.ours.value,
        "se": cell.ours.se,
        "runs": cell.ours.runs,
        "z": round(cell.z, 2),
        "tolerance": figure.tolerance,
        "verdict": cell.verdict,
        "reason": cell.reason,
    }


def _markdown(cells: Sequence[Cell], title: str) -> Iterator[str]:
    yield f"# {title}: published figures and ours\n"
    yield from _header("cells", "verdict", "meaning")
    for verdict, count in tally(cells).items():
        yield _row(str(count), verdict, VERDICTS[verdict])
    yield "\nOur figures carry their standard errors. z allows for the paper's sampling error too."
    for source in dict.fromkeys(cell.published.source for cell in cells):
        yield f"\n## {source}\n"
        yield from _section([cell for cell in cells if cell.published.source == source])


def _section(cells: Sequence[Cell]) -> Iterator[str]:
    reasons = list(dict.fromkeys(cell.reason for cell in cells if cell.reason))
    yield ", ".join(f"{count} {verdict}" for verdict, count in tally(cells).items()) + ".\n"
    if reasons:
        yield from (f"{number}. {reason}" for number, reason in enumerate(reasons, 1))
        yield ""
    yield from _header("cell", "metric", "published", "ours", "z", "verdict", "reason")
    for cell in cells:
        note = str(reasons.index(cell.reason) + 1) if cell.reason else ""
        figures = _printed(cell), _ours(cell), _score(cell)
        yield _row(_keys(cell), cell.published.metric, *figures, cell.verdict, note)


def _header(*titles: str) -> list[str]:
    return [_row(*titles), "|---" * len(titles) + "|"]


def _row(*texts: str) -> str:
    return "| " + " | ".join(text.replace("|", r"\|") for text in texts) + " |"


def _keys(cell: Cell) -> str:
    keys = ", ".join(f"{key}={wanted}" for key, wanted in cell.published.keys.items())
    return f"{cell.published.over} over {keys or 'all'}" if cell.published.over else keys


def _printed(cell: Cell) -> str:
    figure = cell.published
    text = f"{figure.relation or ''} {figure.value}".strip()
    if figure.corrected:
        text += f", read as {figure.corrected}"
    return text if figure.tolerance is None else f"{text} (within {figure.tolerance:g})"


def _ours(cell: Cell) -> str:
    value, se, _ = cell.ours
    if not (isfinite(se) and se > 1e-9 * abs(value)):
        return "-" if isnan(value) else f"{value:.6g}"
    places = max(0, 1 - floor(log10(se)))
    return f"{value:.{places}f} ± {se:.{places}f}"


def _score(cell: Cell) -> str:
    return "-" if isnan(cell.z) else f"{cell.z:+z.1f}"
