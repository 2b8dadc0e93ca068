"""The command line: a file per command, each of which parses, calls and prints.

Commands import what they need inside their bodies, so that `--help` answers at once.
"""

import atexit
import gc
import importlib
import os
import sys
import warnings
from typing import Any

import click

from cpdbench.errors import InputError, RunError
from cpdbench.version import __version__

_MODULES = {
    "init": "init",
    "run": "run",
    "calibrate-thresholds": "calibrate",
    "detect": "detect",
    "report": "report",
    "compare": "compare",
    "replay": "replay",
    "generate": "generate",
    "list": "listing",
}


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        return importlib.import_module(f"{__name__}.{_MODULES[cmd_name]}").command

    def invoke(self, ctx: click.Context) -> Any:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            try:
                return super().invoke(ctx)
            except InputError as error:
                _fail(str(error), 2)
            except BrokenPipeError:  # the reader, such as `head`, has all that it wants
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            except (RunError, OSError) as error:
                _fail(str(error), 1)
            except MemoryError:
                _fail("out of memory; try fewer --jobs or shorter series", 1)
        return None


def _show_warning(message: Warning | str, *where: Any, **named: Any) -> None:
    click.echo(f"warning: {message}", err=True)


def _fail(message: str, status: int) -> None:
    click.echo(f"error: {message}", err=True)
    sys.exit(status)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="cpdbench")
def main() -> None:
    """Compare change-point detectors at equal false-alarm level, and run them on your data.

    \b
    Example:
      cpdbench init study.yaml
      cpdbench run study.yaml
      cpdbench detect sales.csv
    """
    # Libraries and data live to the end; searching them for cycles would take a fifth of a run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
