from math import inf, isnan, sqrt

import pandas as pd
import pytest
from scipy import stats

from cpdbench.errors import InputError
from experiments.comparison import compare
from experiments.published import read_published
from experiments.verdicts import write_comparison

SUMMARY = pd.DataFrame(
    [
        ("normal", "beta", 0.27, "power", 0.80, 0.0126, 1000),
        ("normal", "uniform", 0.27, "power", 0.90, 0.0095, 1000),
        ("beta", "normal", 1 / 7, "power", 1.00, 0.0, 1000),
        ("normal", None, 0.27, "significance", 0.10, 0.0095, 1000),
        ("normal", "beta", 0.27, "delay", 12.0, 0.1, 400),
        ("normal", "uniform", 0.27, "delay", 20.0, 0.2, 400),
        ("normal", "beta", 0.27, "crossing", 319.0, None, 1),
        ("normal", "beta", 0.27, "delay_median", None, None, 0),
    ],
    columns=["before", "after", "threshold", "metric", "value", "se", "runs"],
)


@pytest.fixture
def judge(tmp_path):
    def one_cell(metric, value, **columns):
        row = {"study": "main", "source": "Table 1", "metric": metric, "value": value, **columns}
        pd.DataFrame([row]).to_csv(tmp_path / "published.csv", index=False)
        (cell,) = compare(read_published(tmp_path / "published.csv"), {"main": SUMMARY})
        return cell

    return one_cell


def test_a_rate_gets_the_pooled_score(judge):
    cell = judge("power", "0.75", runs=200, after="beta")
    chi_square = stats.chi2_contingency([[800, 200], [150, 50]], correction=False).statistic
    assert cell.z == pytest.approx(sqrt(chi_square))
    assert cell.verdict == "match"
    assert judge("power", "0.70", runs=1000, after="beta").verdict == "MISMATCH"


def test_an_exact_rate_gets_the_one_sample_score(judge):
    assert judge("significance", "0.05").z == pytest.approx(0.05 / sqrt(0.05 * 0.95 / 1000))
    assert judge("power", "1", before="beta").z == 0
    assert judge("power", "1", after="beta").z == -inf


def test_a_mean_allows_for_rounding_and_for_both_samples(judge):
    assert judge("delay", "12.5", after="beta").z == pytest.approx(-0.45 / 0.1)
    cell = judge("delay", "12.50", runs=100, after="beta")
    assert cell.z == pytest.approx(-0.495 / sqrt(0.1**2 + 0.2**2))


def test_conventions_are_converted(judge):
    percent = judge("power", "75", runs=200, after="beta", scale=100)
    missed = judge("power", "0.25", runs=200, after="beta", scale=-1, offset=1)
    plain = judge("power", "0.75", runs=200, after="beta")
    assert (percent.ours.value, percent.z, missed.z) == pytest.approx((80, plain.z, -plain.z))
    assert judge("crossing", "320", offset=1).verdict == "match"
    assert judge("crossing", "320").verdict == "MISMATCH"


def test_a_tolerance_replaces_the_score(judge):
    assert judge("power", "0.98", before="beta", tolerance=0.02).verdict == "match"
    assert judge("power", "0.81", after="beta", tolerance=0.005).verdict == "MISMATCH"


@pytest.mark.parametrize(
    ("relation", "bound", "verdict"),
    [
        (">=", "11", "match"),
        (">=", "11.9", "borderline"),
        (">=", "12.3", "borderline"),
        (">=", "12.5", "MISMATCH"),
        ("<=", "13", "match"),
        ("<=", "11.7", "borderline"),
        ("<=", "11", "MISMATCH"),
    ],
)
def test_a_bound_holds_within_the_error(judge, relation, bound, verdict):
    assert judge("delay", bound, relation=relation, over="min").verdict == verdict


@pytest.mark.parametrize(
    ("keys", "value"),
    [
        ({"over": "min"}, 0.8),
        ({"over": "max"}, 1.0),
        ({"over": "mean", "after": "beta|uniform"}, 0.85),
        ({"over": "min", "after": "!beta"}, 0.9),
        ({"after": "!beta|normal"}, 0.9),
        ({"threshold": "1/7"}, 1.0),
        ({"threshold": "0.270", "after": "beta", "before": ""}, 0.8),
    ],
)
def test_keys_select_rows(judge, keys, value):
    assert judge("power", "0.5", **keys).ours.value == pytest.approx(value)


def test_null_asks_for_no_value(judge):
    assert judge("significance", "0.1", after="null").verdict == "match"
    assert judge("significance", "0.1", after="!null").verdict == "ERROR"


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"after": "gamma"}, "no row has after = gamma"),
        ({"before": "normal"}, "2 rows match; give `over`, or choose among them by: after"),
        ({"afterr": "beta"}, "did you mean 'after'"),
        ({"study": "mian"}, "did you mean 'main'"),
        ({"after": "gamma", "status": "differs", "reason": "why"}, "no row"),
    ],
)
def test_a_row_must_select_one_figure(judge, columns, cause):
    cell = judge("power", "0.8", **columns)
    assert cell.verdict == "ERROR"
    assert cause in cell.reason


def test_an_undefined_figure_matches_nothing(judge):
    assert judge("delay_median", "3").verdict == "MISMATCH"
    assert judge("delay_median", "3", relation="<=").verdict == "MISMATCH"


def test_a_status_explains_a_mismatch(judge):
    wrong = {"metric": "delay", "value": "21.0", "after": "beta", "reason": "digits swapped"}
    assert judge(**wrong, status="misprint", corrected="12.0").verdict == "misprint"
    assert judge(**wrong, status="misprint", corrected="15.0").verdict == "MISMATCH"
    assert judge(**wrong, status="differs").verdict == "differs"
    shown = judge(**wrong, status="unverifiable")
    assert (shown.verdict, shown.ours.value, isnan(shown.z)) == ("unverifiable", 12, True)
    assert judge(**wrong, status="unverifiable", study="").verdict == "unverifiable"


@pytest.mark.parametrize(
    ("columns", "cause"),
    [
        ({"status": "differs"}, "reason: is required"),
        ({"status": "misprint", "reason": "why"}, "corrected"),
        ({"status": "differ", "reason": "why"}, "did you mean 'differs'"),
        ({"study": ""}, "study: is required"),
        ({"runs": "many"}, "runs: expected a number"),
    ],
)
def test_a_faulty_row_is_refused_with_its_line(judge, columns, cause):
    with pytest.raises(InputError, match=f"published.csv:2: .*{cause}"):
        judge("power", "0.8", **columns)


def test_the_written_comparison(judge, tmp_path):
    cells = [
        judge("power", "0.85", runs=2000, after="beta|uniform", over="mean"),
        judge("delay", "21.0", after="beta", status="differs", reason="another convention"),
    ]
    write_comparison(cells, "paper", tmp_path)
    table = pd.read_csv(tmp_path / "comparison.csv")
    assert table[["ours", "verdict"]].to_numpy().tolist() == [[0.85, "match"], [12, "differs"]]
    text = (tmp_path / "comparison.md").read_text(encoding="utf-8")
    assert text.index("| 1 | differs |") < text.index("## Table 1") < text.index("1. another")
    assert r"| mean over after=beta\|uniform | power | 0.85 | 0.8500 ± 0.0079 | +0.0 |" in text
