"""Scores of a whole set of change points.

The definitions for annotated series are those of van den Burg and Williams, "An Evaluation of
Change Point Detection Algorithms" (2020).
"""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from math import nan
from statistics import fmean

import numpy as np

Points = Iterable[int]


def annotated_scores(
    found: Points, annotations: Iterable[Points] | Mapping[str, Points], length: int, margin: int
) -> dict[str, float]:
    """Precision against all annotators' points together; recall and covering averaged over them.

    Index 0 counts as a change point of every set, so that none is empty.
    """
    lists = annotations.values() if isinstance(annotations, Mapping) else annotations
    marked = [{0, *points} for points in lists]
    reported = {0, *found}
    precision = count_hits(reported, set().union(*marked), margin) / len(reported)
    recall = fmean(count_hits(reported, points, margin) / len(points) for points in marked)
    return {
        "precision": precision,
        "recall": recall,
        "f1": 2 * precision * recall / (precision + recall),
        "cover": fmean(covering(reported, points, length) for points in marked),
    }


def simulated_scores(found: Points, truth: Points, length: int, margin: int) -> dict[str, float]:
    """Against one known truth, with no point added. A ratio with nothing to count is NaN."""
    reported, true = set(found), set(truth)
    hits = count_hits(reported, true, margin)
    return {
        "precision": hits / len(reported) if reported else nan,
        "recall": hits / len(true) if true else nan,
        "f1": 2 * hits / (len(reported) + len(true)) if reported or true else nan,
        "cover": covering(reported, true, length),
    }


def count_hits(found: Points, truth: Points, margin: int) -> int:
    """Each true point, in rising order, takes the nearest free found point within the margin."""
    free = sorted(found)
    hits = 0
    for point in sorted(truth):
        place = bisect_left(free, point)
        neighbours = range(max(place - 1, 0), min(place + 1, len(free)))
        distance, nearest = min(((abs(free[i] - point), i) for i in neighbours), default=(nan, 0))
        if distance <= margin:
            del free[nearest]
            hits += 1
    return hits


def covering(found: Points, truth: Points, length: int) -> float:
    """Each true segment's best Jaccard overlap with a found one, averaged over the indices."""
    found_edges, true_edges = _edges(found, length), _edges(truth, length)
    # Two segments that meet do so in exactly one piece of the partition by both sets.
    pieces = np.union1d(found_edges, true_edges)
    in_found = np.searchsorted(found_edges, pieces[:-1], side="right") - 1
    in_true = np.searchsorted(true_edges, pieces[:-1], side="right") - 1
    shared, true_sizes = np.diff(pieces), np.diff(true_edges)
    overlaps = shared / (np.diff(found_edges)[in_found] + true_sizes[in_true] - shared)
    best = np.zeros(len(true_sizes))
    np.maximum.at(best, in_true, overlaps)
    return float(best @ true_sizes / length)


def _edges(points: Points, length: int) -> np.ndarray:
    return np.unique(np.clip([0, *points, length], 0, length))
