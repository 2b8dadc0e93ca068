"""Each run's scores from all of its events, with restarts."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from cpdbench.arrays import NONE, Flags, Floats, Indices
from cpdbench.metrics.segmentation import annotated_scores, simulated_scores

if TYPE_CHECKING:
    from cpdbench.detectors.events import Detection


def first(found: Sequence[Detection]) -> dict[str, np.ndarray]:
    alarms, points = np.array([next(iter(events), (NONE, NONE)) for events in found]).T
    return {"alarm": alarms, "change_point": points}


def hits(found: Sequence[Detection], changes: Indices, margin: int) -> dict[str, Flags]:
    """A true change accounts for one reported point, so a second one near it is spurious."""
    matched = np.array(
        [
            _matches(sorted(events.change_points), truth, margin)
            for events, truth in zip(found, changes.tolist(), strict=True)
        ]
    )
    spurious = {"spurious_rate": np.array([len(events) for events in found]) > matched}
    return {"hit_rate": matched > 0, **spurious} if changes.shape[1] else spurious


def _matches(points: list[int], truth: list[int], margin: int) -> int:
    matched = place = 0
    for change in truth:
        while place < len(points) and points[place] < change - margin:
            place += 1
        if place < len(points) and points[place] <= change + margin:
            matched, place = matched + 1, place + 1
    return matched


def estimated_delays(found: Sequence[Detection]) -> dict[str, Floats]:
    delays = [(sum(e.alarms) - sum(e.change_points)) / len(e) if e else np.nan for e in found]
    return {"estimated_delay": np.array(delays)}


def against_truth(
    found: Sequence[Detection], changes: Indices, length: int, margin: int
) -> dict[str, Floats]:
    pairs = zip(found, changes.tolist(), strict=True)
    return _columns([simulated_scores(e.change_points, true, length, margin) for e, true in pairs])


def against_annotators(
    found: Sequence[Detection], annotations: Sequence[Sequence[int]], length: int, margin: int
) -> dict[str, Floats]:
    return _columns([annotated_scores(e.change_points, annotations, length, margin) for e in found])


def _columns(rows: list[dict[str, float]]) -> dict[str, Floats]:
    return {name: np.array([row[name] for row in rows], dtype=float) for name in rows[0]}
