"""Which columns tell the time or number the rows, and so are not series."""

import re
from collections.abc import Callable

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.series.columns import Column, Sheet
from cpdbench.series.dates import is_clock
from cpdbench.series.options import ReadOptions
from cpdbench.series.times import Times, numbered_times, unix_unit, written_times

# A column with one of these names is a time whatever it holds.
_CALENDAR = re.compile(r"date|datetime|timestamp|year|дата|год|datum|jahr|fecha|année", re.I)
# With one of these words it is a time if it never falls: "time" may as well be a latency.
_TIME_WORD = re.compile(
    r"(?:^|[\W_])(?:date|time|timestamp|year|month|week|day|hour|minute|sec|seconds?|epoch|"
    r"period|step|дата|время|год|месяц|неделя|день|час|zeit)(?:$|[\W_])|^ts?$",
    re.I,
)
_INDEX = re.compile(r"unnamed: \d+(\.\d+)?|index|idx|id|row|no\.?|#|№( п/п)?|\.\.\.1", re.I)
_DATE_PARTS: dict[tuple[str, ...], str] = {
    ("year", "month", "day", "hour", "minute"): "{}-{:0>2}-{:0>2} {:0>2}:{:0>2}",
    ("year", "month", "day", "hour"): "{}-{:0>2}-{:0>2} {:0>2}:00",
    ("year", "month", "day"): "{}-{:0>2}-{:0>2}",
    ("year", "month"): "{}-{:0>2}",
    ("year", "quarter"): "{}-Q{}",
    ("year", "week"): "{}-W{:0>2}",
}
_ENGLISH = {"год": "year", "квартал": "quarter", "месяц": "month", "день": "day", "час": "hour"}
#: Times and row numbers stand among a file's first or last few columns.
_EDGE = 6

Numbers = Callable[[Column], Floats]


def find_times(
    sheet: Sheet, options: ReadOptions, numbers: Numbers
) -> tuple[Times | None, set[Column]]:
    """The times, if the file has any, and all the columns that are not series."""
    edge = list(dict.fromkeys(sheet.columns[:_EDGE] + sheet.columns[-_EDGE:]))
    numeric = [column for column in edge if column.kind == "number"]
    spent = {column for column in numeric if _is_saved_index(column, sheet, numbers(column))}
    chosen: Column | None = None
    if options.time_column is None:
        chosen, parts = _date_column(edge)
        rest = [column for column in numeric if column not in spent | parts]
        axes = [column for column in rest if _is_axis(column, sheet, numbers(column))]
        if axes == rest and rest and _may_be_the_series(rest[-1], sheet):
            axes.pop()
        if chosen is None:
            axes.sort(key=lambda c: (not _TIME_WORD.search(c.name), c.text(0) in ("0", "1")))
            chosen = axes[0] if axes else _label_column(sheet)
        spent |= parts | {c for c in axes if _CALENDAR.fullmatch(c.name) or _is_count(numbers(c))}
    elif options.time_column.lower() != "none":
        chosen = sheet.column(options.time_column)
    if chosen is None:
        return None, spent
    return _times(chosen, options, numbers), spent | {chosen}


def _times(column: Column, options: ReadOptions, numbers: Numbers) -> Times | None:
    if column.kind == "date":
        return written_times(column, options.date_order)
    if column.kind != "number":
        return Times(column, column.text)
    values = numbers(column)
    if np.array_equal(values, np.arange(len(values))):
        return None  # they would only repeat the indices
    return numbered_times(column, values, options.date_order)


def _date_column(columns: list[Column]) -> tuple[Column | None, set[Column]]:
    """The dates, joined from several columns if need be, and the columns of their parts."""
    by_name = {_ENGLISH.get(name := c.name.casefold(), name): c for c in columns}
    names = next((names for names in _DATE_PARTS if set(names) <= set(by_name)), ())
    parts = [by_name[name] for name in names]
    dated = [column for column in columns if column.kind == "date"]
    clocks = [column for column in dated if is_clock(column.text(0))]
    # A column such as "exported on" holds one date throughout, and tells no time.
    days = sorted((c for c in dated if c not in clocks), key=lambda c: c.text(0) == c.text(-1))
    if days and clocks and days[0].is_text and ":" not in days[0].text(0):
        return _joined([days[0], clocks[0]], "{} {}"), set(parts)
    if days or not parts:
        return next(iter(days + clocks), None), set(parts)
    return _joined(parts, _DATE_PARTS[names]), set(parts)


def _joined(parts: list[Column], pattern: str) -> Column:
    rows = range(len(parts[0].cells))
    cells = [pattern.format(*(part.text(row) for part in parts)) for row in rows]
    cells = [cell.replace("-QQ", "-Q").replace("-WW", "-W") for cell in cells]
    return Column(" ".join(part.name for part in parts), cells, parts)


def _is_saved_index(column: Column, sheet: Sheet, values: Floats) -> bool:
    """Row numbers that were saved with the table, in any order, as filtering leaves them."""
    blank_in_header = column in sheet.unnamed and len(sheet.unnamed) < len(sheet.columns)
    if not (blank_in_header or _INDEX.fullmatch(column.name)):
        return False
    if not any(other.kind == "number" for other in sheet.columns if other is not column):
        return False
    if not np.isfinite(values).all() or _looks_like_times(values) or (values % 1).any():
        return False
    return len(np.unique(values)) == len(values) or (blank_in_header and values[0] == 0)


def _is_axis(column: Column, sheet: Sheet, values: Floats) -> bool:
    if _CALENDAR.fullmatch(column.name):
        return True
    if not np.isfinite(values).all() or values[0] == values[-1]:
        return False
    steps = np.diff(values / 4)  # which cannot overflow
    if _is_count(values):
        return bool(steps[0] > 0 or column is sheet.columns[0] or _TIME_WORD.search(column.name))
    if _TIME_WORD.search(column.name) and max(np.mean(steps >= 0), np.mean(steps <= 0)) > 0.9:
        return True
    first_and_unnamed = column is sheet.columns[0] and column in sheet.unnamed
    if not first_and_unnamed or len(steps) < 3 or np.mean(steps > 0) < 0.9:
        return False
    regular = np.mean(np.abs(steps - np.median(steps)) <= 0.02 * np.median(steps)) > 0.7
    return bool(regular or _looks_like_times(values))


def _is_count(values: Floats) -> bool:
    if len(values) < 4 or not np.isfinite(values).all():
        return False
    steps = np.diff(values / 4)
    return bool(np.ptp(steps) <= 1e-6 * abs(steps[0]))


def _may_be_the_series(axis: Column, sheet: Sheet) -> bool:
    """The only column of numbers may rise steadily, unless it heads one that is empty or spoilt."""
    spoilt = any(c.kind in ("text", "missing") for c in sheet.columns if c not in sheet.unnamed)
    return not _CALENDAR.fullmatch(axis.name) and not (spoilt and axis is sheet.columns[0])


def _looks_like_times(values: Floats) -> bool:
    low, high = values.min(), values.max()
    return bool(1000 <= low <= high <= 2200 or unix_unit(low, high))


def _label_column(sheet: Sheet) -> Column | None:
    """A first column of text that differs in every row, such as batch names."""
    first = sheet.columns[0]
    return first if first.kind == "text" and len(set(first.cells)) == len(sheet) else None
