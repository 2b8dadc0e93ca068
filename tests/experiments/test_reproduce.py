import sys

import pandas as pd
import pytest
from click.testing import CliRunner

from experiments import reproduce
from experiments.published import read_published

CONFIG = """
runs: 500
calibration: {runs: 2000}
scenarios: [{length: 10, before: {process: normal}}]
detectors: [{method: shewhart, window: 1, sides: [1, 2], alpha: 0.2}]
"""
SCRIPT = """
import pandas as pd
from ._shared import SIZES

def study(out):
    assert out.is_dir()
    rows = [(size, kind, "area", size * 1.5, 0.1, 9) for size in SIZES for kind in ("a_b", 2)]
    return pd.DataFrame(rows, columns=["size", "kind", "metric", "value", "se", "runs"])
"""
# The largest of ten normal values exceeds 2.0126 with probability 0.2.
PUBLISHED = """study,source,metric,value,detector.sides,size,kind
level,Table 1,threshold,2.0126,1,,
script,Table 2,area,3.0,,2,a_b
"""


@pytest.fixture
def paper(tmp_path, monkeypatch):
    folder = tmp_path / "trials" / "paper"
    folder.mkdir(parents=True)
    files = {"level.yaml": CONFIG, "script.py": SCRIPT, "published.csv": PUBLISHED}
    for name, text in {**files, "_shared.py": "SIZES = 1, 2", "_draft.yaml": "?"}.items():
        (folder / name).write_text(text)
    monkeypatch.setattr(reproduce, "EXPERIMENTS", folder.parent)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("LOKY_MAX_CPU_COUNT", "1")
    monkeypatch.chdir(tmp_path)
    yield folder
    for name in [name for name in sys.modules if name.partition(".")[0] == "trials"]:
        del sys.modules[name]


def run(*arguments):
    words = [*arguments, "--out", "out", "--jobs", "1"]
    return CliRunner().invoke(reproduce.main, words, catch_exceptions=False)


def test_a_paper_is_run_stored_and_compared(paper, tmp_path):
    (paper.parent / "own_study").mkdir()
    (paper.parent / "own_study" / "unnamed.py").write_text("raise SystemExit(9)")
    result = run()
    assert result.exit_code == 0, result.output
    assert " s  paper/level.yaml" in result.stdout
    out = tmp_path / "out" / "paper"
    assert pd.read_csv(out / "comparison.csv")["verdict"].tolist() == ["match", "match"]
    assert len(pd.read_parquet(out / "script" / "summary.parquet")) == 4
    assert r"a\_b" in (out / "script" / "tables" / "area.tex").read_text()
    assert "| 2 | 3.00 (0.10) | 3.00 (0.10) |" in (out / "script/tables/area.md").read_text()


@pytest.mark.parametrize(
    ("row", "said"),
    [("script,T,area,4.0,,2,a_b", "MISMATCH at line 4"), ("script,T,area,3.0,,7,", "ERROR at")],
)
def test_an_unexplained_figure_fails_the_run(paper, tmp_path, row, said):
    (paper / "published.csv").write_text(PUBLISHED + row)
    result = run("paper", "--only", "script")
    assert result.exit_code == 1
    assert said in result.stdout
    assert [path.name for path in (tmp_path / "out" / "paper").iterdir()] == ["script"]


def test_a_faulty_config_fails_the_run(paper):
    (paper / "level.yaml").write_text(CONFIG.replace("window", "windw"))
    result = run()
    assert result.exit_code == 1
    assert "did you mean 'window'" in result.stderr


@pytest.mark.parametrize(
    ("arguments", "said"), [(["papre"], "mean 'paper'"), (["--only", "levle"], "mean 'level'")]
)
def test_unknown_names_are_refused(paper, arguments, said):
    result = run(*arguments)
    assert result.exit_code == 2
    assert said in result.stderr


def test_a_status_without_a_reason_is_refused_before_any_work(paper, tmp_path):
    (paper / "published.csv").write_text("study,source,metric,value,status\nlevel,T,arl,1,differs")
    assert run().exit_code == 2
    assert not (tmp_path / "out").exists()


def test_our_papers_name_only_studies_that_exist():
    paths = list(reproduce.EXPERIMENTS.glob("*/published.csv"))
    assert paths
    for path in paths:
        studies = {figure.study for figure in read_published(path)} - {""}
        assert studies <= {file.stem for file in path.parent.iterdir()}
