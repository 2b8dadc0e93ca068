"""The tutorials, followed to the letter."""

import re
import runpy
import shlex
from pathlib import Path

import pandas as pd
import pytest

from tests.studies import assert_near, row

DOCS = Path(__file__).parents[2] / "docs"


def follow(cli, page):
    """Save each listing under the name last mentioned before it, and run each command."""
    text = (DOCS / page).read_text()
    printed = []
    for listing in re.finditer(r"```(\w+)\n(.*?)```", text, re.DOTALL):
        language, body = listing.groups()
        if language != "console":
            Path(re.findall(r"`(\w+\.(?:py|yaml))`", text[: listing.start()])[-1]).write_text(body)
            continue
        for program, *arguments in map(shlex.split, body.splitlines()):
            if program == "python":
                runpy.run_path(arguments[0])
                continue
            done = cli(*arguments)
            assert done.exit_code == 0, done.stderr
            printed.append(done.stdout)
    return printed


def test_compare_my_detector(cli):
    follow(cli, "tutorial-compare.md")
    before = pd.read_parquet("results/mine/summary.parquet")
    for detector in ("mine", "cusum", "bocpd"):
        assert_near(row(before, "significance", detector=detector), 0.05)

    Path("mine.py").write_text(Path("mine.py").read_text().replace("window=20", "window=5"))
    assert "reused 26,000" in cli("run", "mine.yaml", "--no-report").stdout
    after = pd.read_parquet("results/mine/summary.parquet")
    differs = before["value"] != after["value"]
    assert set(before.loc[differs, "detector"]) == {"mine"}


def test_the_python_example(cli, capsys):
    exec(re.search(r"```python\n(.*?)```", (DOCS / "python.md").read_text(), re.DOTALL)[1], {})
    assert 200 <= int(capsys.readouterr().out.split()[0]) <= 210
    assert Path("results/quiet/summary.parquet").is_file()


def test_choose_a_threshold(cli):
    follow(cli, "tutorial-choose.md")
    quoted = re.search(r"threshold=([\d.]+)", (DOCS / "tutorial-choose.md").read_text())[1]
    found = pd.read_parquet("results/choose/thresholds.parquet").set_index("detector")
    assert found.loc["cusum", "threshold"] == pytest.approx(float(quoted), rel=0.1)
    assert Path("week.png").is_file()
