"""From each run's first event to its value of each metric, and from those to estimates."""

from collections.abc import Mapping

import numpy as np

from cpdbench.arrays import NONE, Indices
from cpdbench.metrics import estimates
from cpdbench.metrics.catalogue import METRICS
from cpdbench.metrics.estimates import Estimate
from cpdbench.metrics.scoring import Scoring

#: Columns of indices, in which NONE stands for no event. They are facts, not metrics.
INDEX_COLUMNS = ("change_at", "alarm", "change_point")
_WITH_MEDIAN = ("delay", "estimated_delay")
_ORDER = {name: place for place, name in enumerate(METRICS)}


def without_change(alarm: Indices) -> dict[str, np.ndarray]:
    return {"significance": alarm != NONE}


def run_lengths(alarm: Indices, max_length: int) -> dict[str, np.ndarray]:
    """A cut run counts as `max_length`, which biases the mean down."""
    return {"run_length": np.where(alarm == NONE, max_length, alarm + 1.0)}


def with_change(
    alarm: Indices, change_point: Indices, change_at: Indices, scoring: Scoring, online: bool
) -> dict[str, np.ndarray]:
    alarmed = alarm != NONE
    located = alarmed & (np.abs(change_point - change_at) <= scoring.margin)
    columns: dict[str, np.ndarray] = {"power": alarmed, "localisation_power": located}
    if not online:
        return columns
    delay = alarm - change_at
    early = alarmed & (delay < 0)
    timely = (delay >= 0) & (delay <= scoring.max_delay)
    return columns | {
        "fpr": early,
        "tpr": timely,
        "fnr": ~(early | timely),
        "delay": np.where(delay >= 0, delay, np.nan),
    }


def summarise(columns: Mapping[str, np.ndarray]) -> dict[str, Estimate]:
    """A column of flags gives a rate, and any other a mean over the runs that have a value."""
    found = {}
    for name, values in columns.items():
        if name in INDEX_COLUMNS:
            continue
        if values.dtype == bool:
            found[name] = estimates.rate(int(np.count_nonzero(values)), len(values))
            continue
        present = values[~np.isnan(values)]
        found["arl" if name == "run_length" else name] = estimates.mean(present)
        if name in _WITH_MEDIAN:
            found[f"{name}_median"] = estimates.median(present)
    if "run_length" in columns:
        runs, cut = len(columns["alarm"]), int(np.count_nonzero(columns["alarm"] == NONE))
        _, *errors, _ = estimates.rate(cut, runs)
        se, low, high = (runs * share for share in errors)
        found["cut_runs"] = Estimate(cut, se, low, high, runs)
    return dict(sorted(found.items(), key=lambda item: _ORDER.get(item[0], len(_ORDER))))
