import shlex
import textwrap
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import cpdbench
from tests.studies import (
    CUSUM,
    QUIET,
    SHIFT,
    assert_same_results,
    blocks,
    jobs_in,
    outcomes,
    row,
    run,
    study,
)

FUNCTION = """
import numpy as np

def detect(x, threshold, weight=1):
    return np.flatnonzero(weight * x >= threshold)

detect.online = True
"""
CLASS = """
from dataclasses import dataclass

@dataclass
class Chart:
    weight: float = 1

    def statistic(self, x):
        x *= self.weight
        return x
"""
TWIN = {"name": "twin", "method": "shewhart", "window": 1, "sides": 1}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def write(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(textwrap.dedent(text))


def alarms(folder, detector):
    return outcomes(folder).query("detector == @detector")["alarm"].fillna(-1).tolist()


@pytest.mark.parametrize(
    ("file", "text", "method"),
    [
        ("mine.py", FUNCTION, "mine.py:detect"),
        ("mine.py", CLASS, "mine.py:Chart"),
        ("my_charts/single.py", CLASS, "my_charts.single:Chart"),
    ],
)
def test_a_plugin_equals_its_built_in_twin(tmp_path, file, text, method):
    write(file, text)
    mine = {"name": "mine", "method": method, "parameters": {"weight": 2}, "threshold": 5}
    run(study(detectors=[mine, {**TWIN, "threshold": 2.5}]), tmp_path / "out", jobs=2)
    assert alarms(tmp_path / "out", "mine") == alarms(tmp_path / "out", "twin")


def test_bisection_finds_the_threshold_of_the_statistic(tmp_path):
    write("mine.py", FUNCTION)
    detectors = [{"method": "mine.py:detect", "alpha": 0.05}, {**TWIN, "alpha": 0.05}]
    run(study([QUIET], detectors, calibration={"runs": 1500}), tmp_path / "out")
    found = pd.read_parquet("out/thresholds.parquet")[["threshold", "low", "high"]]
    np.testing.assert_allclose(found.iloc[0], found.iloc[1], rtol=2e-4)


def test_an_edit_recomputes_only_its_cells_even_in_an_imported_file(tmp_path):
    write("mine.py", "from my_tools import SPOT\ndef detect(x):\n    return [SPOT, len(x)]")
    write("my_tools.py", "SPOT = 50")
    config = study([SHIFT], ["mine.py:detect", CUSUM])
    keys = {"metric": "localisation_power", "detector": "mine.py:detect"}
    assert row(run(config, "out"), **keys)["value"] == 1
    stored = blocks(tmp_path / "out")
    write("my_tools.py", "SPOT = 10")
    assert row(run(config, "out"), **keys)["value"] == 0
    assert len(jobs_in(dict(blocks(tmp_path / "out").items() - stored.items()))) == 1


@pytest.mark.parametrize(
    ("text", "entry", "expected"),
    [
        ("def detect(x): return []", {"alpha": 0.05}, "has no threshold"),
        ("def detekt(x): return []", {}, "did you mean 'detekt'"),
        ("def detect(x) return", {}, "SyntaxError"),
        ("import absent_library", {}, "absent_library"),
        (FUNCTION, {"parameters": {"wieght": 1}}, "did you mean 'weight'"),
        (FUNCTION, {"weight": 1}, "under `parameters`"),
        (FUNCTION, {}, "no default threshold"),
        ("def detect(x, window): return []", {}, "window"),
    ],
)
def test_mistakes(text, entry, expected):
    write("mine.py", text)
    with pytest.raises(cpdbench.InputError, match=expected):
        run(study(detectors=[{"method": "mine.py:detect", **entry}]), "out")
    assert not Path("out").exists()


@pytest.mark.parametrize("returned", ["[1.5]", "[-1]", "[101]", "x > 0", "'none'"])
def test_what_is_no_change_point_is_refused(returned):
    write("mine.py", f"def detect(x): return {returned}")
    with pytest.raises(cpdbench.RunError, match="must return change points"):
        run(study(detectors=["mine.py:detect"]), "out")


@pytest.mark.parametrize("level", [{"threshold": 1}, {"alpha": 0.1}])
def test_a_failure_shows_the_users_traceback_and_replays(cli, level):
    write("mine.py", "def detect(x, threshold):\n    return [] if x[0] < 2 else [1 // 0]\n")
    detectors = [CUSUM, {"name": "my test", "method": "mine.py:detect", **level}]
    Path("c.yaml").write_text(yaml.safe_dump(study([QUIET], detectors)))
    failed = cli("run", "c.yaml", "--jobs", 1)
    assert failed.exit_code == 1
    assert 'mine.py", line 2, in detect' in failed.stderr
    assert "ZeroDivisionError" in failed.stderr
    assert failed.stderr.count("File ") == 1
    assert "alpha" in level or blocks(Path("results/c"))
    again = cli(*shlex.split(failed.stderr.splitlines()[-1])[1:])
    assert again.exit_code == 1
    assert "ZeroDivisionError" in again.stderr


@pytest.mark.parametrize(
    "text",
    [
        "def draw(rng, length, mean): return mean + rng.normal(size=length)",
        "def draw(rng, runs, length, mean): return mean + rng.normal(size=(runs, length))",
        """
        class draw:
            def __init__(self, mean): self.mean = mean
            def draw(self, rng, length): return self.mean + rng.normal(size=length)
        """,
    ],
)
def test_a_users_process(tmp_path, text):
    write("laws.py", text)
    config = study([{**SHIFT, "after": {"process": "laws.py:draw", "parameters": {"mean": 20}}}])
    summary = run(config, "one")
    assert row(summary, "delay", after="draw")["value"] == 0
    run(config, "two", jobs=2)
    assert_same_results(tmp_path / "one", tmp_path / "two")


def test_a_workers_warning_is_shown_once():
    write("mine.py", "import warnings\ndef detect(x): warnings.warn(f'odd value {x[0]:.3f}')")
    with pytest.warns(UserWarning, match="odd value") as shown:
        run(study(detectors=["mine.py:detect"]), "out", jobs=2)
    assert len(shown) == 1


def test_a_plugin_streams():
    write("mine.py", FUNCTION + CLASS)
    x = np.random.default_rng(0).normal(size=300)
    for method in ("mine.py:detect", "mine.py:Chart"):
        stream = cpdbench.detector(method, threshold=2).stream()
        streamed = [at for chunk in np.array_split(x, 40) for at in stream.update(chunk).alarms]
        assert streamed == np.flatnonzero(x >= 2).tolist()
