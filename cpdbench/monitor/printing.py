"""Results as text for a terminal."""

import json
import math
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from typing import Any

from cpdbench.monitor.events import Events
from cpdbench.monitor.segments import Segment


def show(*lines: str, err: bool = False) -> None:
    """At once, in what the terminal can display, and free of control codes from users' files."""
    stream = sys.stderr if err else sys.stdout
    text = "".join(f"{_printable(line)}\n" for line in lines)
    encoding = stream.encoding or "utf-8"
    stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
    stream.flush()


def show_json(*contents: Any) -> None:
    show(*(json.dumps(content, default=str) for content in contents))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def dated(index: int, time: str | None) -> str:
    return f"{index} ({time})" if time else str(index)


def event_lines(events: Events, *, named: bool, online: bool) -> list[str]:
    """An offline method decides at the last index, so its alarms are not shown."""
    untimed = [None] * len(events["alarm"])
    columns = {"series": events["series"]} if named else {}
    times = events.get("change_time", untimed)
    columns["change point"] = list(map(dated, events["change_point"], times))
    if online:
        columns["alarm"] = list(map(dated, events["alarm"], events.get("alarm_time", untimed)))
    return _aligned([list(columns), *zip(*columns.values(), strict=True)])


def segment_lines(segments: list[Segment], times: Sequence[str] | None) -> list[str]:
    rows = [["start", "end", "level", "slope", "spread"]]
    for start, end, level, slope, spread in segments:
        ends = [dated(row, None if times is None else times[row]) for row in (start, end)]
        rows.append([*ends, _figure(level, spread), _figure(slope), _figure(spread)])
    sloped = any(segment.slope is not None for segment in segments)
    return _aligned(row if sloped else row[:3] + row[4:] for row in rows)


def _figure(value: float | None, spread: float | None = None) -> str:
    """Four digits, or as many as it takes to show a difference the size of the spread."""
    if value is None:
        return "-"
    digits = 4
    if value and spread and math.isfinite(spread):
        digits = min(max(math.ceil(math.log10(abs(value)) - math.log10(spread)) + 2, 4), 15)
    return f"{value:.0f}" if 10**digits <= abs(value) < 1e12 else f"{value:.{digits}g}"


def _aligned(rows: Iterable[Sequence[str]]) -> list[str]:
    columns = []
    for cells in zip(*rows, strict=True):
        widths = [_width(cell) for cell in cells]
        widest = max(widths)
        columns.append(
            [cell + " " * (widest - used) for cell, used in zip(cells, widths, strict=True)]
        )
    return [f"  {'  '.join(cells)}".rstrip() for cells in zip(*columns, strict=True)]


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(1 + (unicodedata.east_asian_width(character) in "WF") for character in text)


def _printable(text: str) -> str:
    if text.isprintable():
        return text
    return "".join(" " if unicodedata.category(c) == "Cc" else c for c in text)
