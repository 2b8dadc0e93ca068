"""`cpdbench compare`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from cpdbench.errors import InputError, warn

if TYPE_CHECKING:
    from cpdbench.level import Level

_LEVEL_HELP = "Which of {}'s levels to take: alpha=0.05, arl=500 or threshold=4."


@click.command("compare")
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.argument("a")
@click.argument("b")
@click.option("--metric", "metrics", multiple=True, help="Only this metric; may be repeated.")
@click.option("--scenario", "scenarios", multiple=True, help="Only this scenario; may be repeated.")
@click.option("--level-a", metavar="KEY=VALUE", help=_LEVEL_HELP.format("A"))
@click.option("--level-b", metavar="KEY=VALUE", help=_LEVEL_HELP.format("B"))
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(
    folder: Path,
    a: str,
    b: str,
    metrics: tuple[str, ...],
    scenarios: tuple[str, ...],
    level_a: str | None,
    level_b: str | None,
    as_json: bool,
) -> None:
    """Say where detector A beats detector B, in a finished study.

    Both saw the same series, so the differences are paired. The intervals hold all together with
    95% confidence: the fewer rows you ask for, the narrower they are.

    \b
    Example:
      cpdbench compare results/study cusum ewma --metric delay
    """
    from cpdbench.comparison.differences import compare
    from cpdbench.comparison.output import as_json_text, as_table
    from cpdbench.comparison.pairing import Side

    sides = Side(a, _parse_level(level_a, "--level-a")), Side(b, _parse_level(level_b, "--level-b"))
    comparison = compare(folder, *sides, metrics, scenarios)
    click.echo((as_json_text if as_json else as_table)(comparison, a, b))
    for message in comparison.warnings:
        warn(message)


def _parse_level(text: str | None, option: str) -> "Level | None":
    from cpdbench.level import Level

    if text is None:
        return None
    key, equals, value = text.partition("=")
    if not equals:
        raise InputError(f"expected alpha=0.05, arl=500 or threshold=4, not {text!r}", option)
    try:
        return Level.parse({key.strip(): value})
    except InputError as error:
        raise InputError(error.reason, option) from None
