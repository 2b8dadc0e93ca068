import json
from pathlib import Path

import jsonschema
import pytest

from cpdbench import InputError
from cpdbench.config.experiment import load_experiment
from cpdbench.config.reading import parse_value
from tests.studies import CUSUM, NORMAL, QUIET, SHIFT, row, run, study

ROOT = Path(__file__).parents[2]
CONFIGS = sorted([*ROOT.glob("configs/*.yaml"), *ROOT.glob("experiments/*/*.yaml")])


def names(config):
    experiment = load_experiment(config)
    return [s.name for s in experiment.scenarios], [d.name for d in experiment.detectors]


def test_lists_on_both_sides_give_every_ordered_pair():
    laws = [NORMAL, {"process": "exponential", "label": "slow"}]
    scenarios, _ = names(study([{"length": 9, "change_at": 4, "before": laws, "after": laws}]))
    assert scenarios == ["normal to normal", "normal to slow", "slow to normal", "slow to slow"]


def test_names_tell_entries_apart_in_any_order():
    entries = [{**CUSUM, "k": 0.25}, {**CUSUM, "k": 1}, {"name": "mine", **CUSUM, "k": [1, 2]}]
    expected = ["cusum (k=0.25)", "cusum (k=1)", "mine (k=1)", "mine (k=2)"]
    assert names(study(detectors=entries))[1] == expected
    assert sorted(names(study(detectors=entries[::-1]))[1]) == expected


def test_a_list_of_one_leaves_the_name_alone():
    config = study([{**QUIET, "before": [NORMAL]}], [{**CUSUM, "name": "mine", "k": [1]}])
    assert names(config) == (["quiet"], ["mine"])


def test_a_given_name_cannot_repeat():
    with pytest.raises(InputError, match="two scenarios are called 'quiet'"):
        load_experiment(study([QUIET, {**QUIET, "length": 5}]))


def test_swept_parameters_become_columns(tmp_path):
    scenario = {**SHIFT, "after": [{**NORMAL, "mean": "1/2"}, {**NORMAL, "mean": 3}]}
    detector = {**CUSUM, "learn": [20, 30], "threshold": [4, 6]}
    summary = run(study([scenario], [detector], scoring={"max_delay": [0, 49]}), tmp_path)
    assert set(summary["after.mean"]) == {0.5, 3}
    assert set(summary["detector.learn"]) == {20, 30}
    assert not summary.duplicated(["scenario", "detector", "threshold", "metric"]).any()
    keys = {"after.mean": 3, "detector.learn": 30, "threshold": 6}
    assert row(summary, "tpr", **keys, **{"scoring.max_delay": 0})["value"] < 0.1
    assert row(summary, "fnr", **keys, **{"scoring.max_delay": 49})["value"] == 0


def test_a_list_parameter_is_swept_by_a_list_of_lists():
    def count(ar):
        return len(names(study([{"length": 9, "before": {"process": "arma", "ar": ar}}]))[0])

    assert (count([0.5, 0.2]), count([[0.5, 0.2], [0.1]])) == (1, 2)


def test_a_sweep_within_segments(tmp_path):
    segments = [{**NORMAL, "length": 50}, {**NORMAL, "length": 50, "mean": [0, 9]}]
    summary = run(study([{"name": "steps", "segments": segments}], ["max_t"]), tmp_path)
    assert row(summary, "f1", scenario="steps (segments.1.mean=9)")["value"] == 1
    assert row(summary, "f1", **{"segments.1.mean": 0})["value"] < 0.1


def test_numbers_are_read_and_names_stay_as_typed():
    text = "{a: 1e-7, b: 010, name: 1.10, label: no, c: '5', parameters: {name: 3, f: 1/7}}"
    assert parse_value(text) == {
        "a": 1e-7,
        "b": 10,
        "name": "1.10",
        "label": "no",
        "c": "5",
        "parameters": {"name": 3, "f": "1/7"},
    }


def test_merges_and_aliases():
    assert parse_value("{a: &a {x: 1, y: 2}, b: {<<: *a, y: 3}}")["b"] == {"x": 1, "y": 3}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_configs_saved_on_windows(tmp_path, encoding):
    text = (
        "scenarios:\r\n  - {name: без разладки, length: 9, before: normal}\r\ndetectors: cusum\r\n"
    )
    (tmp_path / "c.yaml").write_bytes(text.encode(encoding))
    assert names(tmp_path / "c.yaml") == (["без разладки"], ["cusum"])


def test_the_schema_accepts_our_configs_and_catches_slips(cli):
    schema = json.loads(cli("list", "--schema").stdout)
    jsonschema.Draft202012Validator.check_schema(schema)
    validator = jsonschema.Draft202012Validator(schema)
    for path in CONFIGS:
        validator.validate(parse_value(path.read_text()))
    assert not validator.is_valid(study(detectors=[{"method": "cusum", "treshold": 4}]))
    assert not validator.is_valid(study([{**QUIET, "before": {"process": "normol"}}]))
    assert not validator.is_valid(study(runs="many"))
