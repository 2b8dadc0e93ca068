"""A mistake gets file, line, key and the nearest choice, exit status 2, and nothing is written."""

from pathlib import Path

import pytest

GOOD = """\
runs: 10
scenarios:
  - length: 100
    change_at: 50
    before:
      - {process: normal}
      - process: normal
        sd: 2
    after: {process: exponential}
detectors:
  - method: cusum
    threshold: 4
"""


def refusal(cli, text):
    Path("bad.yaml").write_text(text)
    done = cli("run", "bad.yaml")
    assert done.exit_code == 2
    assert [path.name for path in Path().iterdir()] == ["bad.yaml"]
    return done.stderr


@pytest.mark.parametrize(
    ("right", "wrong", "expected"),
    [
        ("threshold:", "treshold:", ["bad.yaml:12", "treshold", "did you mean 'threshold'"]),
        ("sd: 2", "sd: -1", ["bad.yaml:8", "before.sd", "-1"]),
        ("sd: 2", "sd: [1, two]", ["bad.yaml:8", "sd", "'two'"]),
        ("sd: 2", "sd: .nan", ["bad.yaml:8", "finite"]),
        ("sd: 2", "sd: true", ["bad.yaml:8", "number"]),
        ("sd: 2", "sd: []", ["bad.yaml:", "empty list"]),
        ("sd: 2", "sd: {uniform: [-1, 1]}", ["bad.yaml:8", "sd"]),
        ("sd: 2", "sd: 2\n        sd: 3", ["bad.yaml:9", "repeated", "line 8"]),
        ("change_at: 50", "change_at: 100", ["bad.yaml:4", "change_at", "past the end"]),
        ("change_at: 50", "change_at: 50\n    duration: 60", ["bad.yaml:5", "duration"]),
        ("    change_at: 50\n", "", ["bad.yaml:3", "change_at", "required"]),
        ("exponential", "exponentail", ["bad.yaml:9", "did you mean 'exponential'"]),
        ("cusum", "cusm", ["bad.yaml:11", "did you mean 'cusum'"]),
        ("cusum", "bocpd\n    model: gausian", ["bad.yaml:12", "did you mean 'gaussian'"]),
        ("cusum", "cusum\n    learn: 200", ["bad.yaml:11", "201", "100"]),
        ("cusum", "never", ["bad.yaml:12", "no threshold"]),
        ("threshold: 4", "threshold: 4\n    alpha: 0.1", ["bad.yaml:13", "one of"]),
        ("threshold: 4", "alpha: 1e-4\ncalibration: {runs: 1000}", ["bad.yaml:12", "50000"]),
        ("cusum\n    threshold: 4", "max_t\n    arl: 100", ["bad.yaml:12", "offline"]),
        ("threshold: 4", "scenarios: [shift]", ["bad.yaml:12", "unknown scenario"]),
        ("runs: 10", "run: 10", ["bad.yaml:1", "did you mean 'runs'"]),
        ("runs: 10", "scoring: {margins: 3}", ["bad.yaml:1", "did you mean 'margin'"]),
        ("runs: 10", "tables: [{name: t, metric: powr}]", ["bad.yaml:1", "did you mean 'power'"]),
        ("runs: 10", "tables: [{name: t, metric: power, rows: [befor]}]", ["'before'"]),
        ("runs: 10", "runs: !!python/object/apply:print [1]", ["bad.yaml:1", "tag"]),
        ("  - method", "\t- method", ["bad.yaml:11", "tabs"]),
        ("threshold: 4", "arl: 1e9", ["bad.yaml:12", "10000000"]),
        ("runs: 10", "runs: 1e12", ["bad.yaml:1", "100000000"]),
        ("length: 100", "length: 1e12", ["bad.yaml:3", "limit"]),
        ("length: 100", "length: until alarm", ["bad.yaml:3", "until_alarm"]),
    ],
)
def test_mistake_is_located(cli, right, wrong, expected):
    assert right in GOOD
    message = refusal(cli, GOOD.replace(right, wrong))
    assert all(part in message for part in expected), message


def test_all_entries_are_checked(cli):
    message = refusal(cli, GOOD.replace("sd: 2", "sd: -1").replace("cusum", "cusm"))
    assert "bad.yaml:8" in message
    assert "bad.yaml:11" in message


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(25))
HUNDRED = str(list(range(1, 101)))


@pytest.mark.parametrize(
    "text",
    [
        LAUGHS,
        "a: &a [*a]",
        "a: " + "[" * 200 + "]" * 200,
        "# " + "x" * 1_000_000,
        GOOD.replace("sd: 2", f"sd: {HUNDRED}\n        mean: {HUNDRED}"),
        GOOD.replace("4", f"{HUNDRED}\n    k: {HUNDRED}").replace("sd: 2", f"sd: {HUNDRED}"),
    ],
    ids=["aliases", "cycle", "nesting", "size", "sweep", "cells"],
)
def test_limits(cli, text):
    assert "limit" in refusal(cli, text)


@pytest.mark.parametrize("text", ["", "- 1", "words", "scenarios: 3\ndetectors: [[]]", "a: b: c"])
def test_not_a_config(cli, text):
    assert "bad.yaml" in refusal(cli, text)
