"""`make benchmark`: each topic in a process of its own, on one thread, beside its targets."""

import importlib
import os
import subprocess
import sys
from pathlib import Path

import click

from cpdbench.errors import unknown
from experiments.benchmarks.timing import Figure

FOLDER = Path(__file__).parent
PEERS = ("changepoint", "fast_bocpd", "river", "ruptures", "skchange")
ONE_THREAD = {
    f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA", "RAYON")
} | {"VECLIB_MAXIMUM_THREADS": "1"}


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("topics", nargs=-1, metavar="[TOPIC]...")
@click.option("--here", is_flag=True, hidden=True, help="Measure in this process.")
def main(topics: tuple[str, ...], here: bool) -> None:
    """Measure the named topics, by default all. Exits with 1 if a target is missed.

    \b
    Example:
      python -m experiments.benchmarks bocpd
    """
    files = sorted(FOLDER.glob("[!_]*.py"))
    known = [file.stem for file in files if "\ndef measure(" in file.read_text(encoding="utf-8")]
    for topic in topics:
        if topic not in known:
            raise click.UsageError(unknown("topic", topic, known))
    if here:
        sys.exit(0 if _measure(*topics) else 1)
    failed = [topic for topic in topics or known if not _measure_apart(topic)]
    if failed:
        sys.exit(f"\nMissed a target or did not finish: {', '.join(failed)}")
    click.echo("\nEvery target is met.")


def _measure_apart(topic: str) -> bool:
    """Thread counts are read when a library loads, and one topic's heap would slow the next."""
    command = [sys.executable, "-m", "experiments.benchmarks", "--here", topic]
    return subprocess.run(command, env=os.environ | ONE_THREAD, check=False).returncode == 0


def _measure(topic: str) -> bool:
    click.echo(f"\n{topic}\n{'figure':>10}  {'target':<10}")
    all_met = True
    try:
        for figure in importlib.import_module(f"experiments.benchmarks.{topic}").measure():
            click.echo(_line(figure))
            all_met &= figure.met
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] not in PEERS:
            raise
        click.echo(f"The peer {error.name} is not installed; `make benchmark` installs the peers.")
        return False
    return all_met


def _line(figure: Figure) -> str:
    bounds = ((">=", figure.at_least), ("<=", figure.at_most))
    target = ", ".join(f"{sign} {bound:g}" for sign, bound in bounds if bound is not None)
    verdict = ("met" if figure.met else "MISSED") if target else ""
    value = f"{figure.value:,.0f}" if figure.value >= 1000 else f"{figure.value:.3g}"
    detail = f" ({figure.detail})" if figure.detail else ""
    return f"{value:>10}  {target:<10}{verdict:<8}{figure.name}{detail}"


if __name__ == "__main__":
    main()
