import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import toeplitz
from scipy.signal import lfilter

from cpdbench.errors import InputError
from cpdbench.processes.base import Regime, draw_series
from cpdbench.processes.build import build_process
from cpdbench.signal import fgn

AR = [0.3, -0.2, 0.15, -0.1, 0.1, -0.05, 0.05, -0.05, 0.05, -0.05]
MA = [0.4, 0.2, 0.1]


def draw(*stretches, runs=5):
    """Each stretch is (entry, stop)."""
    starts = [0, *(stop for _, stop in stretches)]
    regimes = [Regime(build_process(e), starts[i], stop) for i, (e, stop) in enumerate(stretches)]
    return draw_series(np.random.default_rng(1), runs, regimes)


def assert_autocovariance(block, expected):
    """From the first value on, so that a start that is not stationary shows."""
    products = block[:, :1] * block[:, : len(expected)]
    errors = products.std(axis=0) / len(block) ** 0.5
    assert (np.abs(products.mean(axis=0) - expected) < 4 * errors).all()


def arma_autocovariance(ar, ma, lags):
    response = lfilter([1, *ma], [1, *(-c for c in ar)], np.eye(1, 5000)[0])
    return np.array([response[lag:] @ response[: 5000 - lag] for lag in range(lags)])


def test_fgn_autocovariance_at_short_and_long_lags():
    first = [fgn.autocovariance(hurst, 2)[1] for hurst in (0.1, 0.8, 0.95)]
    assert_allclose(first, [-0.4257, 0.5157, 0.8661], atol=5e-5)
    assert toeplitz(fgn.autocovariance(0.3, 50)).sum() == pytest.approx(50**0.6)
    far = fgn.autocovariance(0.95, 10**6 + 1)[-1]
    assert far == pytest.approx(0.95 * 0.9 * 1e6**-0.1, rel=1e-8)


@pytest.mark.parametrize("hurst", [0.02, 0.5, 0.95, 0.999])
@pytest.mark.parametrize("length", [1, 2, 7, 16])
def test_fgn_is_exact(hurst, length):
    class UnitVectors:
        def standard_normal(self, shape):
            return np.eye(*shape)

    # The simulation is linear in its noise, so unit vectors give its covariance.
    factor = fgn.simulate(UnitVectors(), hurst, 100, length)
    assert_allclose(factor.T @ factor, toeplitz(fgn.autocovariance(hurst, length)), atol=1e-12)


def test_fgn_shows_its_autocovariance():
    block = draw(({"process": "fgn", "hurst": 0.8, "mean": 3, "sd": 2}, 20), runs=20_000)
    assert_autocovariance(block - 3, 4 * fgn.autocovariance(0.8, 20))


def test_each_hurst_index_holds_in_its_regime():
    block = draw(
        *[({"process": "fgn", "hurst": h}, n) for h, n in [(0.9, 9), (0.2, 18)]], runs=9999
    )
    assert_autocovariance(block[:, :9], fgn.autocovariance(0.9, 9))
    assert_autocovariance(block[:, 9:], fgn.autocovariance(0.2, 9))


@pytest.mark.parametrize("noise", ["normal", "garch"])
@pytest.mark.parametrize(("ar", "ma"), [(AR, MA), ([0.998], []), ([], [-2])])
def test_arma_shows_its_autocovariance(ar, ma, noise):
    entry = {"process": "arma", "ar": ar, "ma": ma, "sd": 0.5, "mean": 1, "noise": noise}
    assert_autocovariance(draw((entry, 12), runs=3000) - 1, arma_autocovariance(ar, ma, 12) / 4)


def test_partial_autocorrelations_are_those_asked_for():
    pacf = [0.5, -0.3, 0.9, 0.1]
    g = arma_autocovariance(build_process({"process": "arma", "pacf": pacf}).autoregression, [], 5)
    found = [np.linalg.solve(toeplitz(g[:p]), g[1 : p + 1])[-1] for p in range(1, 5)]
    assert_allclose(found, pacf, atol=1e-9)


def test_garch_is_white_and_its_squares_are_not():
    omega, a, b = 0.6, 0.2, 0.5
    block = draw(({"process": "garch", "omega": omega, "a": a, "b": b}, 5), runs=40_000)
    assert_autocovariance(block, [2, 0, 0, 0, 0])
    # Bollerslev's kurtosis and autocorrelations of the squares.
    kurtosis = 3 * (1 - (a + b) ** 2) / (1 - (a + b) ** 2 - 2 * a * a)
    first = a * (1 - a * b - b * b) / (1 - 2 * a * b - b * b)
    correlations = np.array([1, *first * (a + b) ** np.arange(4)])
    assert_autocovariance(block**2 - 2, 4 * (kurtosis - 1) * correlations)


@pytest.mark.parametrize(
    "entry",
    [
        {"process": "fgn", "hurst": 0.9},
        {"process": "garch"},
        {"process": "arma", "ar": AR, "ma": MA, "noise": "garch"},
    ],
)
def test_a_shift_in_the_mean_leaves_the_noise_as_it_was(entry):
    shifted = draw((entry, 20), ({**entry, "mean": 2}, 30), (entry, 50))
    assert_allclose(
        shifted - draw((entry, 50)), [np.repeat([0, 2, 0], [20, 10, 20])] * 5, atol=1e-12
    )


def test_new_coefficients_act_on_the_old_state():
    x = draw(({"process": "arma", "ar": 0.9}, 10), ({"process": "arma", "ar": -0.5, "sd": 0}, 12))
    assert_allclose(x[:, 10:], x[:, 9:10] * [-0.5, 0.25])
    white = {"process": "garch", "omega": 1, "a": 0, "b": 0}
    shocks = draw((white, 11))
    x = draw((white, 10), ({"process": "garch", "omega": 2, "a": 0.8, "b": 0.2}, 11))
    assert_allclose(x[:, 10], shocks[:, 10] * np.sqrt(2 + 0.8 * shocks[:, 9] ** 2 + 0.2))


@pytest.mark.parametrize("entry", ["garch", {"process": "arma", "ar": AR, "noise": "garch"}])
def test_a_longer_series_begins_the_same(entry):
    assert build_process(entry).extends
    assert_array_equal(draw((entry, 90), runs=1)[:, :30], draw((entry, 30), runs=1))


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"process": "fgn", "hurst": 1}, "hurst: a Hurst index"),
        ({"process": "fgn", "hurst": 0}, "hurst: a Hurst index"),
        ({"process": "arma", "ar": [1.1]}, "ar: .*explosive"),
        ({"process": "arma", "ar": [0.5, 0.5]}, "ar: .*unit root"),
        ({"process": "arma", "ar": [2, -1]}, "ar: .*unit root"),
        ({"process": "arma", "pacf": [0.5, -1]}, r"pacf\[1\]: "),
        ({"process": "arma", "ar": [0.1], "pacf": [0.1]}, "pacf: .*not both"),
        ({"process": "garch", "a": 0.3, "b": 0.8}, "b: .*explosive"),
        ({"process": "arma", "noise": {"process": "garch", "a": 2}}, "noise.a: .*explosive"),
    ],
)
def test_what_is_not_stationary_is_refused_by_name(entry, message):
    with pytest.raises(InputError, match=f"^{message}"):
        build_process(entry)
