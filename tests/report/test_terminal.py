import pandas as pd
import pytest

from cpdbench.report.overview import averaged
from cpdbench.report.terminal import summary_text, thresholds_text
from cpdbench.report.view import View
from tests.report import studies


def words(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def test_a_small_study_shows_every_cell_with_its_error():
    lines = words(summary_text(studies.run_lengths()))
    assert "ewma threshold = 5 11.00 (0.10) 12.00 (0.10)" in lines
    assert "cusum threshold = 4 328 (11)" in lines


def test_a_large_study_is_bounded_and_says_so():
    text = summary_text(studies.pairs(laws="abcde", names=[f"{n:060}" for n in range(30)]))
    assert "means over 25 scenarios" in text
    assert "and 20 more rows" in text
    assert len(text.splitlines()) < 50
    assert max(map(len, text.splitlines())) <= 100


def test_doing_nothing_is_never_cut_off():
    assert "nothing 0.63 (0.04)" in words(summary_text(studies.real_series(60)))


def test_labels_cannot_steer_the_terminal():
    assert "\x1b" not in summary_text(studies.shifts(studies.HOSTILE, name="\x1b[2J"))


def test_a_mean_over_scenarios_adds_their_variances():
    rows = View(studies.pairs(laws="ab", levels=(1,))).rows.assign(se=[0.01, 0.01, 0.03, 0.05])
    assert averaged(rows)[["value", "se"]].iloc[0].tolist() == pytest.approx([0.5, 0.06 / 4])
    same_series = rows.assign(**{"scoring.margin": range(4)})
    assert averaged(same_series)["se"].item() == pytest.approx(0.1 / 4)


def test_a_mean_is_undefined_if_one_scenario_is():
    rows = View(studies.pairs(laws="ab", levels=(1,))).rows.assign(value=[1, 2, float("nan"), 4])
    assert averaged(rows)["value"].isna().all()


def test_thresholds_come_with_their_intervals_and_repeat_no_rows():
    found = {"detector": "bocpd", "alpha": 0.05, "runs": 10000}
    found |= {"threshold": 0.18312, "low": 0.1701, "high": 0.1987}
    text = thresholds_text(pd.DataFrame([found | {"scenario": name} for name in "abc"]))
    assert words(text)[1:] == ["all", "bocpd α = 0.05 0.183 0.170 to 0.199 10000"]
