import numpy as np
import pytest

import cpdbench
from cpdbench.detectors.build import build_method
from cpdbench.errors import InputError
from cpdbench.signal import fgn

FILTER = {"method": "seasonal", "period": 12, "learn": 120}
INNER = [
    {"method": "cusum"},
    {"method": "max_t"},
    {"method": "max_t", "scrub": {"length": 40, "step": 10}},
]
WAVE = 10 * np.sin(2 * np.pi * np.arange(400) / 12)


@pytest.fixture
def block():
    values = WAVE + np.random.default_rng(0).standard_normal((3, 400))
    values[:, 380:] += 8
    return values


@pytest.mark.parametrize("entry", INNER)
@pytest.mark.parametrize("gaps", [[], [0, 50, 130, 131, 379, 399]])
def test_it_is_the_inner_method_on_the_residuals_at_their_own_rows(block, entry, gaps):
    block[1, gaps] = np.nan
    method, inner = build_method({**entry, "filter": FILTER}), build_method(entry)
    first, paths = method.first_events(block, np.array([7.0, 1e9])), method.statistic(block)
    for run, x in enumerate(block):
        residuals = method.filter.apply(x).residuals
        rows = np.flatnonzero(np.isfinite(residuals))
        expected, found = inner.detect(residuals[rows], 7), method.detect(x, 7)
        assert found.change_points == rows[expected.change_points].tolist() != []
        assert found.alarms == (rows[expected.alarms].tolist() if inner.online else [399])
        assert first.alarms[:, run].tolist() == [found.alarms[0], -1]
        assert first.change_points[:, run].tolist() == [found.change_points[0], -1]
        np.testing.assert_array_equal(paths[run, rows], inner.statistic(residuals[None, rows])[0])
        assert np.isnan(np.delete(paths[run], rows)).all()


@pytest.mark.parametrize("entry", [FILTER, {**FILTER, "then": {"method": "whiten", "learn": 60}}])
def test_a_stream_and_a_scorer_agree_with_the_whole(block, entry):
    x = block[0]
    x[[0, 60, 200, 201, 381]] = np.nan
    method = build_method({"method": "cusum", "filter": entry})
    stream, score, pieces = method.stream(4), method.scorer(), np.split(x, range(7, 400, 7))
    assert [event for piece in pieces for event in stream.update(piece)] == [*method.detect(x, 4)]
    scores = np.concatenate([score(piece) for piece in pieces])
    np.testing.assert_array_equal(scores, method.statistic(x[None])[0])


def test_an_alarm_does_not_restart_the_learning(block):
    x = block[0, :380]
    x[[200, 210]] += 30
    assert cpdbench.detector("cusum", threshold=12, filter=FILTER).detect(x).alarms == [200, 210]


def test_a_second_filter_takes_the_long_memory_that_the_first_leaves():
    t = np.arange(1500)
    block = 10 * np.sin(2 * np.pi * t / 24) + fgn.simulate(np.random.default_rng(1), 0.9, 40, 1500)

    def false_alarms(**more):
        entry = {"method": "seasonal", "period": 24, **more}
        detector = cpdbench.detector("cusum", threshold=12, filter=entry)
        return np.mean([len(detector.detect(x)) > 0 for x in block])

    assert false_alarms(then="whiten") < 0.2 < 0.6 < false_alarms()
    with pytest.raises(InputError, match=r"filter\.then\.hurst"):
        false_alarms(then={"method": "whiten", "hurst": 2})


def test_on_unknown_data_the_filter_learns_and_the_chart_does_not():
    method = build_method({"method": "cusum", "filter": {"method": "seasonal", "period": 24}})
    assert method.for_unknown_data(None) == method.for_unknown_data(5000) == method
    short = method.for_unknown_data(250)
    assert (short.filter.learn, short.inner.learn) == (120, None)


def test_misfit_is_judged_on_the_residuals():
    block = 100 + WAVE + np.random.default_rng(2).standard_normal((40, 400))
    assert build_method({"method": "cusum", "filter": FILTER}).misfit(block) is None
    complaint = build_method({"method": "cusum", "mean": 100, "filter": FILTER}).misfit(block)
    assert complaint.startswith("behind the seasonal filter, cusum assumes mean 100")


def test_panels_show_the_trend_and_the_residuals(block):
    method = build_method({"method": "bocpd", "learn": 20, "filter": FILTER})
    trend, residuals, *own = method.panels(block[0])
    assert trend.over_series
    assert np.abs(trend.curves["fitted trend"] - WAVE)[120:380].max() < 2
    assert np.isfinite(residuals.curves["residuals"]).sum() == 280
    assert min(panel.x_span[0] for panel in own if hasattr(panel, "x_span")) >= 119


def rates(tmp_path, **config):
    summary = cpdbench.run({"seed": 1, **config}, tmp_path, jobs=1, report=False)
    return summary.set_index(["metric", "detector"]).value


def test_long_memory_breaks_a_threshold_but_not_a_calibrated_level(tmp_path):
    chart = {"method": "cusum", "sides": 1}
    found = rates(
        tmp_path,
        runs=1000,
        calibration={"runs": 1000},
        scenarios=[{"length": 856, "before": {"process": "fgn", "hurst": 0.95}}],
        detectors=[
            {**chart, "name": "fixed", "threshold": 8},
            {**chart, "name": "raw", "alpha": 0.05},
            {**chart, "name": "white", "alpha": 0.05, "filter": "whiten"},
        ],
    )["significance"]
    assert found["fixed"] == pytest.approx(0.66, abs=0.06)
    assert [found["raw"], found["white"]] == pytest.approx([0.05, 0.05], abs=0.035)


def test_a_cusum_and_a_trained_ensemble_find_the_papers_fault(tmp_path):
    normal = {"process": "seasonal", "period": 288, "bump": 2, "swing": 0.1}
    normal["noise"] = {"process": "normal", "sd": 0.3}
    watch = {"filter": {"method": "seasonal", "period": 288}, "alpha": 0.05}
    found = rates(
        tmp_path,
        runs=200,
        calibration={"runs": 400},
        training={"runs": 20},
        scoring={"max_delay": 72},
        scenarios=[
            {"length": 2016, "change_at": 1891, "duration": 71}
            | {"before": normal, "after": {**normal, "bump": -1}}
        ],
        detectors=[{"method": "cusum", **watch}, {"method": "ensemble", **watch}],
    )
    assert (found["fpr"] < 0.12).all()
    assert (found["tpr"] / (1 - found["fpr"]) >= 0.99).all()
