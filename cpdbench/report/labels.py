"""The words that name a summary's rows, in every kind of output."""

import re
import unicodedata
from collections.abc import Iterable
from numbers import Real
from typing import Any

import pandas as pd

from cpdbench.metrics.catalogue import describe_metric
from cpdbench.names import file_stem
from cpdbench.report.numbers import exact

_INVISIBLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]+")
_KEY_TITLES = {"alpha": "α", "arl": "Target ARL"}


def plain(text: str) -> str:
    """On one line, with nothing that would steer a terminal or break XML."""
    return _INVISIBLE.sub(" ", unicodedata.normalize("NFC", text))


def shorten(text: str, width: int) -> str:
    """Cut in the middle, because the names of a sweep differ at their ends."""
    if len(text) <= width:
        return text
    head = (width - 1) // 2
    return f"{text[:head]}…{text[head + 1 - width :]}"


def spell(cell: Any) -> str:
    """A key's value as text, empty for a null."""
    if pd.isna(cell) is True:
        return ""
    if isinstance(cell, Real) and not isinstance(cell, bool):
        return exact(float(cell))
    return plain(str(cell))


def spell_column(column: pd.Series) -> pd.Series:
    codes, distinct = pd.factorize(column)
    words = [*map(spell, distinct.tolist()), ""]  # a null has the code -1
    return pd.Series([words[code] for code in codes], index=column.index, dtype=object)


def key_title(key: str) -> str:
    if key in ("scenario", "detector", "before", "after", "threshold", "level", "metric"):
        return key.capitalize()
    return _KEY_TITLES.get(key) or plain(key.removeprefix("detector."))


def metric_title(metric: str) -> str:
    return plain(describe_metric(metric).title)


def in_sentence(title: str) -> str:
    """Lower the first letter, unless it starts an abbreviation."""
    return title[0].lower() + title[1:] if title[1:2].islower() else title


def level_label(alpha: float, arl: float, threshold: float) -> str:
    """The level as it was asked for; NaN stands for a key that was not given."""
    if not pd.isna(alpha):
        return f"α = {exact(alpha)}"
    if not pd.isna(arl):
        return f"ARL = {exact(arl)}"
    return "" if pd.isna(threshold) else f"threshold = {exact(threshold, 6)}"


def joined(parts: Iterable[str], separator: str = ", ") -> str:
    return separator.join(part for part in parts if part)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def unique_stems(names: Iterable[str]) -> list[str]:
    """A file's stem for each name, distinct even where the file system ignores case."""
    stems: dict[str, str] = {}
    for name in names:
        stem = first = file_stem(name)
        copies = 1
        while stem.casefold() in stems:
            copies += 1
            stem = f"{first}-{copies}"
        stems[stem.casefold()] = stem
    return list(stems.values())
