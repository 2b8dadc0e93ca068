"""`detect` on rows as they arrive: each event is printed as soon as it is known."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from cpdbench.detectors.events import Detection
from cpdbench.detectors.streams import Stream
from cpdbench.errors import InputError, warn
from cpdbench.monitor.printing import counted, dated, show, show_json
from cpdbench.monitor.request import Request
from cpdbench.monitor.setup import Choice, Setup
from cpdbench.series.columns import Column, Sheet
from cpdbench.series.formats import naming
from cpdbench.series.live import LiveTable
from cpdbench.series.numerals import evident_decimal, read_numbers
from cpdbench.series.table import explain_gap

#: A change point further back than this many rows is printed without its time.
_TIMES_KEPT = 200_000


def monitor(request: Request, choice: Choice, chunks: Iterator[bytes]) -> None:
    setup = choice.set_up(None)
    show(*setup.lines(), err=request.as_json)
    with naming(request.source_name):
        table = LiveTable(chunks, request.options)
        watch = _Watch(request, setup, table)
        for sheet in table.sheets():
            watch.take(sheet)
        watch.finish()


@dataclass
class _Watched:
    name: str
    position: int
    stream: Stream
    decimal: str | None


class _Watch:
    def __init__(self, request: Request, setup: Setup, table: LiveTable) -> None:
        self._request, self._setup = request, setup
        head = self._head = table.head
        columns = head.choose(request.columns)
        if len(columns) > 1 and not request.columns:  # a series may begin with gaps
            columns = columns + [column for column in head.unusable if column.kind == "missing"]
        position = {column: at for at, column in enumerate(head.sheet.columns)}
        detector = setup.detector()
        self._watched = [
            _Watched(column.name, position[column], detector.stream(), request.options.decimal)
            for column in columns
        ]
        self._wide = len(columns) > 1
        clock = [] if head.times is None else head.times.column.parts or [head.times.column]
        self._time_positions = [position[column] for column in clock]
        self._times: deque[str] = deque()
        self._rows = self._events = 0
        self._notes: set[str] = set()

    def take(self, sheet: Sheet) -> None:
        while len(self._times) > _TIMES_KEPT:
            self._times.popleft()
        clock = [sheet.columns[at].cells for at in self._time_positions]
        self._times.extend(map(" ".join, zip(*clock, strict=True)))
        self._rows += len(sheet)
        results = [(series, *self._feed(series, sheet)) for series in self._watched]
        self._report([(series.name, found) for series, found, _ in results])
        self._watched = [series for series, _, failure in results if not failure]
        for series, _, failure in results:
            if failure and not self._watched:
                raise InputError(failure)
            if failure:
                warn(f"stopped watching {series.name!r}: {failure}")

    def finish(self) -> None:
        self._report([(series.name, series.stream.finish()) for series in self._watched])
        self._setup.method.check_length(self._rows)
        if not self._request.as_json:
            show(f"end of input: {counted(self._events, 'change')} in {counted(self._rows, 'row')}")

    def _feed(self, series: _Watched, sheet: Sheet) -> tuple[Detection, str | None]:
        """The events up to the first cell that it cannot take, and what is wrong with that."""
        column, options = sheet.columns[series.position], self._request.options
        values, failure = read_numbers(column.cells, self._decimal(series, column)), None
        if not options.skip_gaps and not (present := np.isfinite(values)).all():
            row = int(present.argmin())
            values = values[:row]
            failure = explain_gap(sheet, column, row, options, before=self._rows - len(sheet))
        try:
            return series.stream.update(values), failure
        except InputError as error:
            return Detection(), str(error)

    def _decimal(self, series: _Watched, column: Column) -> str:
        """Once a series has shown its decimal mark, it keeps it."""
        if series.decimal is None and any(mark in "".join(column.cells) for mark in ".,"):
            series.decimal = evident_decimal(column.cells)
            return series.decimal or self._head.decimal(column)
        return series.decimal or "."

    def _report(self, results: list[tuple[str, Detection]]) -> None:
        for note in dict.fromkeys(note for _, found in results for note in found.notes):
            if note not in self._notes:
                self._notes.add(note)
                show(f"note: {note}", err=self._request.as_json)
        events = [self._event(name, *event) for name, found in results for event in found]
        events.sort(key=lambda event: event["alarm"])
        self._events += len(events)
        if events and self._request.as_json:
            show_json(*events)
        elif events:
            show(*map(self._line, events))

    def _event(self, name: str, alarm: int, change_point: int) -> dict[str, Any]:
        event: dict[str, Any] = {"series": name, "change_point": change_point, "alarm": alarm}
        if self._time_positions:
            event |= {"change_time": self._time(change_point), "alarm_time": self._time(alarm)}
        return {**event, "method": self._setup.name}

    def _time(self, row: int) -> str | None:
        back = self._rows - row
        return self._times[-back] if 0 < back <= len(self._times) else None

    def _line(self, event: dict[str, Any]) -> str:
        change = dated(event["change_point"], event.get("change_time"))
        line = f"change at {change}, alarm at {dated(event['alarm'], event.get('alarm_time'))}"
        return f"{event['series']}: {line}" if self._wide else line
