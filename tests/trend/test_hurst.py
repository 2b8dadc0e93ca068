import numpy as np
import pytest
from scipy.linalg import toeplitz

from cpdbench.errors import InputError
from cpdbench.signal import fgn
from cpdbench.signal.hurst import GRID, reml, whittle
from cpdbench.signal.trend import local_trend

WAVE = 1.5 * np.sin(2 * np.pi * np.arange(2016) / 288)


@pytest.mark.parametrize(("hurst", "first"), [(0.1, -0.4257), (0.8, 0.5157), (0.95, 0.8661)])
def test_the_noise_has_its_covariance(hurst, first):
    assert fgn.autocovariance(hurst, 2)[1] == pytest.approx(first, abs=1e-4)
    x = fgn.simulate(np.random.default_rng(0), hurst, 20_000, 32)
    assert (x[:, 0] * x[:, 1]).mean() == pytest.approx(first, abs=0.04)
    assert (x.sum(axis=1) ** 2).mean() == pytest.approx(32 ** (2 * hurst), rel=0.04)


@pytest.mark.parametrize(
    ("hurst", "mean", "sd"),
    [(0.1, 0.104, 0.012), (0.5, 0.501, 0.021), (0.8, 0.800, 0.021), (0.95, 0.956, 0.021)],
)
def test_whittles_estimate(hurst, mean, sd):
    found = [whittle(x) for x in fgn.simulate(np.random.default_rng(1), hurst, 60, 1024)]
    assert np.mean(found) == pytest.approx(mean, abs=4 * sd * np.sqrt(1 / 60 + 1 / 150))
    assert np.std(found) == pytest.approx(sd, rel=0.4)


@pytest.mark.parametrize("hurst", [0.1, 0.5, 0.8, 0.95])
def test_restricted_likelihood_sees_through_a_trend(hurst):
    found = [reml(WAVE + x) for x in fgn.simulate(np.random.default_rng(2), hurst, 20, 2016)]
    assert np.mean(found) == pytest.approx(hurst, abs=0.02)
    assert np.std(found) < 0.03


def plain_fit(x, hurst):
    design = np.vander(np.linspace(-1, 1, len(x)), 4)
    covariance = toeplitz(fgn.autocovariance(hurst, len(x)))
    inverse = np.linalg.inv(covariance)
    information = design.T @ inverse @ design
    fitted = design @ np.linalg.solve(information, design.T @ inverse @ x)
    determinants = np.linalg.slogdet(covariance)[1] + np.linalg.slogdet(information)[1]
    return fitted, (len(x) - 4) * np.log((x - fitted) @ inverse @ (x - fitted)) + determinants


@pytest.mark.parametrize("hurst", [0.03, 0.3, 0.7, 0.99])
def test_the_search_and_the_smoother_agree_with_plain_ones(hurst):
    x = fgn.simulate(np.random.default_rng(3), hurst, 1, 65)[0]
    spans = [slice(start, start + 40) for start in (0, 10, 20, 25)]
    best = min(GRID, key=lambda index: sum(plain_fit(x[span], index)[1] for span in spans))
    assert reml(x, window=40) == best
    fits = np.full((4, 65), np.nan)
    for fit, span in zip(fits, spans, strict=True):
        fit[span] = plain_fit(x[span], best)[0]
    assert local_trend(x, window=40) == pytest.approx(np.nanmean(fits, axis=0), abs=1e-9)


@pytest.mark.parametrize("estimate", [whittle, reml])
def test_units_do_not_matter_and_mistakes_are_named(estimate):
    x = fgn.simulate(np.random.default_rng(4), 0.7, 1, 300)[0]
    for moved in (x * 1e-200, x * 1e200, x + 1e9, list(x)):
        assert estimate(moved) == pytest.approx(estimate(x), abs=1e-4)
    for bad, message in ((x * 0, "constant"), (x[:5], "and has 5"), ([*x, np.inf], "index 300")):
        with pytest.raises(InputError, match=message):
            estimate(bad)
