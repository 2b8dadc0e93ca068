from pathlib import Path

import click

from cpdbench.cli import options
from cpdbench.errors import InputError

_TEMPLATE = Path(__file__).with_name("studies") / "study.yaml"


@click.command("init")
@click.argument("file", type=options.PATH, default="study.yaml")
def command(file: Path) -> None:
    """Write a commented study that runs as it is.

    FILE is study.yaml by default, and is never overwritten.

    \b
    Example:
      cpdbench init power.yaml
    """
    if file.is_dir():
        file /= _TEMPLATE.name
    if file.exists():
        raise InputError(f"{file} already exists; name another file")
    file.parent.mkdir(parents=True, exist_ok=True)
    with file.open("xb") as opened:
        opened.write(_TEMPLATE.read_bytes())
    click.echo(f"Wrote {file}. Run it with: cpdbench run {file}")
