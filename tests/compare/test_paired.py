from functools import cache

import numpy as np
import pytest
from scipy import optimize, stats

from cpdbench.metrics.paired import mean_difference, rate_difference


@cache
def of_counts(only_a, only_b, runs):
    index = np.arange(runs)
    return rate_difference(index < only_a, index >= runs - only_b)


def score(only_a, only_b, runs, difference):
    """With the restricted likelihood maximised by search."""

    def misfit(p):
        shares = [p + difference, p, 1 - 2 * p - difference]
        return -np.dot([only_a, only_b, runs - only_a - only_b], np.log(shares))

    bounds = max(0, -difference), (1 - difference) / 2
    p = optimize.minimize_scalar(misfit, bounds=bounds, options={"xatol": 1e-12}).x
    variance = runs * (2 * p + difference - difference**2)
    return (only_a - only_b - runs * difference) / np.sqrt(variance)


@pytest.mark.parametrize("counts", [(12, 2, 50), (0, 9, 32), (1, 0, 1000), (0, 0, 20), (4, 6, 10)])
def test_the_limits_are_where_the_score_test_turns(counts):
    found = of_counts(*counts)
    assert found.value == (counts[0] - counts[1]) / counts[2]
    assert score(*counts, found.low) == pytest.approx(1.959964, abs=1e-5)
    assert score(*counts, found.high) == pytest.approx(-1.959964, abs=1e-5)


def test_runs_that_all_disagree():
    assert of_counts(10, 0, 10)[2:4] == pytest.approx((2 * 10 / (10 + 1.959964**2) - 1, 1))
    assert of_counts(0, 1, 1).low == -1


@pytest.mark.parametrize("shares", [(0.2, 0.1), (0.05, 0.05), (0.03, 0.001), (0.5, 0.02)])
def test_exact_coverage_of_paired_rates(shares):
    runs = 100
    counts = np.array([(a, b, runs - a - b) for a in range(runs) for b in range(runs - a)])
    chances = stats.multinomial.pmf(counts, runs, [*shares, 1 - sum(shares)])
    intervals = [
        (chance, of_counts(a, b, runs))
        for (a, b, _), chance in zip(counts, chances, strict=True)
        if chance > 1e-7
    ]
    truth = shares[0] - shares[1]
    assert 0.94 < sum(chance for chance, it in intervals if it.low <= truth <= it.high) < 0.99


def test_complete_means_get_the_paired_t_interval():
    a, b = np.random.default_rng(0).exponential(size=(2, 30)).cumsum(axis=0)
    expected = stats.ttest_rel(a, b).confidence_interval(0.99)
    assert mean_difference(a, b, tail=0.005)[2:4] == pytest.approx(tuple(expected))


def test_means_over_different_runs_are_covered():
    rng = np.random.default_rng(0)
    covered = 0
    for _ in range(2000):
        shared, own_a, own_b = rng.standard_normal((3, 200))
        a = np.where(shared > 0, shared + 0.3 * own_a, np.nan)
        b = np.where(rng.random(200) < 0.8, shared + 0.3 * own_b, np.nan)
        found = mean_difference(a, b)
        covered += found.low <= np.sqrt(2 / np.pi) <= found.high
    assert 0.93 < covered / 2000 < 0.97


def test_one_run_gives_a_difference_without_an_interval():
    found = mean_difference(np.array([3.0, np.nan]), np.array([1.0, 2.0]))
    assert found.value == 1.5
    assert np.isnan([found.se, found.low, found.high]).all()
