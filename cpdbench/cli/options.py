"""Options that several commands share."""

from pathlib import Path

import click

from cpdbench import limits

PATH = click.Path(path_type=Path)

out_folder = click.option(
    "--out", type=PATH, metavar="DIR", help="The results folder.  [default: results/NAME]"
)
jobs = click.option(
    "--jobs", "-j", type=int, metavar="N", help="Local workers.  [default: one a core]"
)
runs = click.option(
    "--runs",
    type=click.IntRange(1, limits.RUNS),
    metavar="N",
    help="Realisations per scenario, in place of the config's.",
)
seed = click.option(
    "--seed", type=click.IntRange(min=0), metavar="N", help="In place of the config's seed."
)
scheduler = click.option(
    "--scheduler", metavar="ADDRESS", help="Run on the Dask cluster that has this scheduler."
)
