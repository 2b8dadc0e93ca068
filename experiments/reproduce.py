"""`make reproduce-tables`: run each paper's studies, and compare them with its printed figures."""

import importlib
import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click
import pandas as pd

import cpdbench
from cpdbench.errors import InputError, RunError, unknown
from experiments.comparison import FAILURES, compare
from experiments.published import Published, read_published
from experiments.summaries import store_rows, with_thresholds
from experiments.verdicts import describe, tally, write_comparison

EXPERIMENTS = Path(__file__).parent


@click.command(context_settings={"help_option_names": ["-h", "--help"]})
@click.argument("folders", nargs=-1, metavar="[FOLDER]...")
@click.option("--jobs", type=click.IntRange(1), help="Workers; by default one a core.")
@click.option("--only", metavar="NAME", help="Run and compare just this study.")
@click.option(
    "--out",
    type=click.Path(file_okay=False, path_type=Path),
    default=EXPERIMENTS.parent / "results",
    help="Where each folder's results go; by default results/.",
)
def main(folders: tuple[str, ...], jobs: int | None, only: str | None, out: Path) -> None:
    """Run the named folders of experiments/, by default all that hold a published.csv.

    \b
    Example:
      python -m experiments.reproduce tatyanenko_2024 --jobs 2
    """
    try:
        chosen = {folder: _figures(folder, only) for folder in _choose(folders, only)}
    except InputError as error:
        click.echo(f"error: {error}", err=True)
        sys.exit(2)
    if jobs:  # joblib's count of cores, so that scripts keep to it as well
        os.environ["LOKY_MAX_CPU_COUNT"] = str(jobs)
    with _timed("total"):
        failed = [
            folder.name
            for folder, figures in chosen.items()
            if not _reproduce(folder, figures, out / folder.name, jobs, only)
        ]
    if failed:
        sys.exit(f"FAILED: {', '.join(failed)}")


def _choose(names: tuple[str, ...], only: str | None) -> list[Path]:
    known = {
        folder.name: folder
        for folder in sorted(EXPERIMENTS.iterdir())
        if folder.name != "benchmarks" and (_studies(folder) or (folder / "published.csv").exists())
    }
    papers = [name for name, folder in known.items() if (folder / "published.csv").exists()]
    wanted = [Path(name).name for name in names] or papers
    for name in wanted:
        if name not in known:
            raise InputError(unknown("folder", name, known))
    folders = [known[name] for name in wanted]
    if only is None:
        return folders
    if holding := [folder for folder in folders if _studies(folder, only)]:
        return holding
    studies = {study.stem for folder in folders for study in _studies(folder)}
    raise InputError(unknown("study", only, studies))


def _studies(folder: Path, only: str | None = None) -> list[Path]:
    """The configs, then the scripts, which may read the configs' results."""
    files = [*sorted(folder.glob("[!_]*.yaml")), *sorted(folder.glob("[!_]*.py"))]
    return [file for file in files if only in (None, file.stem)]


def _figures(folder: Path, only: str | None) -> list[Published]:
    paths = [folder / "published.csv", folder / "targets.csv"]
    figures = [figure for path in paths if path.exists() for figure in read_published(path)]
    return [figure for figure in figures if only in (None, figure.study)]


def _reproduce(
    folder: Path, figures: list[Published], out: Path, jobs: int | None, only: str | None
) -> bool:
    """Whether every study ran, and every published figure is accounted for."""
    with _timed(folder.name):
        try:
            summaries = _run_studies(_studies(folder, only), out, jobs)
        except (InputError, RunError) as error:
            click.echo(f"error: {error}", err=True)
            return False
    if not figures:
        return True
    cells = compare(figures, summaries)
    destination = out / only if only else out  # a part must not pass for the whole comparison
    write_comparison(cells, folder.name, destination)
    for cell in cells:
        if cell.verdict in (*FAILURES, "borderline"):
            click.echo(f"  {describe(cell)}")
    counts = ", ".join(f"{count} {verdict}" for verdict, count in tally(cells).items())
    click.echo(f"{counts}: {destination / 'comparison.md'}\n")
    return not any(cell.verdict in FAILURES for cell in cells)


def _run_studies(files: list[Path], out: Path, jobs: int | None) -> dict[str, pd.DataFrame]:
    summaries = {}
    for file in files:
        name, results = file.stem, out / file.stem
        with _timed(f"{file.parent.name}/{file.name}"):
            if file.suffix == ".yaml":
                summaries[name] = with_thresholds(cpdbench.run(file, results, jobs=jobs), results)
            elif (rows := _call_script(file, results)) is not None:
                if name in summaries:
                    raise InputError(f"{file} would replace the summary of {name}.yaml; rename it")
                store_rows(rows, results)
                summaries[name] = rows
    return summaries


def _call_script(file: Path, out: Path) -> pd.DataFrame | None:
    module = importlib.import_module(f"{EXPERIMENTS.name}.{file.parent.name}.{file.stem}")
    if not hasattr(module, "study"):
        raise InputError(
            f"{file} has no study(out); if it only helps others, start its name with _"
        )
    out.mkdir(parents=True, exist_ok=True)
    return module.study(out)


@contextmanager
def _timed(part: str) -> Iterator[None]:
    start = time.perf_counter()
    yield
    click.echo(f"{time.perf_counter() - start:7.1f} s  {part}")


if __name__ == "__main__":
    main()
