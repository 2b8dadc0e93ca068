"""`cpdbench report`: draw a finished study again."""

from pathlib import Path

import click


@click.command("report")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
def command(folder: Path) -> None:
    """Redraw a study's tables, plots and report.html, without simulating.

    DIR is the folder that `cpdbench run` wrote.

    \b
    Example:
      cpdbench report results/power
    """
    from cpdbench.study import redraw

    click.echo(redraw(folder))
