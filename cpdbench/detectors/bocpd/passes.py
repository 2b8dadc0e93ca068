"""Compiled passes of the filter over a segment, or over each row of a block."""

from typing import Any

import numpy as np

from cpdbench.arrays import Flags, Floats, Indices
from cpdbench.detectors.bocpd.borrowing import borrowing
from cpdbench.detectors.bocpd.localisers import locate
from cpdbench.detectors.bocpd.models.contract import Model
from cpdbench.detectors.bocpd.models.heuristic import Heuristic
from cpdbench.detectors.bocpd.posterior import Posterior, begin, probability, step
from cpdbench.detectors.bocpd.rules import raises_alarm, read_statistic

#: A plain 0 would have `advance` compiled a second time, for that literal.
_START: Any = np.int64(0)


@borrowing()
def advance(
    model: Model,
    posterior: Posterior,
    rule: int,
    segment: Floats,
    done: int,
    threshold: float,
    path: Floats,
) -> tuple[int, bool]:
    """Filter `segment[done:]` up to its first alarm, writing the statistic to `path` from 0.

    Returns how much of the segment is now done, and whether it ended in an alarm.
    """
    learn = len(posterior.sample)
    for t in range(done, len(segment)):
        if t < learn:
            path[t - done] = np.nan
            continue
        if t == learn:
            begin(model, posterior, segment)
        step(model, posterior, segment[: t + 1])
        path[t - done] = read_statistic(rule, posterior)
        if raises_alarm(rule, path[t - done], threshold):
            return t + 1, True
    return len(segment), False


@borrowing()
def fill_paths(model: Model, posterior: Posterior, rule: int, block: Floats, paths: Floats) -> None:
    for row in range(len(block)):
        advance(model, posterior, rule, block[row], _START, np.nan, paths[row])


@borrowing()
def fill_first_events(
    model: Model,
    posterior: Posterior,
    rule: int,
    localiser: int,
    wait: int,
    block: Floats,
    watched: tuple[int, int],
    thresholds: Floats,
    path: Floats,
    events: Indices,
) -> None:
    """Each row's first alarm within the range `watched`, in one pass that stops at its last event.

    `thresholds` go from the readiest to the strictest. `events` is (2, thresholds, rows): alarms,
    then change points.
    """
    (first, last), levels, length = watched, len(thresholds), block.shape[1]
    alarms, change_points = events[0], events[1]
    for row in range(len(block)):
        series = block[row]
        done, _ = advance(model, posterior, rule, series[:first], _START, np.nan, path)
        raised = located = 0
        while (watching := raised < levels and done < last) or located < raised:
            stop = last if watching else length
            if located < raised:
                stop = min(stop, alarms[located, row] + 1 + wait)
            level = thresholds[raised] if watching else np.nan
            done, alarmed = advance(model, posterior, rule, series[:stop], done, level, path[done:])
            while alarmed:
                alarms[raised, row] = done - 1
                raised += 1
                alarmed = raised < levels and raises_alarm(rule, path[done - 1], thresholds[raised])
            while located < raised and done == min(alarms[located, row] + 1 + wait, length):
                waited = done - 1 - alarms[located, row]
                change_points[located, row] = locate(localiser, posterior, waited)
                located += 1


@borrowing()
def fill_choices(model: Heuristic, posterior: Posterior, block: Floats, exponential: Flags) -> None:
    for row in range(len(block)):
        begin(model, posterior, block[row])
        exponential[row] = model.chose_exponential[0]


@borrowing()
def fill_probabilities(posterior: Posterior, chances: Floats) -> None:
    for length in range(len(chances)):
        chances[length] = probability(posterior, length)
