import json
import math
from pathlib import Path

import click

from cpdbench.cli import options
from cpdbench.names import file_stem


@click.command("replay")
@click.argument("folder", type=options.PATH, metavar="DIR")
@click.option("--scenario", metavar="NAME", help="Needed if there are several.")
@click.option("--detector", metavar="NAME", help="Needed if there are several.")
@click.option(
    "--realisation",
    "--realization",
    type=click.IntRange(min=0),
    default=0,
    metavar="N",
    help="As numbered in outcomes/, from 0.",
)
@click.option("--series", metavar="NAME", help="Of real data: the series, by name.")
@click.option(
    "--calibration",
    type=click.IntRange(min=0),
    metavar="LAW",
    help="A calibration series instead: 0, or its law's place in `under`.",
)
@click.option(
    "--plot", type=options.PATH, metavar="FILE", help="The picture.  [default: in DIR/replays/]"
)
@click.option("--out", type=options.PATH, metavar="FILE", help="Save the values as CSV.")
@click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
def command(
    folder: Path,
    scenario: str | None,
    detector: str | None,
    realisation: int,
    series: str | None,
    calibration: int | None,
    plot: Path | None,
    out: Path | None,
    as_json: bool,
) -> None:
    """Repeat one realisation of a run, and plot it.

    The picture shows the detector at its first level.

    \b
    Example:
      cpdbench replay results/study --scenario quiet --detector cusum --realisation 17
    """
    from cpdbench.engine.replay import StoredCell
    from cpdbench.report.series_plot import plot_series
    from cpdbench.store.files import write_bytes

    stored = StoredCell.open(folder, scenario, detector)
    if calibration is None:
        again = stored.evaluation(realisation, series)
    else:
        again = stored.calibration(realisation, calibration)
    if out:  # before the detector runs, since it may be the one that fails
        write_bytes(out, "\n".join(["value", *map(repr, again.values.tolist()), ""]).encode())
    found = list(again.detections())

    names = [stored.cell.scenario.name, stored.cell.detector.name, series or str(realisation)]
    plot = plot or folder / "replays" / f"{'-'.join(map(file_stem, names))}.png"
    plot.parent.mkdir(parents=True, exist_ok=True)
    title = f"{stored.cell}, realisation {names[-1]}"
    for threshold, detection in found[:1]:
        plot_series(
            plot,
            again.values,
            detection,
            title=title,
            statistic=again.method.statistic(again.values[None])[0],
            threshold=None if math.isnan(threshold) else threshold,
            panels=again.method.panels(again.values),
            truth=again.truth,
        )

    levels = [
        {
            "threshold": None if math.isnan(h) else h,
            "change_points": d.change_points,
            "alarms": d.alarms,
        }
        for h, d in found
    ]
    if as_json:
        click.echo(json.dumps({"truth": again.truth, "levels": levels, "plot": str(plot)}))
        return
    click.echo(f"{title}: {len(again.values):,} values, true change points {again.truth}")
    for threshold, detection in found:
        level = "" if math.isnan(threshold) else f"threshold {threshold:.6g}: "
        click.echo(f"  {level}change points {detection.change_points}, alarms {detection.alarms}")
    if found:
        click.echo(f"Plot: {plot}")
