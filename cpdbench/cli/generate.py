from pathlib import Path

import click

from cpdbench.cli import options


@click.command("generate")
@click.argument("config", type=options.PATH)
@click.option(
    "--out",
    type=options.PATH,
    metavar="FILE",
    help="A .csv or .parquet file.  [default: results/NAME/series.csv]",
)
@click.option("--scenario", metavar="NAME", help="This scenario only.")
@options.runs
@options.seed
def command(
    config: Path, out: Path | None, scenario: str | None, runs: int | None, seed: int | None
) -> None:
    """Write a config's series, labelled, to a file.

    They are the series that `run` evaluates. A row holds scenario, realisation, index, value,
    segment (0, 1, ...) and changed (0 or 1).

    \b
    Example:
      cpdbench generate study.yaml --runs 10 --out series.csv
    """
    from cpdbench.config.choosing import choose
    from cpdbench.config.experiment import load_experiment
    from cpdbench.engine.labelled import write_series
    from cpdbench.study import results_folder

    experiment = load_experiment(config, runs=runs, seed=seed, scenarios_only=True)
    plans = experiment.scenarios
    if scenario is not None:
        plans = [choose("scenario", scenario, {plan.name: plan for plan in plans})]
    if out is None or out.is_dir():
        out = results_folder(experiment, out) / "series.csv"
    click.echo(f"Wrote {write_series(out, plans):,} series to {out}")
