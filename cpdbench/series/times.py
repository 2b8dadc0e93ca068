"""A column of times: labels to print beside indices, and instants to check the order by."""

import math
import re
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.series.columns import Column
from cpdbench.series.dates import read_date

_ISO = re.compile(r"\d{4}-\d\d(-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?)?)?")
_DATE_NAME = re.compile(r"date|datum|дата|fecha|^timestamp$", re.IGNORECASE)
_EPOCH = np.datetime64(0, "us")
_DAY = 86_400
_SPREADSHEET_DAYS_AT_EPOCH = 25_569


class Times(Sequence[str]):
    """Labels, each made when it is asked for.

    `instants` is None for labels with no order; otherwise it has NaN for each unreadable one,
    and counts seconds from 1970 if the times are `dated`.
    """

    def __init__(
        self,
        column: Column,
        label: Callable[[int], str],
        instants: Floats | None = None,
        dated: bool = False,
    ) -> None:
        self.column = column
        self.instants = instants
        self.dated = dated
        self._label = label

    def __len__(self) -> int:
        return len(self.column.cells)

    def __getitem__(self, row: Any) -> Any:
        rows = range(len(self))[row]
        return [self._label(at) for at in rows] if isinstance(rows, range) else self._label(rows)

    def reordered(self, rows: Indices) -> "Times":
        instants = None if self.instants is None else self.instants[rows]
        return Times(self.column, lambda at: self[rows[at]], instants, self.dated)

    def falls(self) -> bool:
        return self.instants is not None and bool((np.diff(self.instants) < 0).any())

    def slots(self) -> Indices | None:
        """Each row's place on a regular grid, if the times keep to one but leave some out."""
        if self.instants is None or len(self) < 10:
            return None
        steps = np.diff(self.instants)
        usual = np.median(steps)
        if not usual > 0 or not steps.min() > usual / 2 or steps.max() < 1.5 * usual:
            return None
        # Months differ in length; working days, with two of seven left out, are not a grid.
        if np.mean(np.abs(steps / usual - 1) < 0.15) < 0.85:
            return None
        return np.concatenate([[0], np.rint(steps / usual).cumsum()]).astype(np.int64)


def written_times(column: Column, date_order: str | None) -> Times:
    """From a column of dates. Labels are ISO dates, unless day and month cannot be told apart."""
    cells = column.cells
    if not column.is_text:
        return _counted_times(column, _seconds(cells))
    if _ISO.fullmatch(cells[0]) and len(set(map(len, cells))) == 1:
        try:
            return Times(column, column.text, _seconds(cells), True)
        except ValueError:
            pass
    day_first, instants, certain = _read_dates(cells, date_order)
    if np.isnan(instants).mean() > 0.5:  # times of day, which begin again each midnight
        return Times(column, column.text)

    def label(row: int) -> str:
        moment = read_date(cells[row], day_first)
        return moment.label if moment and certain and not _ISO.match(cells[row]) else cells[row]

    return Times(column, label, instants, True)


def _read_dates(cells: list[str], date_order: str | None) -> tuple[bool, Floats, bool]:
    """Whether the day comes first, the instants, and whether the other order is ruled out."""
    middle = cells[len(cells) // 2]
    if date_order or not re.match(r"\D*\d\d?[-/. ]\d\d?[-/. ]\d\d", middle):
        return date_order != "mdy", _instants(cells, date_order != "mdy"), True
    readings = {day_first: _instants(cells, day_first) for day_first in (True, False)}
    oddness = {day_first: _oddness(instants) for day_first, instants in readings.items()}
    if oddness[True][:2] == oddness[False][:2] and "." in middle[:3]:
        return True, readings[True], True
    day_first = oddness[True] <= oddness[False]
    # The first of each month can be read as twelve days in January, but only within one year.
    by_steps = bool(np.ptp(readings[day_first]) > 365 * _DAY)
    return day_first, readings[day_first], by_steps or oddness[True][:2] != oddness[False][:2]


def _oddness(instants: Floats) -> tuple[int, int, float]:
    """Unreadable dates, steps against the direction of the rest, and the longest step."""
    steps = np.diff(instants)
    reversals = min(int(np.sum(steps < 0)), int(np.sum(steps > 0)))
    return int(np.isnan(instants).sum()), reversals, float(np.fmax.reduce(abs(steps), initial=0))


def _instants(cells: list[str], day_first: bool) -> Floats:
    """Days and times of day both recur, so each is read once."""

    @cache
    def seconds(text: str) -> float:
        moment = read_date(text, day_first)
        return moment.seconds if moment else math.nan

    def whole(cell: str) -> float:
        if (cut := cell.find(":") - 2) < 0:
            return seconds(cell)
        total = seconds(cell[:cut].rstrip("T")) + seconds(f"1970-01-01 {cell[cut:]}")
        return seconds(cell) if math.isnan(total) else total

    return np.array([whole(cell) for cell in cells])


def numbered_times(column: Column, values: Floats, date_order: str | None) -> Times:
    """From years, counts, Unix times, a spreadsheet's day numbers, or dates such as 20240131."""
    low, high = np.fmin.reduce(values), np.fmax.reduce(values)
    ends = (column.text(0), column.text(-1))
    if all(re.fullmatch(r"\d{8}|\d{14}|\d\d\.\d{4}", end) and read_date(end, True) for end in ends):
        cells = [column.text(row) for row in range(len(values))]
        times = written_times(Column(column.name, cells, [column]), date_order)
        if times.instants is not None and not np.isnan(times.instants).any():
            return times
    seconds = None
    if 10_000 < low <= high < 80_000 and _are_day_numbers(column.name, values):
        seconds = np.round((values - _SPREADSHEET_DAYS_AT_EPOCH) * _DAY)
    elif per_second := unix_unit(low, high):
        seconds = values / per_second
    if seconds is None:
        return Times(column, column.text, values)
    return _counted_times(column, seconds)


def _counted_times(column: Column, seconds: Floats) -> Times:
    """Labelled to the day, the second or the microsecond, whichever loses nothing."""
    known = seconds[np.isfinite(seconds)]
    width = 26 if (known % 1).any() else 19 if (known % _DAY).any() else 10

    def label(row: int) -> str:
        if not math.isfinite(seconds[row]):
            return ""
        return str(np.datetime64(round(seconds[row] * 1e6), "us"))[:width].replace("T", " ")

    return Times(column, label, seconds, dated=True)


def _are_day_numbers(name: str, values: Floats) -> bool:
    """By the column's name, or by endless fractions that come to whole minutes of a day."""
    minutes = values * 1440
    by_fractions = (values != values.round(6)).any() and np.allclose(
        minutes, minutes.round(), 0, 1e-3
    )
    return bool(_DATE_NAME.search(name) or by_fractions)


def unix_unit(low: float, high: float) -> float | None:
    """The ticks in a second, if such numbers are Unix times between 1995 and 2065."""
    return next(
        (unit for unit in (1, 1e3, 1e6, 1e9) if 8e8 < low / unit <= high / unit < 3e9), None
    )


def _seconds(dates: Any) -> Floats:
    return (np.asarray(dates, dtype="datetime64[us]") - _EPOCH) / np.timedelta64(1, "s")
