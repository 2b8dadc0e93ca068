"""Step-by-step outputs of pysatl-cpd ("author") and of an independent implementation."""

import json
from pathlib import Path

import numpy as np
import pytest

from cpdbench.detectors.bocpd.method import Bocpd

CASES = json.loads(Path(__file__).with_name("oracles.json").read_text())["cases"]


@pytest.mark.parametrize("source", ["textbook", "author"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
@pytest.mark.filterwarnings("ignore:the value at index .* is negative")
def test_events_and_probabilities_match(case, source):
    given, expected, x = case["params"], case[source], np.array(case["x"])
    method = Bocpd(
        model=given["model"],
        learn=given["learning_size"],
        hazard=given["hazard"],
        variance_update=expected["variance_update"],
    )

    found = method.detect(x, given["threshold"])
    assert found.alarms == expected["alarm_times"]
    assert found.change_points == expected["change_points"]

    path = np.full(len(x), np.nan)
    resumes = [0, *(alarm + 1 for alarm in found.alarms)]
    for start, resume in zip([0, *found.change_points], resumes, strict=True):
        path[resume:] = method.statistic(x[None, start:].copy())[0, resume - start :]
    np.testing.assert_allclose(path, np.array(expected["p_max"], dtype=float), rtol=0, atol=1e-11)

    if given["model"] == "heuristic":
        samples = np.array([x[start:][: method.learn] for start in [0, *found.change_points]])
        exponential = method.observations(samples)["exponential_chosen"]
        assert np.where(exponential, "exponential", "gaussian").tolist() == case["models_chosen"]
