"""How well a statistic tells changed time from normal time, over all series together.

`scores` and `changed` are (runs, n). A higher score is more alarming, -inf is never under alarm,
and NaN pads a shorter series and is ignored. A fault is an unbroken stretch of changed values.
"""

from collections.abc import Callable
from math import nan, sqrt

import numpy as np
from scipy import special

from cpdbench.arrays import Flags, Floats, Indices
from cpdbench.metrics.estimates import TAIL, UNDEFINED, Estimate

#: A threshold that puts more than this share of all values under alarm earns no event precision.
MOST_UNDER_ALARM = 0.3
_JACKKNIFE_GROUPS = 100
_CURVE_POINTS = 200

#: From series' ranks and labels to several counts for each of so many ranks; they add over series.
_Tally = Callable[[Indices, Flags, int], Indices]


def pointwise_area(scores: Floats, changed: Flags) -> Estimate:
    """Average precision over all values, with equal scores taken together."""
    changed = changed & ~np.isnan(scores)
    return _jackknife(scores, changed, scores[changed], _tally_values, _average_precision)


def event_area(scores: Floats, changed: Flags) -> Estimate:
    """The mean over faults of the precision at the fault's highest score.

    That precision counts the faults with an alarm against the alarm episodes that touch none.
    """
    changed = changed & ~np.isnan(scores)
    return _jackknife(scores, changed, _peaks(scores, changed), _tally_events, _event_precision)


def pr_curve(scores: Floats, changed: Flags) -> dict[str, Floats]:
    """Falling thresholds at even steps of recall, and the precision's interval across series."""
    targets = np.sort(scores[changed & ~np.isnan(scores)])
    places = np.linspace(0, len(targets) - 1, min(_CURVE_POINTS, len(targets))).astype(int)
    levels = _levels(targets[places])
    ranks = _ranks(levels, scores)
    tallies = [_tally_values(*row, len(levels) + 1) for row in zip(ranks, changed, strict=True)]
    hits, alarms = (_at_or_above(counts)[:, :0:-1] for counts in np.stack(tallies, axis=1))
    precision = hits.sum(axis=0) / alarms.sum(axis=0)
    reach = np.full(len(levels), nan)
    if len(scores) > 1:  # the error of a ratio of sums over series
        se = (
            (hits - precision * alarms).std(axis=0, ddof=1) * sqrt(len(scores)) / alarms.sum(axis=0)
        )
        reach = special.stdtrit(len(scores) - 1, 1 - TAIL) * se
    return {
        "threshold": levels[::-1],
        "recall": hits.sum(axis=0) / len(targets),
        "precision": precision,
        "low": np.maximum(precision - reach, 0),
        "high": np.minimum(precision + reach, 1),
    }


def losses(alarmed: Flags | Floats, changed: Flags, costs: tuple[float, float]) -> Floats:
    """Per series, the shares of normal time under alarm and of changed time without, by `costs`.

    To pad a series, give `alarmed` as 0, 1 and NaN.
    """
    on, off = alarmed == 1, alarmed == 0
    present = on | off
    return costs[0] * _share(on, present & ~changed) + costs[1] * _share(off, present & changed)


def _share(wrong: Flags, among: Flags) -> Floats:
    return np.count_nonzero(wrong & among, axis=1) / np.maximum(np.count_nonzero(among, axis=1), 1)


def _levels(targets: Floats) -> Floats:
    return np.unique(targets[targets > -np.inf])


def _ranks(levels: Floats, scores: Floats) -> Indices:
    """The number of thresholds that each value reaches. Padding gets -1."""
    ranks = np.searchsorted(levels, scores, side="right")
    ranks[np.isnan(scores)] = -1
    return ranks


def _jackknife(
    scores: Floats, changed: Flags, targets: Floats, tally: _Tally, area: Callable[[Indices], float]
) -> Estimate:
    """An area over the thresholds `targets`, and its error from leaving out groups of series."""
    runs = len(scores)
    if len(targets) == 0:
        return UNDEFINED
    levels = _levels(targets)
    ranks = _ranks(levels, scores)
    size = len(levels) + 1
    total = tally(ranks, changed, size)
    value = area(total)
    groups = min(runs, _JACKKNIFE_GROUPS)
    if groups < 2:
        return Estimate(value, nan, nan, nan, runs)
    without = [
        area(total - tally(ranks[group::groups], changed[group::groups], size))
        for group in range(groups)
    ]
    se = sqrt((groups - 1) * np.var(without))
    reach = special.stdtrit(groups - 1, 1 - TAIL) * se
    low, high = np.clip([value - reach, value + reach], 0, 1).tolist()
    return Estimate(value, se, low, high, runs)


def _count(ranks: Indices, size: int) -> Indices:
    return np.bincount(ranks[ranks >= 0], minlength=size)


def _at_or_above(counts: Indices) -> Indices:
    return np.cumsum(counts[:, ::-1], axis=1)[:, ::-1]


def _mean_over_targets(precision: Floats, targets: Indices) -> float:
    """Targets of rank 0 are never found, and earn nothing."""
    return float(np.sum(precision[1:] * targets[1:]) / targets.sum()) if targets.any() else nan


def _tally_values(ranks: Indices, changed: Flags, size: int) -> Indices:
    return np.stack([_count(ranks[changed], size), _count(ranks, size)])


def _average_precision(counts: Indices) -> float:
    hits, alarms = _at_or_above(counts)
    return _mean_over_targets(hits / np.maximum(alarms, 1), counts[0])


def _peaks(scores: np.ndarray, changed: Flags) -> np.ndarray:
    """The highest score of each fault."""
    begins = changed.copy()
    begins[:, 1:] &= ~changed[:, :-1]
    return np.maximum.reduceat(scores[changed], np.flatnonzero(begins[changed]))


def _bridges(ranks: Indices, changed: Flags) -> Indices:
    """The lowest rank from the last value of a fault to the first of its series' next one."""
    places = np.flatnonzero(changed)
    last, first = places[:-1], places[1:]
    apart = (first > last + 1) & (last // changed.shape[1] == first // changed.shape[1])
    spans = np.column_stack([last[apart], first[apart]]).ravel()
    flat = ranks.ravel()
    return np.minimum(np.minimum.reduceat(flat, spans)[::2], flat[first[apart]])


def _tally_events(ranks: Indices, changed: Flags, size: int) -> Indices:
    # Each normal value under alarm is a false episode, less one for each link to a neighbour
    # under alarm. An episode that is linked to a fault at both ends has then lost one too many.
    links = np.minimum(ranks[:, 1:], ranks[:, :-1])[~(changed[:, 1:] & changed[:, :-1])]
    false_episodes = (
        _count(ranks[~changed], size) - _count(links, size) + _count(_bridges(ranks, changed), size)
    )
    return np.stack([_count(_peaks(ranks, changed), size), false_episodes, _count(ranks, size)])


def _event_precision(counts: Indices) -> float:
    found, false_episodes, alarms = _at_or_above(counts)
    precision = found / np.maximum(found + false_episodes, 1)
    sparing = alarms / max(alarms[0], 1) <= MOST_UNDER_ALARM
    return _mean_over_targets(precision * sparing, counts[0])
