import time
from pathlib import Path

import click

from cpdbench.cli import options


@click.command("run")
@click.argument("config", type=options.PATH)
@options.out_folder
@options.jobs
@options.runs
@options.seed
@options.scheduler
@click.option(
    "--dry-run", is_flag=True, help="List the cells and estimate the time; write nothing."
)
@click.option("--no-report", is_flag=True, help="Leave out report.html and the plots.")
def command(
    config: Path,
    out: Path | None,
    jobs: int | None,
    runs: int | None,
    seed: int | None,
    scheduler: str | None,
    dry_run: bool,
    no_report: bool,
) -> None:
    """Run the study in a YAML config.

    Finished work is reused, so the same command carries on after a stop, and an edited config
    computes only what changed.

    \b
    Example:
      cpdbench run study.yaml --runs 200 --out results/quick
    """
    from cpdbench.config.experiment import load_experiment

    began = time.monotonic()
    experiment = load_experiment(config, runs=runs, seed=seed)

    from cpdbench.engine.workers import Workers

    workers = Workers(jobs, scheduler)
    if dry_run:
        from cpdbench.engine.forecast import forecast_text

        click.echo(forecast_text(experiment, workers.local_count))
        return

    from cpdbench.report.terminal import summary_text
    from cpdbench.study import run_study

    done = run_study(experiment, out, workers, report=not no_report)
    click.echo(summary_text(done.results))
    click.echo(
        f"\nComputed {done.computed:,} runs and reused {done.reused:,}, "
        f"in {time.monotonic() - began:.1f} s."
    )
    click.echo(f"Results: {done.folder} (summary.parquet, thresholds.parquet, outcomes/, tables/)")
    if report := done.drawn.get("report.html"):
        click.echo(f"Report:  {report}")
