"""Charts and ensembles through the whole engine and the command line."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import cpdbench
from cpdbench.detectors.ensemble.trained import Trained

TRANSIENT = {
    "name": "bump",
    "length": 200,
    "change_at": {"uniform": [80, 140]},
    "duration": {"uniform": [20, 40]},
    "before": {"process": "normal", "mean": 10},
    "after": {"process": "normal", "mean": {"uniform": [12, 13]}},
}


def run(out, scenario, detectors, **settings):
    config = {"runs": 40, "scenarios": [scenario], "detectors": detectors, **settings}
    return cpdbench.run(config, out, jobs=1, report=False)


def exact_cusum_run_length(k, h, shift):
    """Page's integral equation on Gauss-Legendre nodes, with the atom at 0 as the first state."""
    nodes, weights = np.polynomial.legendre.leggauss(60)
    nodes, weights = h * (nodes + 1) / 2, h * weights / 2
    centres = np.append(0, nodes)[:, None] + shift - k
    moves = np.hstack([norm.cdf(-centres), weights * norm.pdf(nodes - centres)])
    return np.linalg.solve(np.eye(61) - moves, np.ones(61))[0]


@pytest.mark.parametrize(("shift", "tabulated"), [(0, 335.37), (1, 8.3832)])
def test_the_run_length_of_cusum_is_the_exact_one(tmp_path, shift, tabulated):
    scenario = {"length": "until_alarm", "change_at": 0, "before": "normal"}
    scenario["after"] = {"process": "normal", "mean": shift}
    summary = run(tmp_path, scenario, [{"method": "cusum", "sides": 1, "threshold": 4}], runs=3000)
    found, exact = summary.set_index("metric").loc["arl"], exact_cusum_run_length(0.5, 4, shift)
    assert exact == pytest.approx(tabulated, rel=1e-4)
    assert abs(found.value - exact) < 4 * found.se


def test_no_training_series_is_scored_or_calibrated_on(tmp_path, monkeypatch):
    learned, scored = set(), set()
    train, statistic = Trained.train, Trained.statistic

    def spy_on_training(self, examples, costs):
        learned.update(value for block, _ in examples for value in block[:, 0])
        return train(self, examples, costs)

    def spy_on_scoring(self, block):
        scored.update(block[:, 0])
        return statistic(self, block)

    monkeypatch.setattr(Trained, "train", spy_on_training)
    monkeypatch.setattr(Trained, "statistic", spy_on_scoring)
    settings = {"training": {"runs": 30}, "calibration": {"runs": 200}}
    run(tmp_path, TRANSIENT, [{"method": "rich", "alpha": 0.2}], **settings)
    assert len(learned) == 30
    assert len(scored) >= 240
    assert not learned & scored


@pytest.mark.parametrize("method", ["rich", "ensemble"])
def test_detect_uses_a_model_learned_from_labelled_files(cli, tmp_path, method):
    rng = np.random.default_rng(0)
    (tmp_path / "series").mkdir()
    for number in range(9):
        fault = (np.arange(300 + 10 * number) // 40 == 4).astype(int)
        frame = pd.DataFrame({"value": 50 + rng.standard_normal(len(fault)) - 4 * fault})
        frame.assign(fault=fault).to_csv(
            f"series/{number}.csv" if number else "new.csv", index=False
        )
    scenario = {"name": "plant", "data": {"path": "series", "column": "value", "labels": "fault"}}
    summary = run("out", scenario, [{"method": method}])
    assert summary.set_index(["detector", "metric"]).value[method, "pr_auc"] > 0.8

    model = f"trained=out/models/plant-{method}.json"
    done = cli(
        "detect", "new.csv", "--column", "value", "--method", method, "--set", model, "--json"
    )
    alarms = np.array(json.loads(done.stdout)["alarms"])
    assert ((alarms >= 160) & (alarms < 170)).any()
    assert (alarms < 160).sum() <= 2
