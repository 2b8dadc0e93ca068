import numpy as np
import pytest
from scipy import integrate

import cpdbench
from cpdbench.errors import CpdbenchWarning, InputError
from cpdbench.filters import FILTERS
from cpdbench.filters.seasonal import kalman
from cpdbench.processes.build import build_process
from cpdbench.signal.phases import kernel_height
from cpdbench.signal.seasonal import quasi_periodic

WEEK = np.arange(2016)


def paper_signal(bump=2, swing=0.1):
    entry = {"process": "seasonal", "period": 288, "bump": bump, "swing": swing}
    return build_process(entry).signal(WEEK)


def cycle(period, length):
    angle = 2 * np.pi * np.arange(length) / period
    return 10 * np.sin(angle) + 5 * np.sin(2 * angle + 1)


def seasonal(period, **settings):
    return FILTERS.build({"method": "seasonal", "period": period, **settings})


def cusum(period, skip_gaps=False, **settings):
    entry = {"method": "seasonal", "period": period, **settings}
    return cpdbench.detector("cusum", k=0.5, threshold=12, filter=entry, skip_gaps=skip_gaps)


def found_in_time(detector, block, dip):
    block[:, dip : dip + 12] -= 5
    return np.mean([dip <= [*detector.detect(x).alarms, -1][0] <= dip + 12 for x in block])


def test_the_kernels():
    u = np.array([0.3, 2.0, 7.0])
    assert kernel_height("gaussian", u) == pytest.approx(np.exp(-(u**2) / 4))
    assert kernel_height("laplace", u) == pytest.approx(np.exp(-u))
    assert kernel_height("cosine", u) == pytest.approx(
        2 * (np.cos(u / 2) - np.cos(u)) / np.pi / u**2
    )
    assert kernel_height("cosine", np.zeros(1)) == pytest.approx(3 / (4 * np.pi))
    line = np.linspace(-2000, 2000, 40_001)
    assert integrate.trapezoid(kernel_height("cosine", line), line) == pytest.approx(1, abs=1e-4)
    assert kernel_height("cosine", np.linspace(0, 4 * np.pi / 3 - 1e-6)).min() > 0
    assert kernel_height("cosine", np.array(4 * np.pi / 3 + 1e-6)) < 0


def test_the_papers_signal():
    assert paper_signal(2, 0)[[0, 144, 198]] == pytest.approx([0.24465, 1.90759, 7.75535], abs=1e-5)
    assert paper_signal(-1, 0)[198] == pytest.approx(1.75535, abs=1e-5)
    altered = np.abs(paper_signal(2) - paper_signal(-1)) > 1e-9
    assert 1728 + altered[1728:].argmax() == 1891


@pytest.mark.parametrize(
    ("kernel", "errors"),
    [
        ("gaussian", (0.070, 0.060, 0.086)),
        ("laplace", (0.079, 0.064, 0.084)),
        ("cosine", (0.071, 0.058, 0.054)),
    ],
)
def test_the_papers_fit_by_kernel_and_bandwidth(kernel, errors):
    trend = paper_signal()
    block = trend + 0.3 * np.random.default_rng(0).standard_normal((20, 2016))
    for bandwidth, expected in zip((0.02, 0.04, 0.08), errors, strict=True):
        fits = [quasi_periodic(x, 288, kernel=kernel, bandwidth=bandwidth).trend for x in block]
        assert np.sqrt(np.mean((fits - trend) ** 2)) == pytest.approx(expected, abs=0.004)


def test_forgetting_favours_the_recent_profile():
    trend = np.where(WEEK < 4 * 288, paper_signal(2), paper_signal(-1))
    block = trend + 0.3 * np.random.default_rng(1).standard_normal((10, 2016))

    def error(fits):
        return np.sqrt(np.mean((np.array(fits) - trend)[:, -288:] ** 2))

    assert error([quasi_periodic(x, 288, forget=0.7).trend for x in block]) < 0.11
    # The slides' sign weighs the values as ours does with time reversed.
    printed = [quasi_periodic(x[::-1], 288, forget=0.7).trend[::-1] for x in block]
    assert error(printed) == pytest.approx(1.57, abs=0.1)


def test_the_papers_forecast_uses_the_amplitude_of_the_latest_window():
    x = paper_signal() + 0.3 * np.random.default_rng(2).standard_normal(2016)
    _, profile, sd = quasi_periodic(x[:1440], 288)
    profile, sd = np.resize(profile, 2016), np.resize(sd, 2016)
    residuals = seasonal(288, model="paper").apply(x).residuals
    for t in (1440, 1441, 1700, 2015):
        w = slice(t - 72, t)
        amplitude = np.linalg.lstsq((profile / sd)[w, None], (x / sd)[w])[0].item()
        assert residuals[t] == pytest.approx((x[t] - amplitude * profile[t]) / sd[t])


def test_the_written_out_kalman_filter_equals_its_matrix_form():
    rng = np.random.default_rng(3)
    shape, noise, wander = rng.standard_normal(7), rng.uniform(1, 3, 7), 1e-3
    x = 5 + 2 * np.resize(shape, 200) + rng.standard_normal(200)
    x[50:70] = np.nan
    forecast, sd = kalman.follow(x, kalman.initial_state(4, 3, 2), shape, noise, wander)
    mean, covariance = np.array([4.0, 0, 3, 0]), 2 * np.diag([1e6, 1e6, 1e6, 1])
    step = np.kron(np.eye(2), [[1, 1], [0, 1]])
    for t, value in enumerate(x):
        seen = np.array([1, 0, shape[t % 7], 0])
        variance = seen @ covariance @ seen + noise[t % 7]
        assert (forecast[t], sd[t] ** 2) == pytest.approx((seen @ mean, variance), rel=1e-6)
        if not np.isnan(value):
            gain = covariance @ seen / variance
            mean = mean + gain * (value - seen @ mean)
            covariance = covariance - np.outer(gain, gain) * variance
        mean = step @ mean
        covariance = step @ covariance @ step.T + wander * np.diag([0, 1, 0, 0.25])


@pytest.mark.parametrize("period", [7, 24, 48])
@pytest.mark.parametrize("growth", ["added", "scaled", "added to a mean of 0"])
def test_the_defaults_find_a_dip_under_growth(period, growth):
    length = 42 * period
    rise, shape = np.arange(length) / length, cycle(period, length)
    trend = {
        "added": 50 + 10 * rise + shape,
        "scaled": (100 + shape) * (1 + 0.2 * rise),
        "added to a mean of 0": 5 * rise + shape,
    }[growth]
    block = trend + np.random.default_rng(4).standard_normal((200, length))
    assert found_in_time(cusum(period, learn=14 * period), block, 40 * period) >= 0.97


@pytest.mark.parametrize(("period", "periods"), [(7, 14), (24, 2), (24, 14), (288, 5)])
@pytest.mark.parametrize("kernel", ["gaussian", "laplace", "cosine"])
def test_residuals_are_standard(period, periods, kernel):
    learn = period * periods
    block = cycle(period, learn + 300) + np.random.default_rng(5).normal(0, 2, (100, learn + 300))
    model = seasonal(period, learn=learn, kernel=kernel)
    residuals = np.array([model.apply(x).residuals[learn:] for x in block])
    assert (residuals.mean(), residuals.std()) == pytest.approx((0, 1), abs=0.06)


def test_noise_is_judged_by_phase_where_the_profile_touches_zero():
    trend = 20 * np.maximum(np.sin(2 * np.pi * np.arange(48 * 30) / 48), 0)
    block = trend + (0.3 + trend / 10) * np.random.default_rng(6).standard_normal((50, len(trend)))
    residuals = np.array([seasonal(48).apply(x).residuals[672:] for x in block])
    by_phase = residuals.reshape(-1, 48).std(axis=0)
    assert by_phase[[12, 36]] == pytest.approx([1, 1], abs=0.15)
    assert by_phase.max() < 1.3
    assert np.mean([len(cusum(48).detect(x)) > 0 for x in block]) <= 0.06


def test_counts_that_are_zero_at_night():
    rates = 30 * np.maximum(np.sin(2 * np.pi * np.arange(24 * 30) / 24), 0)
    block = np.random.default_rng(7).poisson(rates, (50, len(rates))).astype(float)
    block[:, 600:612] = 0  # a day without traffic
    first = [cusum(24).detect(x).alarms[0] for x in block]
    assert np.mean([600 <= alarm < 612 for alarm in first]) >= 0.9


def test_the_papers_model_names_a_profile_that_vanishes():
    x = np.random.default_rng(8).standard_normal(800)
    with pytest.raises(InputError, match=r"profile is close to zero .*model: adaptive"):
        cusum(24, model="paper").detect(x)


@pytest.mark.parametrize("model", ["adaptive", "paper"])
def test_gaps_keep_the_phase(model):
    rng = np.random.default_rng(9)
    block = 100 + cycle(24, 1100) + rng.standard_normal((100, 1100))
    block[rng.random(block.shape) < 0.1] = np.nan
    block[:, :31] = block[:, 200:261] = block[:, 700:837] = np.nan
    assert found_in_time(cusum(24, skip_gaps=True, model=model), block, 1000) >= 0.93


def test_phases_that_were_never_seen_are_named():
    x = 100 + cycle(7, 400) + np.random.default_rng(10).standard_normal(400)
    x[5:200:7] = x[6:200:7] = np.nan
    with pytest.warns(CpdbenchWarning, match="only gaps at 2 of the 7 phases"):
        assert not cusum(7, skip_gaps=True).detect(x)


@pytest.mark.parametrize("size", [8, 1e3, 1e12])
def test_a_lasting_shift_is_reported_then_becomes_normal(size):
    x = cycle(24, 1500) + np.random.default_rng(11).standard_normal(1500)
    x[500:] += size
    x[1200:1212] -= 5
    alarms = np.array(cusum(24).detect(x).alarms)
    assert 500 <= alarms[0] <= 502
    assert 1200 <= alarms[alarms > 600][0] <= 1206


def test_a_short_history_is_named():
    with pytest.raises(InputError, match=r"filter\.learn: a history of 47 values .* two periods"):
        cusum(24, learn=47)
    with pytest.raises(InputError, match=r"two periods.* 337 values, and the series has 40"):
        cusum(24).detect(np.zeros(40))
    x = np.where(np.arange(400) < 30, 1.0, np.nan)
    with pytest.raises(InputError, match="has 30 between its gaps"):
        cusum(24, skip_gaps=True).detect(x)
