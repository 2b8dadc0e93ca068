"""Files that say where series change: change points, and intervals of faults."""

import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

import numpy as np

from cpdbench.errors import InputError
from cpdbench.series.columns import kind_of
from cpdbench.series.dates import read_date
from cpdbench.series.delimited import split_lines
from cpdbench.series.formats import binary_format, is_json, parse_json, read_bytes, read_sheet
from cpdbench.series.options import BLANKS, ReadOptions
from cpdbench.series.text import decode
from cpdbench.series.times import Times

#: Series, then annotator, then the marks: places, or pairs of them. The series "" is any series.
Marks = dict[str, dict[str, list[Any]]]

_ROLES = {
    "series": "series|dataset|file|name|ряд",
    "annotator": "annotator|annotator.?id|user|rater|labell?er|эксперт",
    "point": "change.?points?|changes?|change.at|cps?|index|indices|position|location|row|индекс",
    "date": "date|time|timestamp|year|дата",
    "start": "start|from|begin|начало",
    "end": "end|to|stop|until|конец",
}


def read_marks(path: Path, series: Collection[str], *, intervals: bool) -> Marks:
    """`series` are the names that tell a key or column for a series from one for an annotator."""
    raw = read_bytes(path)
    if binary_format(raw):
        sheet = read_sheet(raw, ReadOptions())
        rows = [[column.text(row) for column in sheet.columns] for row in range(len(sheet))]
        names = [] if sheet.unnamed else [column.name for column in sheet.columns]
        return _from_rows(names, rows, series, intervals)
    text = decode(raw)
    if is_json(text):
        return from_data(parse_json(text), series, intervals=intervals)
    lines = [line for line in text.splitlines() if line.strip() and not line.startswith("#")]
    delimiter = next((mark for mark in "\t;," if lines and mark in lines[0]), None)
    if delimiter is None:
        named = lines and _role(lines[0].strip())
        delimiter = "," if named or any("," in line for line in lines) else BLANKS
    rows = [row.cells for row in split_lines(lines, delimiter) if any(row.cells)]
    has_header = rows and all(kind_of(cell) in ("text", "missing") for cell in rows[0])
    return _from_rows(rows.pop(0) if has_header else [], rows, series, intervals)


def from_data(content: Any, series: Collection[str], *, intervals: bool) -> Marks:
    """From lists and mappings, as JSON and YAML give them."""
    if isinstance(content, dict):
        if "change_points" in content:
            return from_data(content["change_points"], series, intervals=intervals)
        nested = any(isinstance(part, dict) for part in content.values())
        if nested or any(str(key) in series for key in content):
            return {str(key): _by_annotator(part, intervals) for key, part in content.items()}
    elif isinstance(content, list | tuple) and content and all(type(r) is dict for r in content):
        names = list(content[0])
        rows = [[str(record.get(name, "")) for name in names] for record in content]
        return _from_rows(names, rows, series, intervals)
    return {"": _by_annotator(content, intervals)}


def _by_annotator(content: Any, intervals: bool) -> dict[str, list[Any]]:
    if not isinstance(content, dict):
        listed = isinstance(content, list | tuple) and content
        nested = listed and isinstance(content[0], list | tuple)
        content = dict(enumerate(content)) if nested and not intervals else {"": content}
    for marks in content.values():
        if not isinstance(marks, list | tuple):
            raise InputError(f"expected a list of places in the series, not {marks!r:.60}")
    return {str(annotator): list(marks) for annotator, marks in content.items()}


def _role(name: str) -> str | None:
    return next((role for role, like in _ROLES.items() if re.fullmatch(like, name, re.I)), None)


def _from_rows(
    names: list[str], rows: list[list[str]], series: Collection[str], intervals: bool
) -> Marks:
    if names[:1] == [""]:  # a saved index
        names, rows = names[1:], [cells[1:] for cells in rows]
    roles = [_role(name) for name in names]
    if intervals and not {"start", "end"} <= set(roles) and len(names) in (2, 3):
        roles = [*["series"] * (len(names) - 2), "start", "end"]
    place = next((role for role in ("point", "date", "start") if role in roles), None)
    if names and place is None and not intervals:
        if {"series", "annotator"} & set(roles):
            roles[-1], place = "point", "point"
        else:
            columns = {
                name: [cells[at] for cells in rows if cells[at : at + 1] not in ([], [""])]
                for at, name in enumerate(names)
            }
            return from_data(columns, series, intervals=False)
    marks: Marks = {}
    for cells in rows:
        record = dict(zip(roles, cells, strict=False)) if names else _unnamed(cells, series)
        own = marks.setdefault(record.get("series", ""), {})
        found = own.setdefault(record.get("annotator", ""), [])
        if not names:
            if not intervals and len(rows) > 1 and len(record[None]) == len(cells) > 1:
                raise InputError("name the columns in a first line, such as annotator,change_point")
            found += [record[None]] if intervals else record[None]
        elif intervals:
            found.append([record.get("start", ""), record.get("end", "")])
        elif cell := record.get(place, ""):
            found += [cell] if kind_of(cell) == "date" else re.findall(r"[^\s;,\[\]]+", cell)
    return marks or {"": {"": []}}


def _unnamed(cells: list[str], series: Collection[str]) -> dict[str | None, Any]:
    """Without a header, text names a series or an annotator; the rest, under None, are places."""
    record: dict[str | None, Any] = {None: []}
    for cell in filter(None, cells):
        if kind_of(cell) == "text":
            record["series" if cell in series else "annotator"] = cell
        else:
            record[None].append(cell)
    return record


def locate(mark: Any, length: int, times: Times | None) -> int:
    """A whole number within the series is an index. Anything else must be one of its times."""
    text = str(mark).strip()
    if re.fullmatch(r"\d+(\.0*)?", text) and float(text) <= length:
        return int(float(text))
    if times is not None and text in times:
        return times.index(text)
    if times is not None and times.dated and times.instants is not None:
        orders = [True] if "." in text[:3] else [True, False]
        readings = {moment.seconds for order in orders if (moment := read_date(text, order))}
        within = [at for at in readings if times.instants.min() <= at <= times.instants.max()]
        if len(within) > 1:
            raise InputError(f"{text} may have the day or the month first; write it as YYYY-MM-DD")
        if within:
            return int(np.argmax(times.instants >= within[0]))
    span = "" if times is None else f", or a time from {times[0]} to {times[-1]}"
    raise InputError(f"{text!r:.40} is not an index from 0 to {length}{span}")
