"""Annotated series, and detectors that learn."""

import json

import numpy as np
import pandas as pd
import pytest

import cpdbench
from cpdbench.detectors.ensemble.method import Ensemble
from cpdbench.engine.probes import Outcomes
from tests.studies import QUIET, SHIFT, blocks, outcomes, row, run, study

ENSEMBLE = {"method": "ensemble", "rule": "logistic"}


def labelled_file(path, seed, length=600):
    fault = (np.arange(length) % 100 >= 70).astype(int)
    value = np.random.default_rng(seed).normal(size=length) + 2 * fault
    pd.DataFrame({"value": value, "fault": fault}).to_csv(path, index=False)
    return value


def test_annotated_series_are_scored_beside_never_with_gaps_kept_in_place(tmp_path):
    values = np.random.default_rng(0).normal(size=100) + 20 * (np.arange(100) >= 40)
    values[[3, 10]] = np.nan
    pd.DataFrame({"t": range(100), "value": values}).to_csv(tmp_path / "a.csv", index=False)
    (tmp_path / "marks.txt").write_text("40\n")
    data = {"path": tmp_path / "a.csv", "annotations": tmp_path / "marks.txt", "skip_gaps": True}
    detector = {"method": "max_t", "alpha": 0.01}
    summary = run(study([{"data": data}], [detector]), tmp_path / "out")
    assert row(summary, "f1", detector="max_t")["value"] == 1
    assert row(summary, "f1", detector="never")["value"] == pytest.approx(2 / 3)
    assert outcomes(tmp_path / "out").loc[0, ["series", "change_point"]].tolist() == ["a", 40]


@pytest.fixture
def seen(monkeypatch):
    """The values that training and scoring were shown."""
    values = {"trained": set(), "scored": set()}
    train, score = Ensemble.train, Outcomes.__call__

    def spying_train(self, examples, costs):
        values["trained"].update(*(block.ravel() for block, _ in examples))
        return train(self, examples, costs)

    def spying_score(self, sample):
        values["scored"].update(sample.values.ravel())
        return score(self, sample)

    monkeypatch.setattr(Ensemble, "train", spying_train)
    monkeypatch.setattr(Outcomes, "__call__", spying_score)
    return values


@pytest.mark.parametrize("files", [0, 1, 4])
def test_no_training_value_is_scored(tmp_path, seen, files):
    for number in range(files):
        labelled_file(tmp_path / f"{number}.csv", number)
    data = {"data": {"path": f"{tmp_path}/*.csv", "labels": "fault"}}
    scenario = data if files else {**SHIFT, "duration": 30}
    summary = run(study([scenario], [ENSEMBLE], training={"runs": 30}), tmp_path / "out")
    assert min(map(len, seen.values())) >= 300
    assert not seen["trained"] & seen["scored"]
    assert row(summary, "pr_auc", detector="ensemble")["value"] > 0.5


def test_a_model_is_stored_as_json_reused_and_usable_alone(tmp_path):
    config = study([{**SHIFT, "duration": 30}, QUIET], [ENSEMBLE], training={"runs": 30})
    run(config, tmp_path)
    stored = blocks(tmp_path)
    run(config, tmp_path)
    assert blocks(tmp_path) == stored
    shift, quiet = (tmp_path / "models" / f"{name}-ensemble.json" for name in ("shift", "quiet"))
    assert json.loads(shift.read_text()) == json.loads(quiet.read_text())
    found = cpdbench.detector("ensemble", trained=shift).detect(np.repeat([0.0, 3.0], 60))
    assert 60 <= found.alarms[0] <= 70


def test_nothing_to_learn_from(tmp_path):
    with pytest.raises(cpdbench.InputError, match="nothing to learn from"):
        run(study([QUIET], [ENSEMBLE]), tmp_path / "out")
    assert not (tmp_path / "out").exists()
