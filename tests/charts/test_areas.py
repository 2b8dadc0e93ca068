from itertools import groupby

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special

from cpdbench.metrics.areas import event_area, losses, pointwise_area, pr_curve

SCORES = np.array([[0, 3, 0, 2, 2, 0, 0, 1, 0, 0], [0, 0, 0, 0, 1, 4, 0, 0, 0, 0]], float)
CHANGED = np.isin(np.arange(10), [4, 5]) & np.ones((2, 1), bool)


def stretches(flags):
    return [list(g) for on, g in groupby(range(len(flags)), key=flags.__getitem__) if on]


def slow_pointwise(scores, changed):
    targets = scores[changed & ~np.isnan(scores)]
    return np.mean([changed[scores >= h].mean() if h > -np.inf else 0 for h in targets])


def slow_event(scores, changed):
    rows = list(zip(scores, changed & ~np.isnan(scores), strict=True))
    peaks = np.array([row[fault].max() for row, labels in rows for fault in stretches(labels)])

    def precision(h):
        if h == -np.inf or (scores >= h).sum() > 0.3 * (~np.isnan(scores)).sum():
            return 0
        false = sum(not labels[run].any() for row, labels in rows for run in stretches(row >= h))
        return (peaks >= h).sum() / ((peaks >= h).sum() + false)

    return np.mean([precision(h) for h in peaks])


def awkward(seed):
    """Ties, infinities, padding, and series with several faults or none."""
    rng = np.random.default_rng(seed)
    changed = rng.random((6, 40)) < 0.25
    changed[0] = False
    scores = np.round(rng.standard_normal((6, 40)) + changed, 1)
    scores[rng.random((6, 40)) < 0.1] = -np.inf
    scores[1, 3] = np.inf
    scores[np.arange(40) >= rng.integers(20, 45, (6, 1))] = np.nan
    return scores, changed


def test_the_worked_example():
    assert pointwise_area(SCORES, CHANGED).value == pytest.approx(0.55)
    assert event_area(SCORES, CHANGED).value == pytest.approx(5 / 6)
    expected = [[4, 2, 1, 0], [0.25, 0.5, 0.75, 1], [1, 0.5, 0.5, 0.2]]
    curve = pr_curve(SCORES, CHANGED)
    assert_allclose([curve[key] for key in ("threshold", "recall", "precision")], expected)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    ("area", "slow"), [(pointwise_area, slow_pointwise), (event_area, slow_event)]
)
def test_value_and_jackknife_agree_with_the_twin(area, slow, seed):
    scores, changed = awkward(seed)
    without = [slow(np.delete(scores, run, 0), np.delete(changed, run, 0)) for run in range(6)]
    found = area(scores, changed)
    assert found.value == pytest.approx(slow(scores, changed))
    assert found.se == pytest.approx((5 * np.var(without)) ** 0.5)


@pytest.mark.parametrize("area", [pointwise_area, event_area])
def test_the_error_is_the_spread_between_studies(area):
    rng = np.random.default_rng(0)
    changed = np.tile(np.arange(40) >= 35, (30, 1))
    found = [
        area(rng.standard_normal((30, 40)) + changed * rng.uniform(0, 3, (30, 1)), changed)
        for _ in range(100)
    ]
    spread = np.std([estimate.value for estimate in found])
    assert np.mean([estimate.se for estimate in found]) == pytest.approx(spread, rel=0.25)


@pytest.mark.parametrize("area", [pointwise_area, event_area])
def test_degenerate_input(area):
    assert np.isnan(area(SCORES[:1], CHANGED[:1]).se)
    assert np.isnan(area(SCORES, np.zeros_like(CHANGED)).value)
    assert area(np.full((2, 10), -np.inf), CHANGED).value == 0
    assert area(np.ones((2, 10)), CHANGED).value == (0.2 if area is pointwise_area else 0)


def test_a_long_curve_is_thinned_and_keeps_its_area():
    changed = np.tile(np.arange(100) >= 80, (200, 1))
    scores = np.random.default_rng(0).standard_normal((200, 100)) + changed
    curve = pr_curve(scores, changed)
    assert (len(curve["recall"]), curve["recall"][-1]) == (200, 1)
    area = pointwise_area(scores, changed).value
    assert curve["precision"].mean() == pytest.approx(area, abs=0.01)


def test_the_curves_band_covers_the_exact_precision():
    rng, changed = np.random.default_rng(0), np.tile(np.arange(50) >= 40, (60, 1))
    covered = []
    for _ in range(200):
        curve = pr_curve(rng.standard_normal(changed.shape) + changed, changed)
        threshold, low, high = (curve[key][100] for key in ("threshold", "low", "high"))
        found, false = special.ndtr(1 - threshold), 4 * special.ndtr(-threshold)
        covered.append(low <= found / (found + false) <= high)
    assert 0.9 <= np.mean(covered) <= 0.99


def test_losses_weigh_both_shares_and_ignore_padding():
    assert_allclose(losses(SCORES >= 2, CHANGED, (1, 3)), [2 / 8 + 3 / 2, 3 / 2])
    padded = np.array([[1, 0, np.nan, np.nan]])
    assert_allclose(losses(padded, np.array([[False, False, False, True]]), (1, 1)), [0.5])
