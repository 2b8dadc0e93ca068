"""The paired differences of two detectors, with intervals that hold all together."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from cpdbench.comparison.false_alarms import false_alarm_warnings
from cpdbench.comparison.pairing import Pair, Side, read_pairs
from cpdbench.errors import InputError, unknown
from cpdbench.level import Level
from cpdbench.metrics.catalogue import METRICS, describe_metric
from cpdbench.metrics.estimates import TAIL, Estimate


class Difference(NamedTuple):
    """`estimate` is of A minus B."""

    scenario: str
    levels: tuple[Level, Level]
    metric: str
    means: tuple[float, float]
    estimate: Estimate

    @property
    def verdict(self) -> str:
        a_is_higher = self.estimate.low > 0
        if not (a_is_higher or self.estimate.high < 0):
            return "no clear difference"
        better = describe_metric(self.metric).better
        if better == "neither":
            return "A higher" if a_is_higher else "B higher"
        return "A better" if a_is_higher == (better == "higher") else "B better"


class Comparison(NamedTuple):
    differences: list[Difference]
    warnings: list[str]


def compare(
    folder: Path, a: Side, b: Side, metrics: Sequence[str] = (), scenarios: Sequence[str] = ()
) -> Comparison:
    """By default on every scenario that both ran, and every metric with a better direction."""
    stored = read_pairs(folder, a, b)
    pairs = _in_scenarios(stored, scenarios)
    differences = simultaneous_differences(pairs, _choose_metrics(pairs, metrics))
    shown = {row.scenario for row in differences}
    pairs = [pair for pair in pairs if pair.scenario in shown]
    return Comparison(differences, [*false_alarm_warnings(pairs, stored, a.detector, b.detector)])


def simultaneous_differences(pairs: Sequence[Pair], metrics: Sequence[str]) -> list[Difference]:
    rows = [(pair, metric) for pair in pairs for metric in metrics if metric in pair.metrics]
    tail = TAIL / len(rows)  # Bonferroni's bound, which holds however the rows depend
    return [
        Difference(pair.scenario, pair.levels, name, pair.means(name), pair.difference(name, tail))
        for pair, name in rows
    ]


def _in_scenarios(pairs: list[Pair], names: Sequence[str]) -> list[Pair]:
    known = {pair.scenario for pair in pairs}
    for name in names:
        if name not in known:
            raise InputError(unknown("scenario", name, known), "--scenario")
    return [pair for pair in pairs if not names or pair.scenario in names]


def _choose_metrics(pairs: list[Pair], names: Sequence[str]) -> list[str]:
    known = {metric for pair in pairs for metric in pair.metrics}
    for name in names:
        if name in METRICS and name not in known:
            raise InputError(
                f"the two detectors have no run-by-run values of {name} in common. "
                f"Choose from: {', '.join(sorted(known))}",
                "--metric",
            )
        if name not in known:
            raise InputError(unknown("metric", name, known), "--metric")
    telling = [name for name, metric in METRICS.items() if metric.better != "neither"]
    chosen = [name for name in dict.fromkeys(names or ["arl", *telling]) if name in known]
    if not chosen:
        raise InputError("the two detectors have no metric in common")
    return chosen
