"""The table of events, and the files that it is saved as."""

import csv
import io
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from cpdbench.detectors.events import Detection
from cpdbench.errors import InputError, unknown
from cpdbench.names import csv_text

#: Lists of one length: `series`, `change_point`, `alarm` and, with times, a `_time` for the two.
Events = dict[str, list[Any]]

_FORMATS = ("csv", "parquet")


def tabulate_events(found: Mapping[str, Detection], times: Sequence[str] | None) -> Events:
    events: Events = {
        "series": [name for name, detection in found.items() for _ in detection.alarms],
        "change_point": [at for detection in found.values() for at in detection.change_points],
        "alarm": [at for detection in found.values() for at in detection.alarms],
    }
    if times is not None:
        # An online method may put a change point just after the last value.
        rows = {*events["change_point"], *events["alarm"]}
        labels = {row: times[row] for row in rows if row < len(times)}
        events["change_time"] = [labels.get(row) for row in events["change_point"]]
        events["alarm_time"] = [labels.get(row) for row in events["alarm"]]
    return events


def records(events: Events) -> list[dict[str, Any]]:
    return [dict(zip(events, row, strict=True)) for row in zip(*events.values(), strict=True)]


def events_format(path: Path) -> str:
    suffix = path.suffix.lower().removeprefix(".")
    if suffix not in _FORMATS:
        raise InputError(f"{path}: {unknown('suffix for a table of events', suffix, _FORMATS)}")
    return suffix


def save_events(events: Events, path: Path) -> None:
    content = _as_csv(events) if events_format(path) == "csv" else _as_parquet(events)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"cannot write the events to {path}: {error.strerror}") from None


def _as_csv(events: Events) -> bytes:
    text = _delimited({key: list(map(csv_text, cells)) for key, cells in events.items()})
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")  # Excel needs the mark


def _as_parquet(events: Events) -> bytes:
    """By way of text, since making an Arrow table from lists would import pandas."""
    import pyarrow.csv
    import pyarrow.parquet

    types = {key: "int64" if key in ("change_point", "alarm") else "string" for key in events}
    table = pyarrow.csv.read_csv(
        io.BytesIO(_delimited(events).encode()),
        parse_options=pyarrow.csv.ParseOptions(newlines_in_values=True),
        convert_options=pyarrow.csv.ConvertOptions(
            column_types=types, null_values=[""], strings_can_be_null=True
        ),
    )
    content = io.BytesIO()
    pyarrow.parquet.write_table(table, content)
    return content.getvalue()


def _delimited(events: Events) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([events, *zip(*events.values(), strict=True)])
    return text.getvalue()
