import csv
import json
from itertools import pairwise
from math import isnan

import numpy as np
import pytest

from cpdbench import detector
from cpdbench.metrics.segmentation import annotated_scores, count_hits, covering, simulated_scores


def test_scores_worked_by_hand():
    annotators = [[], [10], [50]]
    assert annotated_scores([10], annotators, 60, 5)["f1"] == pytest.approx(10 / 11)
    assert annotated_scores([], annotators, 60, 5)["f1"] == pytest.approx(0.8)
    assert annotated_scores([10], [[], [10], [40]], 45, 5)["cover"] == pytest.approx(
        0.79541, abs=1e-5
    )


def test_a_found_point_is_used_once_and_a_tie_goes_to_the_earlier():
    assert count_hits([10], [8, 12], 5) == 1
    assert count_hits([5, 15], [10, 20], 5) == 2
    assert count_hits([4, 16], [10], 5) == 0


def test_covering_equals_its_twin():
    rng = np.random.default_rng(0)
    for _ in range(50):
        found, truth = (rng.integers(0, 41, rng.integers(0, 6)) for _ in range(2))
        ours, true = (
            [set(range(*edges)) for edges in pairwise(sorted({0, *points, 40}))]
            for points in (found, truth)
        )
        expected = sum(len(a) * max(len(a & b) / len(a | b) for b in ours) for a in true) / 40
        assert covering(found, truth, 40) == pytest.approx(expected)


def test_simulated_scores_add_no_point():
    scores = simulated_scores([11, 30, 70], [10, 50], 100, 5)
    assert [scores[key] for key in ("precision", "recall", "f1")] == [1 / 3, 1 / 2, 2 / 5]
    silent = simulated_scores([], [10], 100, 5)
    assert isnan(silent["precision"])
    assert silent["recall"] == silent["f1"] == 0


def test_never_reproduces_its_published_scores(data_folder):
    annotations = json.loads((data_folder / "tcpd" / "annotations.json").read_text())
    with (data_folder / "tcpd_scores.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["method"] == "zero"]
    rows = [row for row in rows if row["included"] == "true" and row["score"]]
    assert len({row["series"] for row in rows}) >= 24
    for row in rows:
        length = json.loads((data_folder / "tcpd" / f"{row['series']}.json").read_text())["n_obs"]
        found = detector("never").detect(np.arange(length)).change_points
        scores = annotated_scores(found, annotations[row["series"]], length, 5)
        assert scores[row["metric"]] == pytest.approx(float(row["score"]), abs=5.001e-4)
