import numpy as np
import pytest

from cpdbench import detector
from cpdbench.detectors.build import build_method
from cpdbench.detectors.events import Detection
from cpdbench.errors import InputError
from tests.segmentation import slow

WINDOW = {"length": 100, "step": 30}


@pytest.fixture
def series():
    return slow.steps(np.random.default_rng(0), [0, 5, 0, 7], [230, 200, 150, 160])


@pytest.mark.parametrize(
    "entry", [{"method": "max_t", "threshold": 5}, {"method": "pelt", "threshold": 25}, {}]
)
def test_each_change_is_reported_once_at_the_next_windows_end(series, entry):
    found = detector(**entry, scrub=WINDOW).detect(series)
    assert found.change_points == [230, 430, 580]
    assert found.alarms == [249, 459, 609]
    assert found.notes == ["The last 10 of the values complete no window, and were not judged."]


@pytest.mark.parametrize("size", [1, 7, 250])
@pytest.mark.parametrize("window", [WINDOW, {"length": 20, "step": 20}, {"length": 30, "step": 1}])
def test_chunks_give_the_same_events_and_scores(series, size, window):
    d = detector("max_t", threshold=3, scrub=window)
    chunks = np.split(series, range(size, len(series), size))
    whole = d.detect(series)
    assert len(whole) >= 3
    assert sum(map(d.stream().update, chunks), Detection()) == whole
    scorer = build_method({"method": "max_t", "scrub": window}).scorer()
    assert np.array_equal(
        np.concatenate([*map(scorer, chunks)]), d.statistic(series), equal_nan=True
    )


def test_the_statistic_is_each_windows_largest_t(series):
    path = detector("max_t", scrub=WINDOW).statistic(series)
    ends = np.arange(99, len(series), 30)
    assert np.array_equal(np.flatnonzero(~np.isnan(path)), ends)
    expected = [slow.t_values(series[end - 99 : end + 1]).max() for end in ends[:6]]
    assert path[ends[:6]] == pytest.approx(expected)


@pytest.mark.parametrize("inner", ["max_t", "binseg", "cusum"])
def test_first_events_are_those_of_detect(inner):
    method = build_method({"method": inner, "scrub": WINDOW})
    block = np.random.default_rng(1).standard_normal((30, 400))
    thresholds = np.quantile(method.critical_values(block), [0.8, 0.1, 0.5])
    first = method.first_events(block, thresholds)
    for level, threshold in enumerate(thresholds):
        expected = [next(iter(method.detect(x, threshold)), (-1, -1)) for x in block]
        assert list(zip(first.alarms[level], first.change_points[level], strict=True)) == expected


def test_two_changes_in_one_window_are_not_taken_for_a_repeat():
    x = slow.steps(np.random.default_rng(2), [0, 9, 0], [150, 12, 200])
    assert detector("pelt", threshold=25, scrub=WINDOW).detect(x).change_points == [150, 162]


def test_a_calibrated_level_holds():
    d = detector("max_t", alpha=0.05, scrub=WINDOW)
    block = np.random.default_rng(3).standard_normal((2000, 400))
    assert slow.plausible(sum(len(d.detect(x)) > 0 for x in block), 2000, 0.05)


@pytest.mark.parametrize(
    ("window", "message"),
    [
        ({"length": 2, "step": 1}, "scrub.length: max_t needs at least 3"),
        ({"length": 20, "step": 21}, "scrub.step: should be at most"),
        ({"lenght": 20, "step": 2}, "did you mean 'length'"),
        (200, "scrub: should be a mapping"),
    ],
)
def test_refusals(window, message):
    with pytest.raises(InputError, match=message):
        detector("max_t", scrub=window)
