"""Whether a comparison is fair: a detector that alarms more readily also finds more."""

from collections.abc import Iterator, Sequence

from cpdbench.comparison.pairing import Pair, spell_level
from cpdbench.metrics.estimates import TAIL

_MEASURES = ("significance", "arl", "fpr")
#: Calibration has an error of its own, so only a plain gap speaks against equal nominal levels.
_TAIL_AGAINST_CALIBRATION = 0.0005


def false_alarm_warnings(
    shown: Sequence[Pair], stored: Sequence[Pair], a: str, b: str
) -> Iterator[str]:
    """One for each pair of levels in `shown` that differ, or of which nothing is known."""
    for levels in dict.fromkeys(pair.levels for pair in shown):
        pairs = [pair for pair in shown if pair.levels == levels]
        nulls = {pair.null for pair in pairs}
        witnesses = [pair for pair in stored if pair.levels == levels and pair.null in nulls]
        both = f"{a} ({spell_level(levels[0])}) and {b} ({spell_level(levels[1])})"
        if finding := _finding(pairs, witnesses):
            yield f"the false-alarm levels of {both} {finding}"


def _finding(pairs: list[Pair], witnesses: list[Pair]) -> str | None:
    a, b = pairs[0].levels
    remedy = "For a fair comparison, run both with the same alpha or arl"
    if a.calibrated and a == b:
        # One alpha fixes the false alarms of a whole series, not their share before a change.
        gap = _measured_gap(witnesses, ("significance", "arl"), _TAIL_AGAINST_CALIBRATION)
        return gap and f"differ in spite of calibration: {gap}"
    if (a.alpha and b.alpha) or (a.arl and b.arl):
        return f"differ. {remedy}"
    if gap := _measured_gap(witnesses, _MEASURES, TAIL):
        return f"differ: {gap}. {remedy}"
    measured = {pair.null for pair in witnesses if _measures_false_alarms(pair)}
    if unmeasured := [pair.scenario for pair in pairs if pair.null not in measured]:
        return f"are unknown and may differ: nothing measures them for {unmeasured[0]!r}. {remedy}"
    return None


def _measures_false_alarms(pair: Pair) -> bool:
    if "fpr" in pair.metrics and any(pair.means("fpr")):  # an early change leaves no room for one
        return True
    return "significance" in pair.metrics or "arl" in pair.metrics


def _measured_gap(pairs: list[Pair], measures: Sequence[str], tail: float) -> str | None:
    evidence = [(pair, name) for name in measures for pair in pairs if name in pair.metrics]
    for pair, metric in evidence:
        gap = pair.difference(metric, tail / len(evidence))
        if gap.low > 0 or gap.high < 0:
            a, b = pair.means(metric)
            return f"{metric} is {a:.4g} against {b:.4g} in {pair.scenario!r}"
    return None
