"""What the engine takes for granted of every method."""

import pickle

import numpy as np
import pandas as pd
import pytest

import cpdbench
from cpdbench.arrays import NONE
from cpdbench.detectors.build import build_method
from cpdbench.detectors.crossing import first_crossings
from cpdbench.engine import own_null
from cpdbench.parameters import digest
from tests.contracts.cases import CASES, Rule, each_case
from tests.contracts.series import FREQUENCY


@pytest.fixture
def block(case):
    return case.series.block(8)


@pytest.fixture
def thresholds(case, method, detector, block):
    """The case's own, then some that noise reaches, in no order."""
    own = detector.threshold_for(case.series.length)
    if not method.tunable:
        return np.array([own])
    critical = method.critical_values(block[::2])
    return np.array([own, *(0.99 * critical[np.isfinite(critical) & (critical != 0)])])


@each_case()
def test_first_events_are_those_of_detect(method, block, thresholds):
    expected = [
        [tuple(next(iter(method.detect(x, threshold)), (NONE, NONE))) for x in block]
        for threshold in thresholds
    ]
    np.testing.assert_array_equal(np.dstack(method.first_events(block, thresholds)), expected)


@each_case(Rule.ALARMS_AT_ITS_CROSSING, online=True)
def test_the_first_alarm_is_where_the_statistic_crosses(method, block, thresholds):
    crossings = first_crossings(method.statistic(block), thresholds, method.alarms_below)
    np.testing.assert_array_equal(method.first_events(block, thresholds).alarms, crossings)


@each_case(Rule.ALARMS_AT_ITS_CROSSING)
def test_the_critical_value_is_where_detect_falls_silent(entry, method, block):
    for x, critical in zip(block, method.critical_values(block), strict=True):
        if method.alarms_below:
            lax, strict = np.nextafter(critical, np.inf), critical
        elif method.online and "scrub" not in entry:
            lax, strict = critical, np.nextafter(critical, np.inf)
        else:  # a search compares sums of costs, which round differently
            lax, strict = critical * (1 - 1e-9), critical * (1 + 1e-9)
        assert len(method.detect(x, lax)) > 0
        assert len(method.detect(x, strict)) == 0


@each_case()
def test_a_row_does_not_depend_on_its_block(method, block, thresholds):
    def results(rows):
        parts = [
            method.statistic(rows),
            *(part.T for part in method.first_events(rows, thresholds)),
        ]
        parts += [method.critical_values(rows)] if method.tunable else []
        return np.column_stack([*parts, *method.observations(rows).values()])

    original = block.copy()
    together = results(block)
    np.testing.assert_array_equal(block, original)
    np.testing.assert_array_equal(np.vstack([results(row[None]) for row in block]), together)


@each_case(online=True)
def test_the_statistic_ignores_the_future(case, detector):
    x = case.series.draw()
    whole = detector.statistic(x)
    for known in (case.series.change - 10, case.series.change + 3):
        other = np.concatenate([x[:known], 1e3 * x[known:][::-1]])
        np.testing.assert_array_equal(detector.statistic(other)[:known], whole[:known])
        np.testing.assert_allclose(detector.statistic(x[:known]), whole[:known], 1e-9, 1e-12)


@each_case(online=True)
def test_the_scorer_gives_the_statistic_in_any_chunks(case, method):
    x = case.series.draw()
    score = method.scorer()
    pieces = [score(piece) for piece in np.split(x, [1, 2, 9, 120, 121, 190])]
    np.testing.assert_allclose(np.concatenate(pieces), method.statistic(x[None])[0], 1e-9, 1e-12)


@each_case()
def test_a_method_travels_to_a_worker(method, block):
    expected = method.statistic(block)
    copy = pickle.loads(pickle.dumps(method))
    assert digest(copy) == digest(method)
    np.testing.assert_array_equal(copy.statistic(block), expected)


def test_different_detectors_are_stored_apart(trained_entry):
    methods = [build_method(trained_entry(case)) for case in CASES]
    assert len(set(map(digest, methods))) == len(CASES)


@each_case(Rule.TUNABLE)
def test_a_calibrated_level_holds_on_fresh_series(case, entry, method, monkeypatch):
    length, runs = max(60, method.min_length + 15), 2000
    monkeypatch.setattr(own_null, "_USUAL_RUNS", runs)  # for speed, so its error counts too
    threshold = cpdbench.detector(**entry, alpha=0.05).threshold_for(length)
    fresh = method.draw_null(np.random.default_rng(2024), runs, length)
    share = np.mean(method.first_events(fresh, np.array([threshold])).alarms != NONE)
    error = 3.5 * np.sqrt(2 * 0.05 * 0.95 / runs)
    assert share <= 0.05 + error
    assert share >= 0.05 - error or Rule.REACHES_ITS_LEVEL in case.exempt


@pytest.mark.filterwarnings("ignore:.*assumes mean 0")
def test_every_case_gives_the_same_rows_on_any_workers_and_with_more_runs(tmp_path):
    law = {"process": "gamma", "shape": 4, "scale": 0.5}
    wave = {"process": "sinusoid", "frequency": 0.1, "noise_sd": 0.2}
    extent = {"length": 260, "change_at": 230}
    config = {
        "training": {"runs": 20},
        "scenarios": [
            {"name": "law", **extent, "before": law, "after": {**law, "scale": 2}},
            {"name": "wave", **extent, "before": wave, "after": {**wave, "frequency": 0.2}},
        ],
        "detectors": [
            {"name": case.name, **case.entry, "threshold": case.threshold}
            | {"scenarios": "wave" if case.series is FREQUENCY else "law"}
            for case in CASES
        ],
    }

    def first_rows(jobs, runs):
        cpdbench.run(config, tmp_path / str(jobs), jobs=jobs, runs=runs, report=False)
        rows = pd.read_parquet(tmp_path / str(jobs) / "outcomes").query("realisation < 10")
        return rows.sort_values(["detector", "realisation"], ignore_index=True)

    alone = first_rows(jobs=1, runs=10)
    assert len(alone) == 10 * len(CASES)
    pd.testing.assert_frame_equal(first_rows(jobs=2, runs=20), alone)
