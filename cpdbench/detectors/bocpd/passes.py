"""Compiled passes of the filter over a segment, or over each row of a block."""

import numpy as np

from cpdbench.arrays import Flags, Floats, Indices
from cpdbench.compiled import kernel
from cpdbench.detectors.bocpd.localisers import locate
from cpdbench.detectors.bocpd.models.contract import BORROWING, Model
from cpdbench.detectors.bocpd.models.heuristic import Heuristic
from cpdbench.detectors.bocpd.posterior import Posterior, begin, probability, step
from cpdbench.detectors.bocpd.rules import raises_alarm, read_statistic


@kernel(**BORROWING)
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


@kernel(**BORROWING)
def fill_paths(model: Model, posterior: Posterior, rule: int, block: Floats, paths: Floats) -> None:
    for row in range(len(block)):
        advance(model, posterior, rule, block[row], np.int64(0), np.nan, paths[row])


@kernel(**BORROWING)
def fill_first_events(
    model: Model,
    posterior: Posterior,
    rule: int,
    localiser: int,
    wait: int,
    block: Floats,
    thresholds: Floats,
    path: Floats,
    alarms: Indices,
    change_points: Indices,
) -> None:
    """One pass a row, which stops at its last event. `thresholds` go from readiest to strictest."""
    levels, length = len(thresholds), block.shape[1]
    for row in range(len(block)):
        done = raised = located = np.int64(0)
        while located < levels and done < length:
            stop = min(alarms[located, row] + 1 + wait, length) if located < raised else length
            threshold = thresholds[raised] if raised < levels else np.nan
            series = block[row][:stop]
            done, _ = advance(model, posterior, rule, series, done, threshold, path[done:])
            while raised < levels and raises_alarm(rule, path[done - 1], thresholds[raised]):
                alarms[raised, row] = done - 1
                raised += 1
            change_point = locate(localiser, posterior) if located < raised else 0
            while located < raised and done == min(alarms[located, row] + 1 + wait, length):
                change_points[located, row] = change_point
                located += 1


@kernel(**BORROWING)
def fill_choices(model: Heuristic, posterior: Posterior, block: Floats, exponential: Flags) -> None:
    for row in range(len(block)):
        begin(model, posterior, block[row])
        exponential[row] = model.chose_exponential[0]


@kernel(**BORROWING)
def fill_probabilities(posterior: Posterior, chances: Floats) -> None:
    for length in range(len(chances)):
        chances[length] = probability(posterior, length)
