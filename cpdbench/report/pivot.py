"""Arranging a summary's rows as a grid, in which no two of them share a cell."""

from collections.abc import Sequence

import pandas as pd

from cpdbench.report.grid import Grid, Heading, nested_order
from cpdbench.report.labels import in_sentence, joined, key_title, metric_title, plain, spell_column
from cpdbench.report.numbers import Rounded, exact
from cpdbench.report.view import View, cells

#: With more columns than this, and fewer scenarios, the detectors go down the side.
_MOST_COLUMNS = 5
_LEVEL_PREFIXES = {"threshold = ": "threshold", "α = ": "alpha", "ARL = ": "arl"}


def pivot(
    view: View,
    source: pd.DataFrame,
    name: str,
    caption: str = "",
    rows: Sequence[str] = (),
    columns: Sequence[str] = (),
) -> Grid:
    """Keys that tell the rows of `source` apart are added to those asked for."""
    rows, columns = _threshold_as_level(rows, columns)
    sweeps = [*view.scenario_sweeps, *view.detector_sweeps]
    keys = ["scenario", "before", "after", "detector", "level", "metric", *sweeps, *rows, *columns]
    words = _words(source, list(dict.fromkeys(keys)), [*rows, *columns])
    for side, facts in (("scenario", view.scenarios), ("detector", view.detectors)):
        entries = {name: plain(own["entry"]) for name, own in facts.items()}
        words[f"{side} entry"] = [entries.get(name, "") for name in source[side].tolist()]
    if not rows and not columns:
        rows, columns = _default_layout(view, words)
    rows, columns = _complete(view, words, rows, columns)
    stub = list(map(key_title, rows))
    for prefix, key in _LEVEL_PREFIXES.items():
        if "level" in rows and words["level"].str.startswith(prefix).all():
            words["level"] = words["level"].str.removeprefix(prefix)
            stub[rows.index("level")] = key_title(key)
    down = _headings(words, rows)
    across = _headings(_as_column_heads(words, columns), columns)
    titles = list(words["metric"].unique())
    if not columns:
        across = [(joined(titles),)] * len(words)
    figures = cells(source)
    notes = (_common(view, words, [*rows, *columns]), reading_note(source["runs"], figures))
    return Grid(
        name,
        caption or joined([*titles[:1], *map(in_sentence, titles[1:])]),
        joined(notes, " "),
        tuple(stub),
        nested_order(down),
        nested_order(across),
        dict(zip(zip(down, across, strict=True), figures, strict=True)),
        source,
    )


def reading_note(runs: pd.Series, figures: list[Rounded]) -> str:
    counts = runs[runs > 0]
    if counts.empty:
        return ""
    ends = dict.fromkeys(f"{count:,.0f}" for count in (counts.min(), counts.max()))
    note = f"{' to '.join(ends)} run{'' if counts.max() == 1 else 's'} per cell"
    if any(figure.error for figure in figures):
        note += "; standard errors in parentheses"
    if any(figure.error.startswith(("≤", "≥")) for figure in figures):
        note += " (at 0 or 1, the 95% bound)"
    return f"{note}."


def _threshold_as_level(rows: Sequence[str], columns: Sequence[str]) -> tuple[list[str], list[str]]:
    """Only beside its `alpha` or `arl` in a row does a calibrated threshold stand as a number."""
    down = list(dict.fromkeys(rows))
    if not {"alpha", "arl"} & set(down):
        down = ["level" if key == "threshold" else key for key in down]
    across = ["level" if key == "threshold" else key for key in dict.fromkeys(columns)]
    if "level" in across:
        across = [key for key in across if key not in ("alpha", "arl")]
    return down, [key for key in across if key not in down]


def _words(source: pd.DataFrame, keys: list[str], asked: list[str]) -> pd.DataFrame:
    words = pd.DataFrame({key: spell_column(source[key]) for key in keys})
    words["metric"] = words["metric"].map({m: metric_title(m) for m in words["metric"].unique()})
    if "threshold" in asked:
        words["threshold"] = [exact(threshold, 6) for threshold in source["threshold"]]
    return words


def _default_layout(view: View, words: pd.DataFrame) -> tuple[list[str], list[str]]:
    """Scenarios go by their laws and swept values, unless that would lose a name of the user's."""
    entries = words["scenario entry"]
    unnamed = all(map(str.__contains__, entries, words["before"])) and words["before"].all()
    parts = _telling(words, [], ["before", "after", *view.scenario_sweeps])
    by_parts = (entries.nunique() == 1 or unnamed) and _determine(words, parts, "scenario")
    scenarios = parts if by_parts else _telling(words, [], ["scenario"])
    detectors = [key for key in ("detector", "level") if not _determine(words, [], key)]
    if scenarios and _count(words, detectors) <= max(_MOST_COLUMNS, _count(words, scenarios)):
        return scenarios, detectors
    return detectors or ["detector"], scenarios


def _complete(
    view: View, words: pd.DataFrame, rows: list[str], columns: list[str]
) -> tuple[list[str], list[str]]:
    """Add the keys without which a cell would hold two figures, or hide whose figure it is."""
    given = [*rows, *columns]
    of_scenarios = _missing(words, given, "scenario", ["before", "after", *view.scenario_sweeps])
    one_entry = _determine(words, [], "detector entry")
    of_detectors = _missing(words, given, "detector", view.detector_sweeps if one_entry else [])
    named = [key for key in given if key in ("alpha", "arl", "threshold", "level")]
    if not _determine(words, named, "level"):
        if named:  # such as `alpha`, where some detectors have a fixed threshold
            rows, columns = (
                ["level" if k == named[0] else k for k in keys] for keys in (rows, columns)
            )
        else:
            of_detectors.append("level")
    metric = [] if "metric" in given or _determine(words, [], "metric") else ["metric"]
    if not rows and not of_scenarios:
        rows, columns = of_detectors or ["detector"], [*columns, *metric]
    else:
        rows = [*rows, *of_scenarios]
        for key in reversed(of_detectors):
            if _determine(words, rows, key) or ("detector" in rows and key == "level"):
                rows = [*rows, key]
            else:
                columns = [*columns, key] if key == "level" else [key, *columns]
        columns = [*columns, *metric]
    if words.duplicated([*rows, *columns]).any():  # names or thresholds that read alike
        words["copy"] = (words.groupby([*rows, *columns]).cumcount() + 1).astype(str)
        rows = [*rows, "copy"]
    return rows, columns


def _missing(words: pd.DataFrame, given: list[str], whole: str, parts: list[str]) -> list[str]:
    """What must be added to name the scenario or the detector: the parts that do, or the whole."""
    known = [key for key in given if key == whole or key in parts]
    if _determine(words, known, whole):
        return []
    added = _telling(words, known, parts) if known else []
    return added if _determine(words, [*known, *added], whole) else [whole]


def _telling(words: pd.DataFrame, known: list[str], keys: list[str]) -> list[str]:
    """Those of `keys` that tell something more than the ones before them."""
    added: list[str] = []
    for key in keys:
        if not _determine(words, [*known, *added], key):
            added.append(key)
    return added


def _count(words: pd.DataFrame, keys: list[str]) -> int:
    return len(set(_headings(words, keys)))


def _determine(words: pd.DataFrame, keys: list[str], other: str) -> bool:
    return _count(words, keys) == _count(words, [*keys, other])


def _headings(words: pd.DataFrame, keys: list[str]) -> list[Heading]:
    return list(zip(*(words[key].tolist() for key in keys), strict=True)) or [()] * len(words)


def _as_column_heads(words: pd.DataFrame, columns: list[str]) -> pd.DataFrame:
    """A bare number above a column would not say what it is."""
    settings = set(columns) - {"scenario", "detector", "level", "metric"}
    heads = words.copy()
    for key in settings:
        title = key if key in ("before", "after") else key_title(key)
        heads[key] = [word and f"{title} = {word}" for word in words[key]]
    return heads


def _common(view: View, words: pd.DataFrame, shown: list[str]) -> str:
    """Name the scenario, detector and level if all cells share them, or the settings that do."""
    shared = {key: words[key].iloc[0] for key in words if words[key].nunique() == 1}
    for side in ("scenario", "detector"):
        shared.setdefault(side, shared.get(f"{side} entry"))
    parts = [
        shared[key] if key == "level" else f"{key} {shared[key]}"
        for key in ("scenario", "detector", "level")
        if shared.get(key) and key not in shown
    ]
    if "scenario" not in shown and words["scenario"].nunique() > 1:
        parts += [
            f"{key} = {shared[key]}"
            for key in ["before", "after", *view.scenario_sweeps]
            if shared.get(key) and key not in shown and view.rows[key].nunique() > 1
        ]
    return f"For {joined(parts)}." if parts else ""
