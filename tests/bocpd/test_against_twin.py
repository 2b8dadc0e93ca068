import numpy as np
import pytest
from scipy import stats

from cpdbench.arrays import NONE
from cpdbench.detectors.bocpd.method import Bocpd
from cpdbench.detectors.events import Detection
from tests.bocpd import twin

VARIANTS = {
    "gaussian": ({}, 0.2),
    "legacy": ({"variance_update": "legacy"}, 0.2),
    "exponential": ({"model": "exponential"}, 0.2),
    "heuristic": ({"model": "heuristic"}, 0.2),
    "general": ({"model": "general"}, 0.2),
    "drop": ({"rule": "drop"}, 0.15),
    "map_drop": ({"rule": "map_drop"}, 10),
    "median": ({"localiser": "median", "wait": 4}, 0.2),
    "unlocalised": ({"localiser": "none"}, 0.2),
    "wait": ({"wait": 25}, 0.2),
    "skip": ({"skip": 15}, 0.2),
    "window": ({"window": 50}, 0.5),
    "window, waiting": ({"window": 60, "preparation": 24, "wait": 9, "skip": 3}, 0.5),
    "window, long preparation": ({"window": 45, "preparation": 35}, 0.5),
    "general window": ({"model": "general", "window": 50, "wait": 3}, 0.5),
}


@pytest.fixture(params=VARIANTS.values(), ids=VARIANTS)
def variant(request):
    parameters, threshold = request.param
    return Bocpd(learn=10, hazard=0.01, **parameters), threshold


def restless(seed, regimes=4):
    rng = np.random.default_rng(seed)
    shapes = rng.choice([1, 2, 30], regimes)
    return np.concatenate([rng.gamma(k, rng.lognormal() / k, 70) for k in shapes])


def test_the_statistic_matches(variant):
    method, _ = variant
    block = np.array([restless(seed, 2) for seed in (0, 1)])
    expected = [twin.run(method, series)[1] for series in block]
    np.testing.assert_allclose(method.statistic(block), expected, rtol=1e-8, atol=1e-13)


def test_the_events_match(variant):
    method, threshold = variant
    found = [list(method.detect(restless(seed), threshold)) for seed in range(3)]
    assert found == [twin.run(method, restless(seed), threshold)[0] for seed in range(3)]
    assert sum(map(len, found)) >= 3


@pytest.mark.parametrize("chunk", [1, 7])
def test_chunks_do_not_matter(variant, chunk):
    method, threshold = variant
    series, stream, found = restless(3, 10), method.stream(threshold), Detection()
    reused = np.empty(chunk)
    for start in range(0, len(series), chunk):
        reused[:] = series[start : start + chunk]
        found += stream.update(reused) + stream.update(reused[:0])
    assert found + stream.finish() == method.detect(series, threshold)


def test_one_pass_finds_the_first_event_at_every_threshold(variant):
    method, threshold = variant
    thresholds = threshold * np.array([1, 1e-3, 1.5, 0.3, 1, 0.6, 1e-30, 1.2])
    block = np.random.default_rng(4).gamma(20, size=(30, 260))
    block[:20, 250:] += 5
    block[:10, 130:] += 5
    expected = [
        [next(iter(method.detect(series, level)), (NONE, NONE)) for series in block]
        for level in thresholds
    ]
    np.testing.assert_array_equal(np.dstack(method.first_events(block, thresholds)), expected)


def test_a_negative_value_in_a_replay_is_passed_over_without_an_alarm():
    method = Bocpd(model="heuristic", learn=10, wait=30, localiser="median")
    skewed = stats.expon.ppf(np.arange(0.05, 1, 0.1))
    series = np.r_[np.random.default_rng(0).normal(5, 0.1, 40), np.tile(skewed, 8)]
    series[60] = -1
    found = method.detect(series, 0.04)
    assert list(found) == twin.run(method, series, 0.04)[0]
    assert list(found) == [(40, 40), (71, 61)]


def test_the_filter_outgrows_its_first_room():
    series = np.random.default_rng(5).normal(size=1300)
    score = Bocpd().scorer()
    path = np.concatenate([score(piece) for piece in np.array_split(series, 9)])
    np.testing.assert_array_equal(path, Bocpd().statistic(series[None])[0])
    np.testing.assert_allclose(path, twin.run(Bocpd(), series)[1], rtol=1e-9)
