"""Which of its three ways `detect` takes."""

import io
import sys
from itertools import chain
from typing import cast

from cpdbench.errors import InputError
from cpdbench.monitor.live import monitor
from cpdbench.monitor.printing import show
from cpdbench.monitor.request import STANDARD_INPUT, Request
from cpdbench.monitor.setup import Choice
from cpdbench.monitor.single import detect_one
from cpdbench.monitor.wide import detect_many
from cpdbench.series.columns import list_names
from cpdbench.series.formats import binary_format, is_json, naming, read_sheet
from cpdbench.series.live import arriving_bytes
from cpdbench.series.table import Table, read_table


def detect(request: Request, choice: Choice) -> None:
    request.check_outputs()
    if request.source != STANDARD_INPUT:
        return _detect_whole(request, choice, read_table(request.source, request.options))
    chunks = arriving_bytes(cast(io.BufferedIOBase, sys.stdin.buffer))
    if not (needs_all := _needs_all_rows(request, choice)):
        first = next(chunks, b"")
        chunks = chain([first], chunks)
        if not (binary_format(first) or is_json(first[:200].decode(errors="replace"))):
            return monitor(request, choice, chunks)
        needs_all = "this is not a stream of rows"
    show(f"{needs_all}, so it waits for the end of the input", err=True)
    with naming(request.source_name):
        table = Table(read_sheet(b"".join(chunks), request.options), request.options)
    return _detect_whole(request, choice, table)


def _needs_all_rows(request: Request, choice: Choice) -> str | None:
    if not choice.method.online:
        return f"{choice.entry['method']} is an offline method"
    flags = {
        "--plot": request.plot,
        "--out": request.out,
        "--order": request.options.order == "time",
    }
    return next((f"{flag} needs every row" for flag, given in flags.items() if given), None)


def _detect_whole(request: Request, choice: Choice, table: Table) -> None:
    with naming(request.source_name):
        columns = table.choose(request.columns)
        if len(columns) > 1 and request.plot is not None:
            raise InputError(
                f"--plot draws one series, and there are {len(columns):,} "
                f"({list_names([column.name for column in columns])}); choose one with --column"
            )
    if len(columns) == 1:
        detect_one(request, choice, table, columns[0])
    else:
        detect_many(request, choice, table, columns)
