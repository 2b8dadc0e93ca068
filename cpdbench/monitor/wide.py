"""`detect` on a file with a column for each series: one table of events."""

from collections import defaultdict

from tqdm import tqdm

from cpdbench.detectors.events import Detection
from cpdbench.errors import InputError, warn
from cpdbench.monitor.events import records, save_events, tabulate_events
from cpdbench.monitor.grid import TimeGrid
from cpdbench.monitor.many import detect_each
from cpdbench.monitor.printing import counted, event_lines, show, show_json
from cpdbench.monitor.request import Request
from cpdbench.monitor.setup import Choice
from cpdbench.series.columns import Column, list_names
from cpdbench.series.formats import naming
from cpdbench.series.table import Table

#: Beyond this many bad columns, the rest are only named.
_MOST_EXPLAINED = 20


def detect_many(request: Request, choice: Choice, table: Table, columns: list[Column]) -> None:
    with naming(request.source_name):
        grid = TimeGrid.of(table, choice.method, request.options)
    setup = choice.set_up(len(table))
    series, failed = {}, {}
    for column in columns + ([] if request.columns else table.unusable):
        try:
            series[column.name] = table.values(column)
        except InputError as error:
            failed[column.name] = str(error)
    total = len(series) + len(failed)

    found: dict[str, Detection] = {}
    warned = defaultdict(list)
    outcomes = detect_each(setup, grid, list(series.values()), request.jobs)
    progress = tqdm(outcomes, total=len(series), unit=" series", disable=None, leave=False, delay=1)
    for name, outcome in zip(series, progress, strict=True):
        if outcome.failure is None:
            found[name] = outcome.found
        else:
            failed[name] = outcome.failure
        for message in dict.fromkeys(outcome.warnings):
            warned[message].append(name)
    if not found:
        name, reason = next(iter(failed.items()))
        raise InputError(f"{request.source_name}: no column can be used; {name!r}: {reason}")
    _report_problems(failed, warned)

    events = tabulate_events(found, table.times)
    if request.out is not None:
        save_events(events, request.out)
    if request.as_json:
        notes = {name: detection.notes for name, detection in found.items() if detection.notes}
        about = {"series": list(found), "failed": failed, "length": len(table), **setup.facts()}
        show_json({"events": records(events), **about, "notes": notes})
        return
    hint = "" if request.columns else " (--column picks one, and describes its segments)"
    show(f"{request.source_name}: {total:,} columns of {counted(len(table), 'value')}{hint}")
    count, changed = len(events["alarm"]), sum(map(bool, found.values()))
    verdict = f"{counted(count, 'change')} in {changed:,} of {len(found):,} series"
    verdict += f"; {counted(len(failed), 'column')} left out" if failed else ""
    show(*setup.lines(), "")
    if request.out is not None:
        show(f"{verdict}. The events are in {request.out}")
    elif count:
        show(f"{verdict}:", *event_lines(events, named=True, online=setup.method.online))
    else:
        show(f"{verdict}.")


def _report_problems(failed: dict[str, str], warned: dict[str, list[str]]) -> None:
    for message, names in list(warned.items())[:_MOST_EXPLAINED]:
        warn(f"{list_names(names)}: {message}")
    for name, reason in list(failed.items())[:_MOST_EXPLAINED]:
        warn(f"left out {name!r}: {reason}")
    if rest := list(failed)[_MOST_EXPLAINED:]:
        warn(f"also left out {list_names(rest, 50)}; --json gives every reason")
