import numpy as np
import pandas as pd
import pytest
from scipy import stats

import cpdbench
from cpdbench.metrics.thresholds import threshold_for_alpha
from tests.studies import NORMAL, QUIET, assert_near, row, run, study

CHART = {"method": "shewhart", "window": 1, "sides": 1}


def thresholds(folder):
    return pd.read_parquet(folder / "thresholds.parquet")


def assert_holds(found, truth):
    """The interval is two standard errors each way; allow four."""
    assert found["low"] < found["threshold"] < found["high"]
    assert abs(found["threshold"] - truth) < found["high"] - found["low"]


def test_alpha_finds_the_exact_threshold(tmp_path):
    summary = run(study([QUIET], [{**CHART, "alpha": [0.1, 0.01]}], runs=2000), tmp_path)
    for _, found in thresholds(tmp_path).iterrows():
        assert_holds(found, stats.norm.ppf((1 - found["alpha"]) ** (1 / 100)))
        assert_near(row(summary, "significance", alpha=found["alpha"]), found["alpha"])


@pytest.mark.parametrize("arl", [3, 200])
def test_arl_finds_the_exact_threshold(tmp_path, arl):
    run(study([QUIET], [{**CHART, "arl": arl}], calibration={"runs": 3000}), tmp_path)
    assert_holds(thresholds(tmp_path).iloc[0], stats.norm.isf(1 / arl))


def test_arl_for_a_statistic_that_alarms_below_and_is_not_geometric(tmp_path):
    bocpd = {"method": "bocpd", "learn": 10, "hazard": 0.05, "arl": 80}
    config = study([{**QUIET, "length": "until_alarm"}], [bocpd], calibration={"runs": 3000})
    assert_near(row(run(config, tmp_path, runs=300), "arl"), 80)


def test_one_threshold_for_several_laws(tmp_path):
    calibration = {"under": [NORMAL, {"process": "exponential"}]}
    run(study([QUIET], [{**CHART, "alpha": 0.05}], calibration=calibration), tmp_path)
    assert_holds(thresholds(tmp_path).iloc[0], stats.expon.ppf(0.95 ** (1 / 100)))


@pytest.mark.parametrize("below", [False, True])
def test_ties_never_push_the_level_above_alpha(below):
    critical = np.repeat([1.0, 2, 3, 4, 5], [30, 170, 600, 170, 30])
    found = threshold_for_alpha(critical, 0.1, below).value
    assert (critical < found if below else critical >= found).mean() == 0.03


def test_a_chart_that_does_not_fit_its_scenario_warns(tmp_path):
    with pytest.warns(cpdbench.CpdbenchWarning, match="cusum.*quiet"):
        run(study([{**QUIET, "before": {**NORMAL, "mean": 10}}]), tmp_path)


def test_a_method_is_tried_at_the_scenarios_own_length(tmp_path):
    slow = {"process": "sinusoid", "frequency": 0.004, "noise_sd": 0.1}
    summary = run(study([{"length": 6000, "before": slow}], ["ssa_frequency"], runs=40), tmp_path)
    assert row(summary, "significance")["value"] < 0.25


def test_without_a_scenario_levels_refer_to_the_own_null():
    by_alpha = cpdbench.detector(**CHART, alpha=0.05).threshold_for(100)
    assert by_alpha == pytest.approx(stats.norm.ppf(0.95 ** (1 / 100)), abs=0.05)
    by_arl = cpdbench.detector(**CHART, arl=50).threshold_for()
    assert by_arl == pytest.approx(stats.norm.isf(1 / 50), abs=0.02)
    with pytest.raises(cpdbench.InputError, match="endless stream"):
        cpdbench.detector(**CHART, alpha=0.05).stream()


def test_the_bare_command_gives_the_known_quantiles(cli, tmp_path):
    assert cli("calibrate-thresholds", "--jobs", 1).exit_code == 0
    found = thresholds(tmp_path / "results" / "bocpd_thresholds")
    assert found["alpha"].tolist() == [0.1, 0.05, 0.01, 0.005]
    assert found["threshold"].tolist() == pytest.approx([0.266, 0.183, 0.064, 0.037], abs=0.02)
