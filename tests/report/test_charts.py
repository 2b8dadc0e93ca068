"""What the plots are made of, checked without drawing them."""

from dataclasses import replace
from itertools import chain

import numpy as np
import pytest

from cpdbench.report import level_charts, sweep_charts
from cpdbench.report.headline import Headline
from cpdbench.report.overview import families
from cpdbench.report.view import View
from tests.report import studies


def charts(topic, results):
    return list(chain.from_iterable(topic(View(results))))


def headline(results):
    view = View(results)
    return Headline(view, next(families(view)))


def test_a_power_curve_compares_detectors_at_one_level():
    results = studies.shifts()
    chart = charts(sweep_charts.power_curves, results)[1]
    assert chart.name == "Power against after.mean: shift, α = 0.05"
    assert [line.label for line in chart.lines] == ["cusum", "ewma"]
    truth = results.summary.query("metric == 'power' and alpha == 0.05 and detector == 'ewma'")
    assert chart.lines[1].x.value.tolist() == [0.25, 0.5, 1, 2]
    assert np.array_equal(chart.lines[1].y, truth[["value", "low", "high"]].T)


def test_a_heat_map_has_the_law_before_down_the_side():
    results = studies.pairs()
    chart = charts(sweep_charts.pair_maps, results)[1]
    truth = results.summary.query("before == 'beta' and after == 'normal' and threshold == 0.04")
    place = chart.before.index("beta"), chart.after.index("normal")
    assert chart.cells[place][0] == truth["value"].item()


def test_nothing_is_drawn_that_the_data_does_not_support():
    for topic in (sweep_charts.power_curves, sweep_charts.pair_maps, level_charts.threshold_curves):
        assert charts(topic, studies.real_series()) == []


def test_delay_is_paired_with_the_run_length_at_the_same_threshold():
    (chart,) = level_charts.delay_curves(View(studies.run_lengths()))
    assert chart.lines[1].x.value == pytest.approx(6 * np.exp([3, 4, 5]))
    assert chart.lines[1].y.value.tolist() == [7, 9, 11]


def test_without_a_quiet_twin_delay_is_paired_with_early_alarms():
    results = studies.shifts()
    results.manifest["scenarios"][-1]["null"] = "another law"
    chart = next(level_charts.delay_curves(View(results)))
    assert chart.x_label.startswith("FPR")
    assert chart.lines[0].x.value.tolist() == [0.005, 0.025, 0.05]


def test_calibrated_thresholds_are_marked_with_their_intervals():
    chart = charts(level_charts.threshold_curves, studies.shifts())[0]
    assert "Significance" in [line.label for line in chart.lines]
    threshold = 4 - np.log(0.05)
    assert chart.marks[1][1:] == pytest.approx((threshold, threshold - 0.11, threshold + 0.13))


def test_an_entry_with_one_threshold_is_marked_on_its_siblings_sweep():
    results = studies.pairs(names=("sweep", "paper"), levels=(0.5, 0.04, 1e-14))
    results.manifest["detectors"][1]["setup"] = "sweep"
    rows = results.summary.query("detector == 'sweep' or threshold == 0.04")
    chart = charts(level_charts.threshold_curves, replace(results, summary=rows))[0]
    assert [mark.at for mark in chart.marks] == [0.04]


def test_with_none_chosen_the_readiest_threshold_within_five_percent_is_marked():
    results = studies.shifts()
    rows = results.summary.assign(threshold=4 - np.log(results.summary["alpha"]), alpha=np.nan)
    chart = charts(level_charts.threshold_curves, replace(results, summary=rows))[0]
    assert [mark.at for mark in chart.marks] == [4 - np.log(0.05)]


def test_precision_recall_curves_carry_their_areas():
    (chart,) = level_charts.precision_recall_curves(View(studies.faults()))
    assert [line.label for line in chart.lines] == ["rich: 0.800 (0.010)", "cusum: 0.400 (0.010)"]


def test_detectors_are_ranked_only_at_one_false_alarm_level():
    assert headline(studies.shifts()).sentences()[1].startswith("At α = 0.05, cusum has the high")
    (caution,) = headline(studies.pairs(names="ab")).sentences()
    assert "not calibrated to one false-alarm level" in caution


def test_the_lower_delay_wins():
    results = studies.run_lengths(names=("quick", "slow"))
    rows = results.summary.assign(arl=100 * results.summary["threshold"])
    assert (
        "quick has the lowest mean delay" in headline(replace(results, summary=rows)).sentences()[0]
    )


def test_a_lead_within_the_errors_is_not_called_and_doing_nothing_is_shown():
    main = headline(studies.real_series(40))
    assert "too close to call" in main.sentences()[0]
    assert "no change at all scores 0.67 (0.04)" in main.sentences()[0]
    assert main.chart().labels[-1] == "nothing"
