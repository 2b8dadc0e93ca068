from math import gamma

import numpy as np
import pytest
from scipy import integrate, special, stats

from cpdbench.errors import InputError
from cpdbench.signal import drift, fgn
from cpdbench.signal.drift.continuous import clock_constant, power_factors
from cpdbench.signal.drift.priors import Uniform

TIMES = np.linspace(0, 1, 101)
HURSTS = (0.2, 0.5, 0.8)


def motion(rng, hurst, times, runs):
    """Fractional Brownian motion from its covariance, sharing no code with the estimates."""
    t = times[1:, None] - times[0]
    covariance = (t ** (2 * hurst) + t.T ** (2 * hurst) - np.abs(t - t.T) ** (2 * hurst)) / 2
    paths = rng.standard_normal((runs, len(t))) @ np.linalg.cholesky(covariance).T
    return np.pad(paths, ((0, 0), (1, 0)))


def assert_errors_match(errors, covariance):
    """Whitened by the claimed covariance, they have mean 0 and the identity's."""
    white = np.linalg.solve(np.linalg.cholesky(covariance), errors.T)
    assert np.abs(white.mean(axis=1)).max() < 4 / np.sqrt(len(errors))
    assert np.abs(np.cov(white) - np.eye(len(white))).max() < 4 * np.sqrt(2 / len(errors))


@pytest.mark.parametrize(
    ("hurst", "clock", "factors", "variances", "ratios"),
    [
        (0.2, 0.827094, (1, 1.625, 2.15625), (18.115, 100.808, 42.686), (1.031, 1.004)),
        (0.5, 1, (1, 2, 3), (9, 48, 20), (1.000, 1.000)),
        (0.8, 0.981522, (1, 3.5, 6.375), (2.770, 10.893, 4.422), (1.005, 1.000)),
    ],
)
def test_the_continuous_constants_and_their_sampled_limit(hurst, clock, factors, variances, ratios):
    assert clock_constant(hurst) == pytest.approx(clock, abs=1e-6)
    assert power_factors(hurst, 3) == pytest.approx(factors)
    limit = np.diag(np.linalg.inv(drift.information(1, hurst=hurst, degree=3)))
    assert limit == pytest.approx(variances, abs=1e-3)
    for steps, ratio in zip((100, 1000), ratios, strict=True):
        times = np.linspace(0, 1, steps + 1)
        sampled = drift.maximum_likelihood(times, times, hurst=hurst, degree=3).covariance
        assert sampled[2, 2] / limit[2] == pytest.approx(ratio, abs=1e-3)


@pytest.mark.parametrize("hurst", HURSTS)
def test_the_factors_agree_with_quadrature(hurst):
    kappa = 2 * hurst * gamma(1.5 - hurst) * gamma(0.5 + hurst)
    for i, factor in enumerate(power_factors(hurst, 3), start=1):
        moved, _ = integrate.quad(
            lambda s, i=i: i * s ** (i - 1) / kappa, 0, 1, weight="alg", wvar=[0.5 - hurst] * 2
        )
        slope = moved * (i + 1 - 2 * hurst) * clock_constant(hurst) / (2 - 2 * hurst)
        assert factor == pytest.approx(slope, abs=1e-7)


@pytest.mark.parametrize("hurst", HURSTS)
@pytest.mark.parametrize("steps", [100, 1000])
def test_the_papers_continuous_estimate_nearly_equals_ours(hurst, steps):
    times = np.linspace(0, 1, steps + 1)
    increments = fgn.simulate(np.random.default_rng(1), hurst, 300, steps) / steps**hurst
    a, kappa = 1.5 - hurst, 2 * hurst * gamma(1.5 - hurst) * gamma(0.5 + hurst)
    # The score is linear in the increments; s^(i-1) dM(s) is summed by parts over the cells.
    ends = times[1:, None]
    cells = np.diff(special.betainc(a, a, np.minimum(times / ends, 1))) * ends ** (2 * a - 1)
    martingale = np.diff(cells * special.beta(a, a) * steps / kappa, axis=0, prepend=0)
    powers = ((times[1:] + times[:-1]) / 2) ** np.arange(3)[:, None]
    scores = power_factors(hurst, 3)[:, None] * (powers @ martingale @ increments.T)
    papers = np.linalg.solve(drift.information(1, hurst=hurst, degree=3), scores)[2]
    paths = np.pad(increments.cumsum(axis=1), ((0, 0), (1, 0)))
    ours = drift.maximum_likelihood(paths, times, hurst=hurst, degree=3).estimate[:, 2]
    assert np.corrcoef(papers, ours)[0, 1] > 0.999


@pytest.mark.parametrize("hurst", HURSTS)
def test_errors_have_their_theoretical_covariance(hurst):
    theta = np.array([1.0, -2.0, 0.5])
    paths = (
        7 + theta @ TIMES ** np.c_[1:4] + 3 * motion(np.random.default_rng(2), hurst, TIMES, 8000)
    )
    found = drift.maximum_likelihood(paths, TIMES, hurst=hurst, degree=3, sigma=3)
    assert_errors_match(found.estimate - theta, found.covariance)


@pytest.mark.parametrize("scaled", ["path", "increments"])
def test_any_basis_and_noise_scale_at_uneven_times(scaled):
    rng = np.random.default_rng(3)
    times = 2 + np.sort(rng.uniform(0, 6, 60))
    sigma, noise = 0.2 * times**2, motion(rng, 0.7, times, 8000)
    noise = sigma * noise if scaled == "path" else (sigma * np.diff(noise, prepend=0)).cumsum(1)
    paths = 2 * np.sin(times) - np.log(times) + noise
    found = drift.maximum_likelihood(
        paths, times, hurst=0.7, basis=[np.sin, np.log(times)], sigma=sigma, scaled=scaled
    )
    assert_errors_match(found.estimate - [2, -1], found.covariance)


def test_a_brownian_slope_is_the_chord():
    found = drift.maximum_likelihood([1, 5, 2, 7], [0, 1, 2, 3], hurst=0.5, sigma=lambda t: 2)
    assert found.estimate == pytest.approx([2])
    assert found.covariance.item() == pytest.approx(4 / 3)


@pytest.mark.parametrize(("hurst", "risk"), [(0.2, 2.004), (0.5, 1.951), (0.8, 1.688)])
def test_the_normal_prior(hurst, risk):
    posterior = np.linalg.inv(drift.information(1, hurst=hurst, degree=3) + np.eye(3))
    assert np.trace(posterior) == pytest.approx(risk, abs=1e-3)
    rng = np.random.default_rng(4)
    mean, covariance = [1, 0, -3], [[2, 0.5, 0], [0.5, 1, 0], [0, 0, 0.3]]
    theta = rng.multivariate_normal(mean, covariance, 8000)
    paths = theta @ TIMES ** np.c_[1:4] + motion(rng, hurst, TIMES, 8000)
    found = drift.bayes_normal(
        paths, TIMES, hurst=hurst, degree=3, mean=mean, covariance=covariance
    )
    assert_errors_match(found.estimate - theta, found.covariance)


@pytest.mark.parametrize(
    ("hurst", "linear", "cubic"), [(0.2, 4.767, 14.023), (0.5, 6.071, 13.346), (0.8, 4.543, 8.847)]
)
def test_stopping_times_under_the_normal_prior(hurst, linear, cubic):
    found = [drift.stop_normal(0.02, 20, hurst=hurst, degree=d).time for d in (1, 3)]
    assert found == pytest.approx([linear, cubic], abs=1e-3)


@pytest.mark.parametrize(("cost", "horizon"), [(0.02, 1e6), (0.02, 3), (50, 10), (0, 10)])
def test_the_brownian_stopping_time_has_a_closed_form(cost, horizon):
    best = np.clip(2 / np.sqrt(cost) - 2**2 / 3, 0, horizon) if cost else horizon
    found = drift.stop_normal(cost, horizon, hurst=0.5, sigma=2, covariance=3)
    assert found.time == pytest.approx(best, abs=1e-5)


def test_a_local_minimum_at_time_0_does_not_trap_the_search():
    assert drift.stop_normal(0.5, 20, hurst=0.2) == pytest.approx((0.793, 0.942), abs=1e-3)


@pytest.mark.parametrize(
    ("m", "w", "low", "high", "expected"),
    [(0.3, 4, 0, 1, (0.442248, 0.071022)), (1.5, 2, -1, 1, (0.585142, 0.115917))],
)
def test_the_uniform_prior(m, w, low, high, expected):
    found = drift.bayes_uniform([0, m * w], [0, w], hurst=0.5, low=low, high=high)
    assert found == pytest.approx(expected, abs=1e-6)
    law = stats.truncnorm((low - m) * w**0.5, (high - m) * w**0.5, m, w**-0.5)
    assert found == pytest.approx((law.mean(), law.var()), rel=1e-9)


def test_the_uniform_posterior_keeps_its_digits_at_the_extremes():
    prior = Uniform(low=0, high=1)
    mean, variance = prior.posterior(np.array(-1e8), 1.0)
    assert (mean * 1e8, variance * 1e16) == pytest.approx((1, 1))  # an exponential law
    assert prior.posterior(np.array(0.0), 1e-20) == pytest.approx((1 / 2, 1 / 12))
    mean, variance = prior.posterior(np.array(0.4e12), 1e12)
    assert (mean, variance * 1e12) == pytest.approx((0.4, 1))


@pytest.mark.parametrize(("hurst", "risk", "fixed"), [(0.5, 0.207, 0.218), (0.8, 0.265, 0.267)])
def test_risks_under_the_uniform_prior(hurst, risk, fixed):
    rule = drift.stop_uniform(0.02, 20, hurst=hurst, low=-1, high=1)
    assert (rule.risk, rule.fixed.risk) == pytest.approx((risk, fixed), abs=1e-3)


@pytest.mark.parametrize(("low", "high"), [(2, 4), (-50, 50)])
def test_the_uniform_rule_attains_its_risk(low, high):
    rule = drift.stop_uniform(0.02, 10, hurst=0.4, low=low, high=high, sigma=0.7, steps=40)
    rng, times = np.random.default_rng(5), rule.times
    slopes = rng.uniform(low, high, 6000)
    paths = np.outer(slopes, times) + 0.7 * motion(rng, 0.4, times, 6000)
    losses = np.full(6000, np.nan)
    for seen in range(2, len(times) + 1):
        estimate, variance = drift.bayes_uniform(
            paths[:, :seen], times[:seen], hurst=0.4, low=low, high=high, sigma=0.7
        )
        now = np.isnan(losses) & rule.stops(times[seen - 1], variance)
        losses[now] = (0.02 * times[seen - 1] + (estimate - slopes) ** 2)[now]
    assert losses.mean() == pytest.approx(rule.risk, abs=4 * stats.sem(losses))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"hurst": 1}, "hurst: should be less than 1"),
        ({"times": TIMES[::-1]}, "times: should rise"),
        ({"path": TIMES[1:]}, r"path: expected the shape \(101,\)"),
        ({"path": np.where(TIMES == 0.5, np.nan, 0)}, "path: the value at index 50"),
        ({"sigma": 0}, "sigma: should be positive"),
        ({"basis": [lambda t: 1, np.sin]}, "basis: a constant"),
        ({"basis": [TIMES, 2 * TIMES + 1]}, "basis: these times cannot tell"),
        ({"basis": np.sin}, "basis: should be a list"),
        ({"basis": [np.sin], "degree": 2}, "not both"),
        ({"path": [0, 1, 2], "times": [0, 1, 2], "degree": 3}, "too few"),
    ],
)
def test_mistakes_are_named(change, message):
    with pytest.raises(InputError, match=message):
        drift.maximum_likelihood(**{"path": TIMES, "times": TIMES, "hurst": 0.5, **change})


def test_mistaken_priors_are_named():
    with pytest.raises(InputError, match="covariance: should be symmetric and positive"):
        drift.stop_normal(1, 1, hurst=0.5, degree=2, covariance=[[1, 2], [2, 1]])
    with pytest.raises(InputError, match="high: should be above low"):
        drift.stop_uniform(1, 1, hurst=0.5, low=1, high=1)
