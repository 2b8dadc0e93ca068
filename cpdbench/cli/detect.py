"""`cpdbench detect`: find the changes in a user's own series."""

from pathlib import Path
from typing import Any

import click

from cpdbench.errors import InputError

_PATH = click.Path(path_type=Path, readable=False)


@click.command("detect")
@click.argument("file", type=_PATH)
@click.option("--method", metavar="M", help="Default: auto; on standard input, bocpd (general).")
@click.option(
    "--set",
    "settings",
    multiple=True,
    metavar="KEY=VALUE",
    help="A parameter, threshold, alpha, arl or filter, in YAML. May be repeated.",
)
@click.option(
    "--column",
    "columns",
    multiple=True,
    metavar="C",
    help="A series, by name or 0-based position. Default: every column of numbers.",
)
@click.option("--json", "as_json", is_flag=True, help="One object; on a stream, one a line.")
@click.option("--plot", type=_PATH, metavar="FILE", help="Draw the result (.png, .pdf or .svg).")
@click.option("--out", type=_PATH, metavar="FILE", help="Save the events (.csv or .parquet).")
@click.option("--jobs", type=click.IntRange(1), metavar="N", help="Workers for many series.")
@click.option("--skip-gaps", is_flag=True, help="Pass over cells that hold no finite number.")
@click.option("--time-column", metavar="C", help="The column of dates or labels, or none.")
@click.option(
    "--order",
    type=click.Choice(["time", "file"]),
    help="Sort the rows by time, or take them as they are.",
)
@click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="How to read 01/02/2024.")
@click.option("--decimal", type=click.Choice([".", ","]), help="The decimal mark.")
@click.option("--delimiter", metavar="D", help="A character, or tab, space or none.")
@click.option(
    "--header",
    type=click.IntRange(0),
    metavar="LINE",
    help="The line of names, counted from 1; 0 for none.",
)
@click.option("--encoding", metavar="E", help="The text's encoding, such as cp1250.")
@click.option("--sheet", metavar="S", help="The sheet of a workbook.")
def command(
    file: Path,
    method: str | None,
    settings: tuple[str, ...],
    columns: tuple[str, ...],
    as_json: bool,
    plot: Path | None,
    out: Path | None,
    jobs: int | None,
    **reading: Any,
) -> None:
    """Find the changes in a file's series, or watch a stream.

    FILE is CSV or other text, Parquet, NumPy, Excel or JSON; - is standard input. Its layout is
    inferred, and the options from --time-column on settle what is ambiguous. Indices are 0-based.

    \b
    Example:
      cpdbench detect sales.csv
      cpdbench detect flow.xlsx --method pelt --set alpha=0.01 --plot flow.png
      cpdbench detect hosts.parquet --method cusum --set threshold=12 \\
          --set filter=seasonal --set filter.period=48 --out events.csv
      tail -f latency.log | cpdbench detect -
    """
    from cpdbench.monitor.dispatch import detect
    from cpdbench.monitor.request import STANDARD_INPUT, ReadFlags, Request
    from cpdbench.monitor.setup import Choice

    try:
        options = ReadFlags.parse(reading)
    except InputError as error:
        raise InputError(f"--{error}") from None
    choice = Choice.parse(method, settings, live=file == STANDARD_INPUT)
    detect(Request(file, options, columns, as_json, out, plot, jobs), choice)
