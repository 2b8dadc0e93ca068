import numpy as np
import pytest
from scipy.linalg import toeplitz

from cpdbench.errors import InputError
from cpdbench.filters import FILTERS
from cpdbench.filters.base import Tracker
from cpdbench.signal import fgn

LEARN = 200
ENTRIES = [
    {"method": "seasonal", "period": 20},
    {"method": "seasonal", "period": 20, "model": "paper"},
    {"method": "local_trend", "window": 30},
    {"method": "local_trend", "window": 30, "estimate": "per_window"},
    {"method": "whiten"},
    {"method": "whiten", "order": 4},
    {"method": "ewma"},
    {"method": "pca", "period": 20},
    {"method": "pca", "period": 20, "retrain": 25},
]


@pytest.fixture(params=ENTRIES, ids=lambda entry: "-".join(map(str, entry.values())))
def model(request):
    return build(**request.param)


@pytest.fixture
def x():
    noise = fgn.simulate(np.random.default_rng(0), 0.7, 1, 600)[0]
    return 20 + np.sin(2 * np.pi * np.arange(600) / 20) + noise


def build(**entry):
    return FILTERS.build({"learn": LEARN, **entry})


def test_later_values_change_no_earlier_residual(model, x):
    forecast, residuals = model.apply(x)
    assert np.isnan(residuals[:LEARN]).all()
    assert np.isfinite(residuals[LEARN:]).all()
    for cut in (LEARN, LEARN + 1, 333):
        changed = model.apply(np.r_[x[:cut], 50 - 3 * x[cut:]])
        np.testing.assert_array_equal(changed.residuals[:cut], residuals[:cut])
        assert changed.forecast[cut] == forecast[cut]


@pytest.mark.parametrize("chunk", [1, 7, LEARN, 450])
def test_chunks_do_not_matter(model, x, chunk):
    x[[0, 1, 90, *range(300, 320), 400]] = np.nan
    x[350], x[500:] = 1e9, x[500:] + 40
    tracker = Tracker(model)
    pieces = [x[:0], *np.split(x, range(chunk, len(x), chunk))]
    np.testing.assert_array_equal(np.hstack([tracker.update(p) for p in pieces]), model.apply(x))


@pytest.mark.parametrize(("unit", "origin"), [(1e-200, 0), (1e200, 0), (-3, 0), (1, 1e9)])
def test_units_do_not_matter(model, x, unit, origin):
    if origin and getattr(model, "model", None) == "paper":
        pytest.skip("an amplitude that multiplies the level depends on the origin")
    moved = model.apply(x * unit + origin).residuals * np.sign(unit)
    np.testing.assert_allclose(moved, model.apply(x).residuals, atol=1e-4)


@pytest.mark.parametrize("place", [0, 77, LEARN - 1, 300])
def test_one_wild_value_leaves_later_residuals_sound(model, x, place):
    clean = model.apply(x).residuals
    x[place] = -1e300
    assert np.sqrt(np.mean((model.apply(x).residuals - clean)[400:] ** 2)) < 0.3


def test_an_outage_in_the_learning_sample_does_not_blind_it(model, x):
    x += 1000
    x[60:85], x[400] = 0, x[400] + 15
    assert model.apply(x).residuals[400] > 5


@pytest.mark.parametrize("gap", [1, 3, 4, 150])
def test_residuals_stay_moderate_after_a_gap(model, x, gap):
    x[300 : 300 + gap] = np.nan
    residuals = model.apply(x).residuals
    assert np.isnan(residuals[300 : 300 + gap]).all()
    assert np.isfinite(residuals[330 + gap :]).all()
    assert np.nanmax(np.abs(residuals[300 : 340 + gap])) < 4


def test_a_constant_leaves_nothing(model):
    assert np.abs(model.apply(np.full(400, 0.1)).residuals[LEARN:]).max() < 0.1


@pytest.mark.parametrize("predict_noise", [False, True])
def test_the_local_cubic_equals_a_plain_one(x, predict_noise):
    model = build(method="local_trend", window=30, hurst=0.8, predict_noise=predict_noise)
    covariances = fgn.autocovariance(0.8, 31)
    inverse = np.linalg.inv(toeplitz(covariances[:30]))
    design, past = np.vander(np.linspace(-1, 1, 30), 4), x[370:400]
    cubic = np.linalg.solve(design.T @ inverse @ design, design.T @ inverse @ past)
    noise = covariances[:0:-1] @ inverse @ (past - design @ cubic)
    expected = np.polyval(cubic, 1 + 2 / 29) + predict_noise * noise
    assert model.apply(x).forecast[400] == pytest.approx(expected)


def test_the_ewma_equals_a_plain_one(x):
    averages = [x[0]]
    for value in x[:-1]:
        averages.append(0.95 * averages[-1] + 0.05 * value)
    assert build(method="ewma").apply(x).forecast[LEARN:] == pytest.approx(averages[LEARN:])


@pytest.mark.parametrize(("retrain", "start"), [(None, 0), (50, 200)])
def test_pca_equals_a_plain_one(x, retrain, start):
    windows = np.array([x[t : t + 24] for t in range(start, start + LEARN - 23)])
    mean = windows.mean()
    basis = np.linalg.svd(windows - mean)[2][:3].T
    expected = mean + basis[-1] @ np.linalg.lstsq(basis[:-1], x[397:420] - mean)[0]
    model = build(method="pca", window=24, retrain=retrain)
    assert model.apply(x).forecast[420] == pytest.approx(expected)


@pytest.mark.parametrize("settings", [{"hurst": 0.95, "mean": 5, "sd": 3}, {}, {"order": 10}])
def test_whitened_noise_is_white(settings):
    model = FILTERS.build({"method": "whiten", **settings})
    block = 5 + 3 * fgn.simulate(np.random.default_rng(1), 0.95, 100, 800)
    residuals = np.array([model.apply(x).residuals[288:] for x in block])
    assert residuals.std() == pytest.approx(1, abs=0.06)
    centred = residuals - residuals.mean(axis=1, keepdims=True)
    assert abs(np.mean(centred[:, 1:] * centred[:, :-1])) < 0.08  # 0.87 before


def test_the_best_forecast_is_near_the_oracles_and_not_below_it():
    trend = 10 + 1.5 * np.sin(2 * np.pi * np.arange(2016) / 288)
    block = trend + 0.7 * fgn.simulate(np.random.default_rng(2), 0.95, 300, 2016)
    model = FILTERS.build({"method": "local_trend"})
    ratios = np.array([model.apply(x).forecast / x for x in block])[:, 576:]
    assert 3.36 < 100 * np.sqrt(np.mean((1 - ratios) ** 2, axis=1)).mean() <= 3.55


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"method": "local_trend", "window": 200}, "learn: local_trend needs at least 210"),
        ({"method": "local_trend", "hurst": 0.7, "estimate": "per_window"}, "not both"),
        ({"method": "pca", "window": 3}, "components: should be below"),
        ({"method": "whiten", "order": 2, "hurst": 0.7}, "order: an autoregression"),
        ({"method": "seasonal"}, "period: is required"),
    ],
)
def test_mistakes_are_named(entry, message):
    with pytest.raises(InputError, match=message):
        build(**entry)
