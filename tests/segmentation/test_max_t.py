import numpy as np
import pytest
from scipy import stats

from cpdbench import detector
from cpdbench.detectors.mean_shift.max_t import MaxT
from cpdbench.detectors.mean_shift.null_law import critical_value, tail_probability
from tests.segmentation import slow


@pytest.mark.parametrize("length", [3, 4, 5, 20, 101])
def test_equals_its_twin(length):
    block = np.random.default_rng(length).standard_normal((8, length))
    expected = np.array([slow.t_values(x) for x in block])
    paths = MaxT().statistic(block)
    assert np.isnan(paths[:, 0]).all()
    assert paths[:, 1:] == pytest.approx(expected)
    assert MaxT().critical_values(block) == pytest.approx(expected.max(axis=1))
    first = MaxT().first_events(block, np.array([1e-3, 1e9]))
    assert first.change_points.tolist() == [list(expected.argmax(axis=1) + 1), [-1] * 8]


def test_is_students_t():
    x = np.random.default_rng(0).standard_normal(30)
    expected = abs(stats.ttest_ind(x[:11], x[11:]).statistic)
    assert detector("max_t").statistic(x)[11] == pytest.approx(expected)


def test_level_and_scale_cost_no_digits():
    x = np.rint(100 * np.random.default_rng(1).standard_normal(300))
    d = detector("max_t")
    for same in (x + 1e15, x * 1e-200, x * 1e300):
        assert d.statistic(same)[1:] == pytest.approx(d.statistic(x)[1:], abs=1e-9)


def test_a_constant_has_no_shift_and_a_clean_step_a_certain_one():
    d = detector("max_t", alpha=1e-30)
    assert d.detect(np.full(1000, 0.1)).change_points == []
    assert d.detect(np.repeat([0.1, 0.3], [7, 30])).change_points == [7]


@pytest.mark.parametrize(("length", "runs"), [(7, 200_000), (57, 100_000), (700, 10_000)])
def test_the_tabulated_levels_hold_between_the_tables_rows(length, runs):
    largest = MaxT().critical_values(np.random.default_rng(2).standard_normal((runs, length)))
    for alpha in (0.75, 0.25, 0.05, 0.003):
        assert slow.plausible((largest >= critical_value(alpha, length)).sum(), runs, alpha)


@pytest.mark.parametrize("alpha", [0.1, 1e-4])
def test_three_values_have_an_exact_law(alpha):
    # The two splits cannot both exceed a t above the root of 3, so Bonferroni's bound is met.
    assert critical_value(alpha, 3) == pytest.approx(stats.t.isf(alpha / 4, 1), rel=0.03)


@pytest.mark.parametrize("length", [5, 100, 10**6, 10**10])
def test_the_law_is_monotone_and_inverts(length):
    alphas = [0.9999, 0.9, 0.5, 0.05, 1e-5, 1e-15, 1e-60]
    values = [critical_value(alpha, length) for alpha in alphas]
    assert values == sorted(values)
    assert [tail_probability(t, length) for t in values] == pytest.approx(alphas, rel=1e-3, abs=0)
