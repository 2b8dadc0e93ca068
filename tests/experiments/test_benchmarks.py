import sys
from types import SimpleNamespace

import pytest
from click.testing import CliRunner

from experiments.benchmarks import __main__ as runner
from experiments.benchmarks.timing import Figure


@pytest.fixture
def measured(tmp_path, monkeypatch):
    def with_topic(measure, name="topic"):
        (tmp_path / "topic.py").write_text("\ndef measure(): ...")
        monkeypatch.setattr(runner, "FOLDER", tmp_path)
        module = SimpleNamespace(measure=measure)
        monkeypatch.setitem(sys.modules, "experiments.benchmarks.topic", module)
        return CliRunner().invoke(runner.main, ["--here", name], catch_exceptions=False)

    return with_topic


@pytest.mark.parametrize(("value", "verdict", "status"), [(41, "met", 0), (29, "MISSED", 1)])
def test_figures_stand_beside_their_targets(measured, value, verdict, status):
    result = measured(lambda: [Figure("speed-up", value, at_least=30), Figure("size", 2, "MB")])
    assert result.exit_code == status
    lines = [line.split() for line in result.stdout.splitlines()]
    assert lines[-2:] == [[str(value), ">=", "30", verdict, "speed-up"], ["2", "size", "(MB)"]]


def test_a_missing_peer_is_named(measured):
    def measure():
        raise ModuleNotFoundError(name="skchange.detectors")

    result = measured(measure)
    assert result.exit_code == 1
    assert "skchange.detectors is not installed" in result.stdout


def test_an_unknown_topic_is_refused(measured):
    assert "did you mean 'topic'" in measured(list, "topik").stderr
