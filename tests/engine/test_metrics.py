"""A Shewhart chart of single values alarms with a known chance a step, so its figures are exact."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cpdbench import CpdbenchWarning
from cpdbench.metrics import estimates
from tests.studies import NORMAL, QUIET, SHIFT, assert_near, outcomes, row, run, study

CHART = {"method": "shewhart", "window": 1, "sides": 1, "threshold": 2.5}
BEFORE, AFTER = stats.norm.sf(2.5), stats.norm.sf(1.5)
FLAT = {**NORMAL, "sd": 0}
without_misfit = pytest.mark.filterwarnings("ignore::cpdbench.CpdbenchWarning")


def test_first_alarm_metrics(tmp_path):
    scoring = {"margin": 5, "max_delay": 10}
    summary = run(study(detectors=[CHART], runs=20_000, scoring=scoring), tmp_path)
    chances = np.repeat([BEFORE, AFTER], 50)
    first_at = chances * np.concatenate([[1], np.cumprod(1 - chances)[:-1]])
    exact = {
        "significance": 1 - (1 - BEFORE) ** 100,
        "power": first_at.sum(),
        "localisation_power": first_at[45:56].sum(),
        "fpr": first_at[:50].sum(),
        "tpr": first_at[50:61].sum(),
        "fnr": 1 - first_at[:61].sum(),
        "delay": np.average(np.arange(50), weights=first_at[50:]),
    }
    for metric, truth in exact.items():
        assert_near(row(summary, metric), truth)
    assert set(summary["metric"]) == {*exact, "delay_median"}
    assert sum(row(summary, m)["value"] for m in ("fpr", "tpr", "fnr")) == pytest.approx(1)
    delays = outcomes(tmp_path)["delay"].dropna()
    assert row(summary, "delay_median")[["value", "runs"]].tolist() == [
        delays.median(),
        len(delays),
    ]


def test_an_offline_method_gets_no_delay(tmp_path):
    summary = run(study([SHIFT], ["max_t"]), tmp_path)
    assert list(summary["metric"]) == ["power", "localisation_power"]
    assert summary["alpha"].isna().all()


def test_run_lengths_and_cut_runs(tmp_path):
    endless = {**QUIET, "length": "until_alarm"}
    rare = {**CHART, "threshold": [0, 3.2]}
    summary = run(study([endless], [rare], runs=2000), tmp_path / "a")
    assert_near(row(summary, "arl", threshold=0), 2)
    assert_near(row(summary, "arl", threshold=3.2), 1 / stats.norm.sf(3.2))
    assert row(summary, "cut_runs", threshold=3.2)["value"] == 0
    with pytest.warns(CpdbenchWarning, match="cut at max_length"):
        summary = run(study([{**endless, "max_length": 100}], [CHART], runs=2000), tmp_path / "b")
    assert_near(row(summary, "cut_runs"), 2000 * (1 - BEFORE) ** 100)


def test_all_alarms(tmp_path):
    scoring = {"alarms": "all", "margin": 2}
    summary = run(study(detectors=[CHART], runs=3000, scoring=scoring), tmp_path)
    near, far = np.repeat([BEFORE, AFTER], [2, 3]), np.repeat([BEFORE, AFTER], [48, 47])
    at_most_one = np.prod(1 - near) * (1 + (near / (1 - near)).sum())
    assert_near(row(summary, "hit_rate"), 1 - np.prod(1 - near))
    assert_near(row(summary, "spurious_rate", scenario="shift"), 1 - at_most_one * np.prod(1 - far))


@without_misfit
def test_segments(tmp_path):
    levels = [(10, 0), (1, 9), (10, 0), (2, 9), (10, 0)]
    segments = [{**FLAT, "length": length, "mean": mean} for length, mean in levels]
    summary = run(study([{"segments": segments}], [CHART], scoring={"margin": 0}), tmp_path)
    # Alarms at 10, 21 and 22; changes at 10, 11, 21 and 23.
    for metric, truth in {"precision": 2 / 3, "recall": 1 / 2, "f1": 4 / 7}.items():
        assert row(summary, metric)["value"] == pytest.approx(truth)


def test_a_transient_change_has_a_loss_and_areas(tmp_path):
    scoring = {"costs": {"false_alarm": 10, "miss": 2}}
    chart = {**CHART, "threshold": [2.5, 3]}
    summary = run(study([{**SHIFT, "duration": 20}], [chart], runs=2000, scoring=scoring), tmp_path)
    assert_near(row(summary, "loss", threshold=2.5), 10 * BEFORE + 2 * (1 - AFTER))
    h = np.linspace(-6, 8, 5000)
    precision = stats.norm.sf(h - 1) / (stats.norm.sf(h - 1) + 4 * stats.norm.sf(h))
    assert_near(row(summary, "pr_auc"), np.average(precision, weights=stats.norm.pdf(h - 1)))
    assert np.isnan(row(summary, "pr_auc")["threshold"])
    assert pd.read_parquet(tmp_path / "curves.parquet")["recall"].max() == 1


@without_misfit
def test_measurements_of_the_statistic(tmp_path):
    scenario = {**SHIFT, "before": {**FLAT, "mean": 0.6}, "after": {**FLAT, "mean": 1.5}}
    cusum = {"method": "cusum", "k": 0.5, "threshold": 7.5}
    scoring = {"measure": {"after": [0, 10, 99], "percentile": 50}}
    summary = run(study([scenario], [cusum], scoring=scoring, runs=3), tmp_path)
    exact = {"max_before": 5, "percentile_before": 2.55, "crossing": 52, "statistic_at_crossing": 8}
    for metric, truth in (exact | {"statistic_after_0": 6, "statistic_after_10": 16}).items():
        assert row(summary, metric)["value"] == pytest.approx(truth)
    assert row(summary, "statistic_after_99")["runs"] == 0


def test_precision_adds_runs_only_where_needed(tmp_path):
    config = study([QUIET], [CHART, {**CHART, "name": "strict", "threshold": 6}], precision=0.04)
    summary = run(config, tmp_path / "a")
    assert (summary["high"] - summary["low"] <= 0.04).all()
    rate = 1 - (1 - BEFORE) ** 100
    needed = rate * (1 - rate) * (2 * 1.96 / 0.04) ** 2
    runs = row(summary, "significance", detector="shewhart")["runs"]
    assert runs == pytest.approx(needed, rel=0.1)
    assert row(summary, "significance", detector="strict")["runs"] == 200
    with pytest.warns(CpdbenchWarning, match="max_runs"):
        capped = run(config | {"precision": {"width": 0.04, "max_runs": 500}}, tmp_path / "a")
    assert capped["runs"].max() == 500


def test_intervals_agree_with_scipy():
    for successes in (0, 3, 40):
        wilson = stats.binomtest(successes, 40).proportion_ci(method="wilson")
        assert estimates.rate(successes, 40)[2:4] == pytest.approx(tuple(wilson))
    values = np.random.default_rng(0).exponential(size=30)
    student = stats.ttest_1samp(values, 0).confidence_interval()
    assert estimates.mean(values)[2:4] == pytest.approx(tuple(student))


@pytest.mark.parametrize("runs", [100, 200, 1000, 10_000])
@pytest.mark.parametrize("share", [0.05, 0.5, 0.9, 0.95])
def test_quantile_intervals_cover(runs, share):
    low, high = estimates.quantile_interval(np.arange(runs, dtype=float), share)
    below = stats.binom(runs, share)
    assert 0.94 <= below.cdf(high) - below.cdf(low) <= 0.985
