"""How often the 95% intervals hold the exact answer. Each seed is a whole study of its own."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from cpdbench.comparison.differences import simultaneous_differences
from cpdbench.comparison.pairing import Pair
from cpdbench.level import Level
from cpdbench.metrics.estimates import Estimate, rate
from experiments.coverage import _exact
from experiments.coverage._in_memory import studies

SEEDS = 2000

CHANGE = _exact.Change(length=60, change_at=20, shift=1.5, max_delay=10)
CHARTS = {"A": {"threshold": 2.5, "sides": 1}, "B": {"threshold": 2.7, "sides": 2}}
TRUTH = {
    name: _exact.metrics(CHANGE, chart["threshold"], int(chart["sides"]))
    for name, chart in CHARTS.items()
}
COMPARED = ("fpr", "tpr", "fnr", "delay")
NOISE = {"process": "normal"}
SINGLE_VALUES = {"method": "shewhart", "window": 1}

#: Settings of the study with a change. With `precision`, the data decide when a cell stops.
DESIGNS: dict[str, dict[str, Any]] = {
    "200 runs": {"runs": 200},
    "precision on rates": {"runs": 50, "precision": 0.1},
    "precision on delay": {"runs": 50, "precision": {"width": 1.2, "metrics": "delay"}},
}


class Trial(NamedTuple):
    design: str
    kind: str
    interval: str
    covered: bool


def study(out: Path, seeds: int = SEEDS) -> pd.DataFrame:
    trials = [trial for design in DESIGNS for trial in _with_a_change(design, seeds)]
    trials += [*_at_alphas(seeds), *_at_an_arl(seeds)]
    groups = pd.DataFrame(trials).groupby(["kind", "interval", "design"], sort=False)["covered"]
    return pd.DataFrame(
        {"kind": kind, "interval": interval, "design": design, "metric": "coverage"}
        | rate(covered.sum(), len(covered))._asdict()
        for (kind, interval, design), covered in groups
    )


def _with_a_change(design: str, seeds: int) -> Iterator[Trial]:
    change = {"change_at": CHANGE.change_at, "after": {**NOISE, "mean": CHANGE.shift}}
    for cells, runner in studies(
        seeds,
        scenarios=[{"length": CHANGE.length, "before": NOISE, **change}],
        detectors=[{"name": name, **SINGLE_VALUES, **chart} for name, chart in CHARTS.items()],
        scoring={"max_delay": CHANGE.max_delay},
        **DESIGNS[design],
    ):
        (estimates,) = cells[0].estimates
        for metric, truth in TRUTH["A"].items():
            kind = {"delay": "mean", "delay_median": "median"}.get(metric, "rate")
            yield Trial(design, kind, metric, _holds(estimates[metric], truth))
        common = min(cell.runs for cell in cells)
        a, b = (
            {metric: outcomes[metric][:common].astype(float) for metric in COMPARED}
            for cell in cells
            for outcomes in cell.outcomes(runner)
        )
        yield from _differences(design, Pair("", "", (Level(), Level()), a, b))


def _differences(design: str, pair: Pair) -> Iterator[Trial]:
    def all_hold(*metrics: str) -> bool:
        rows = simultaneous_differences([pair], metrics)
        return all(_holds(r.estimate, TRUTH["A"][r.metric] - TRUTH["B"][r.metric]) for r in rows)

    for metric in COMPARED:
        yield Trial(design, "paired", f"difference in {metric}", all_hold(metric))
    yield Trial(design, "paired", "all four differences", all_hold(*COMPARED))


def _at_alphas(seeds: int) -> Iterator[Trial]:
    length, alphas = 20, [0.05, 0.01]
    for (cell,), _ in studies(
        seeds,
        runs=200,
        calibration={"runs": 2000},
        scenarios=[{"length": length, "before": NOISE}],
        detectors=[{**SINGLE_VALUES, "sides": 1, "alpha": alphas}],
    ):
        thresholds = [threshold for _, threshold in cell.ready.calibrated]
        for alpha, threshold, estimates in zip(alphas, thresholds, cell.estimates, strict=True):
            covered = _holds(threshold, _exact.threshold_for_alpha(alpha, length))
            yield Trial("2000 calibration runs", "threshold", f"alpha {alpha}", covered)
            truth = 1 - (1 - _exact.alarm_chance(threshold.value, sides=1)) ** length
            covered = _holds(estimates["significance"], truth)
            yield Trial("200 runs", "rate", f"significance near {alpha}", covered)


def _at_an_arl(seeds: int) -> Iterator[Trial]:
    arl = 30
    for (cell,), _ in studies(
        seeds,
        runs=50,
        precision=8,
        calibration={"runs": 400},
        scenarios=[{"length": "until_alarm", "before": NOISE}],
        detectors=[{**SINGLE_VALUES, "sides": 1, "arl": arl}],
    ):
        ((_, threshold),) = cell.ready.calibrated
        covered = _holds(threshold, _exact.threshold_for_arl(arl))
        yield Trial("400 calibration runs", "threshold", f"arl {arl}", covered)
        truth = 1 / _exact.alarm_chance(threshold.value, sides=1)
        yield Trial("precision on arl", "mean", "arl", _holds(cell.estimates[0]["arl"], truth))


def _holds(interval: Estimate, truth: float) -> bool:
    return bool(interval.low <= truth <= interval.high)
