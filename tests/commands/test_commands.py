import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yaml

import cpdbench
from cpdbench.cli import main
from cpdbench.detectors import METHODS
from cpdbench.processes import PROCESSES
from tests.studies import CUSUM, QUIET, SHIFT, blocks, outcomes, study

EXAMPLES = sorted((Path(__file__).parents[2] / "configs").glob("*.yaml"))
QUICKLY = ("--jobs", 1, "--no-report")


def save(config):
    Path("c.yaml").write_text(yaml.safe_dump(config))


@pytest.mark.parametrize("command", main.list_commands(None))
def test_help_has_an_example(cli, command):
    assert f"cpdbench {command}" in cli(command, "--help").stdout.partition("Example")[2]


def test_help_imports_nothing_heavy():
    code = "import sys; from cpdbench.cli import main; main(['-h'], standalone_mode=False)"
    code += "; print(sorted({'numpy', 'pydantic', 'yaml'} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).endswith("[]\n")


def test_version(cli):
    assert cpdbench.__version__ in cli("--version").stdout


def test_list(cli):
    text = cli("list").stdout
    assert all(f"{name}: " in text for name in [*METHODS, *PROCESSES])
    assert "localisation_power" in text
    assert "k = 0.5" in cli("list", "cusum").stdout
    assert "did you mean 'cusum'" in cli("list", "cusm").stderr


def test_init_runs_as_it_is_and_overwrites_nothing(cli):
    assert cli("init").exit_code == 0
    assert cli("init").exit_code == 2
    done = cli("run", "study.yaml", "--jobs", 1)
    assert (done.exit_code, done.stderr) == (0, "")
    assert Path("results/study/report.html").is_file()
    assert "Computed 0 runs" in cli("run", "study.yaml", *QUICKLY).stdout


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda path: path.stem)
def test_examples_run(cli, example):
    if example.stem.startswith("with_"):
        pytest.importorskip(example.stem.removeprefix("with_"))
    config = yaml.safe_load(example.read_text()) | {"calibration": {"runs": 100}}
    config.pop("precision", None)
    save(json.loads(json.dumps(config).replace("with_", f"{example.parent.as_posix()}/with_")))
    assert cli("run", "c.yaml", "--runs", 20, *QUICKLY).exit_code == 0
    assert pd.read_parquet("results/c/summary.parquet")["value"].max() > 0.5


def test_dry_run_writes_nothing(cli):
    endless = {**QUIET, "name": "endless", "length": "until_alarm"}
    save(study([SHIFT, endless], [{"method": "cusum", "arl": 100}, "ensemble"]))
    text = cli("run", "c.yaml", "--dry-run").stdout
    assert "4 cells" in text
    assert "Estimated time" in text
    assert not Path("results").exists()


def test_a_run_reuses_a_calibration_and_survives_another(cli):
    save(study(detectors=[{"method": "cusum", "alpha": 0.05}, "never"], calibration={"runs": 500}))
    assert cli("calibrate-thresholds", "c.yaml", "--jobs", 1).exit_code == 0
    assert "reused 500" in cli("run", "c.yaml", *QUICKLY).stdout
    stored = blocks(Path("results/c"))
    assert cli("calibrate-thresholds", "c.yaml", "--alpha", 0.2, "--jobs", 1).exit_code == 0
    assert blocks(Path("results/c")) == stored
    assert set(pd.read_parquet("results/c/thresholds.parquet")["alpha"]) == {0.05}
    assert set(pd.read_parquet("results/c/new_thresholds.parquet")["alpha"]) == {0.2}


@pytest.mark.parametrize("name", ["series.csv", "series.parquet"])
def test_generate_writes_the_series_that_run_evaluates(cli, name):
    save(study([SHIFT], runs=30))
    cli("run", "c.yaml", *QUICKLY)
    assert cli("generate", "c.yaml", "--out", name).exit_code == 0
    series = (pd.read_csv if name.endswith("csv") else pd.read_parquet)(name)
    assert (series["changed"] == (series["index"] >= 50)).all()
    alarmed = cpdbench.detector(**CUSUM).statistic(series["value"].to_numpy().reshape(30, 100)) >= 4
    assert np.array_equal(alarmed.argmax(axis=1), outcomes(Path("results/c"))["alarm"])


@pytest.mark.parametrize("length", [100, "until_alarm"])
def test_replay_repeats_one_realisation_alone(cli, length):
    save(study([{**SHIFT, "length": length}]))
    cli("run", "c.yaml", *QUICKLY)
    done = cli("replay", "results/c", "--realisation", 99, "--json", "--out", "x.csv")
    again = json.loads(done.stdout)
    assert again["levels"][0]["alarms"][0] == outcomes(Path("results/c"))["alarm"][99]
    assert (again["truth"], done.stderr) == ([50], "")
    assert Path(again["plot"]).stat().st_size > 5000
    assert len(pd.read_csv("x.csv")) > 50
    assert cli("replay", "results/c", "--realisation", 200).exit_code == 2


@pytest.mark.parametrize(
    "arguments",
    [
        ["run", "absent.yaml"],
        ["run", "."],
        ["run", "c.yaml", "--out", "c.yaml"],
        ["run", "c.yaml", "--jobs", "0"],
        ["calibrate-thresholds", "c.yaml"],
        ["generate", "c.yaml", "--out", "x.doc"],
        ["replay", "."],
        ["report", "absent"],
    ],
    ids=" ".join,
)
def test_bad_input_exits_with_2(cli, arguments):
    save(study())
    done = cli(*arguments)
    assert done.exit_code == 2
    assert done.stderr.startswith("error: ")


def test_a_hostile_name_stays_a_name(cli, tmp_path):
    save(study(name="../../x", tables=[{"name": "../y", "metric": "power"}]))
    assert cli("run", "c.yaml", *QUICKLY).exit_code == 0
    (folder,) = Path("results").iterdir()
    assert len(list(folder.glob("tables/y*.tex"))) == 1
