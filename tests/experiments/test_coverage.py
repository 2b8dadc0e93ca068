import pytest

from experiments.comparison import compare
from experiments.coverage import intervals, wilson
from experiments.published import read_published
from experiments.reproduce import EXPERIMENTS


def test_the_intervals_mostly_hold_the_exact_answers(tmp_path):
    rows = intervals.study(tmp_path, seeds=20)
    assert set(rows["runs"]) == {20}
    assert rows["value"].min() >= 0.6
    assert rows["value"].mean() == pytest.approx(0.95, abs=0.05)
    cells = compare(read_published(EXPERIMENTS / "coverage" / "targets.csv"), {"intervals": rows})
    assert "ERROR" not in {cell.verdict for cell in cells}


def test_the_worst_coverage_of_a_rate_is_its_poisson_limit(tmp_path):
    # One event rules out a mean below 0.1765, and no event has the chance exp(-0.1765).
    assert wilson.study(tmp_path)["value"].min() == pytest.approx(0.8382, abs=0.001)
