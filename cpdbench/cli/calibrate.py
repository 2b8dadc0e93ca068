from pathlib import Path

import click

from cpdbench.cli import options

_DEFAULT_STUDY = Path(__file__).with_name("studies") / "bocpd_thresholds.yaml"


@click.command("calibrate-thresholds")
@click.argument("config", type=options.PATH, required=False)
@options.out_folder
@click.option(
    "--alpha",
    "alphas",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    multiple=True,
    metavar="A",
    help="A false-alarm probability, in place of every detector's level. Repeatable.",
)
@options.jobs
@options.seed
@options.scheduler
def command(
    config: Path | None,
    out: Path | None,
    alphas: tuple[float, ...],
    jobs: int | None,
    seed: int | None,
    scheduler: str | None,
) -> None:
    """Find the thresholds for a config's alpha and arl levels.

    With no CONFIG: those of Gaussian BOCPD, learning from 50 values, on 500 normal ones.

    \b
    Example:
      cpdbench calibrate-thresholds study.yaml --alpha 0.05 --alpha 0.01
    """
    from cpdbench.config.experiment import load_experiment
    from cpdbench.engine.workers import Workers
    from cpdbench.report.terminal import thresholds_text
    from cpdbench.study import calibrate_study

    experiment = load_experiment(config or _DEFAULT_STUDY, seed=seed, alphas=alphas)
    thresholds, path = calibrate_study(experiment, out, Workers(jobs, scheduler))
    click.echo(thresholds_text(thresholds))
    click.echo(f"\nThresholds: {path}")
