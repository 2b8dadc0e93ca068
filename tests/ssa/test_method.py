import numpy as np
import pytest

from cpdbench import InputError, detector
from cpdbench.detectors.ssa.method import Ssa
from cpdbench.processes.base import Regime, draw_series
from cpdbench.processes.sinusoid import Sinusoid
from cpdbench.signal.heterogeneity import FUNCTIONS
from tests.ssa import twin
from tests.ssa.twin import two_tones


def changed(runs=1, **after):
    regimes = [
        Regime(Sinusoid(frequency=0.1), 0, 300),
        Regime(Sinusoid(**{"frequency": 0.1, **after}), 300, 400),
    ]
    return draw_series(np.random.default_rng(0), runs, regimes)


# Kononykhin (2022), Tables 3.3, 3.5, 3.7 and 3.9: ten values after the change. The outlier's
# column function is misprinted there.
@pytest.mark.parametrize(
    ("after", "printed"),
    [
        ({"frequency": 0.2}, {"row": 0.042795, "column": 0.002815, "symmetric": 0.040179}),
        ({"amplitude": 2}, {"diagonal": 0.018616, "column": 0.003571, "symmetric": 0.015156}),
        ({"phase": np.pi / 2}, {"row": 0.03919, "column": 0.00507, "symmetric": 0.034446}),
        ({"outlier": 10, "outlier_at": 301}, {"diagonal": 0.401244, "symmetric": 0.380619}),
    ],
)
def test_the_noise_free_tables(after, printed):
    for function, value in printed.items():
        path = detector("ssa", function=function).statistic(changed(**after))[0]
        assert path[310] == pytest.approx(value, abs=5e-7)


def test_the_sinusoid_keeps_its_clock_and_adds_its_noise():
    block = changed(2000, frequency="1/7", amplitude=2, phase=1, noise_sd=0.5, outlier=9)[:, 300:]
    noise = block - 2 * np.sin(2 * np.pi * np.arange(300, 400) / 7 + 1)
    assert np.allclose(noise.mean(axis=0), [9] + 99 * [0], atol=0.05)
    assert noise[:, 1:].std() == pytest.approx(0.5, abs=0.005)


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(("base", "test"), [(40, 25), (25, 40)])
def test_the_statistic_is_the_twin_s_however_it_is_fed(function, base, test):
    series = two_tones(200, 140, noise_sd=0.3)
    method = Ssa(function=function, base=base, test=test, window=15)
    whole = method.statistic(series[None])[0]
    np.testing.assert_allclose(whole, twin.function(series, function, base, test, 15), atol=1e-9)
    for pieces in (200, 29):
        score = method.scorer()
        fed = np.concatenate([score(piece) for piece in np.array_split(series, pieces)])
        np.testing.assert_array_equal(fed, whole)


def test_a_restart_learns_the_new_frequency():
    series = np.concatenate([two_tones(600, 300, noise_sd=0.25), two_tones(300, 300)])
    found = detector("ssa").detect(series)
    assert [alarm // 50 for alarm in found.alarms] == [6, 12]
    assert not found.notes


def test_silence_is_refused_at_the_start_and_reported_later():
    with pytest.raises(InputError, match=r"first 100 values\) is all zeros"):
        detector("ssa").detect(np.r_[np.zeros(100), two_tones(200, 200)])
    series = np.r_[two_tones(200, 200), np.zeros(300), two_tones(200, 200)]
    stopped, resumed = detector("ssa").detect(series).alarms
    assert 200 <= stopped < 300
    assert resumed == 501  # the sine starts with a zero


def test_a_series_that_the_subspace_never_described_gets_a_note():
    found = detector("ssa").detect(np.random.default_rng(0).standard_normal(150))
    assert "Raise the threshold" in found.notes[0]


def test_a_level_that_hides_a_change_gets_a_note():
    found = detector("ssa").detect(10 + two_tones(400, 200))
    assert not found.alarms
    assert "Subtract the level" in found.notes[0]


@pytest.mark.parametrize("length", [300, 6000])
def test_panels_stay_small_and_span_the_series(length):
    series = two_tones(length, 200, noise_sd=0.1)
    curves, heat_map = Ssa(base=20).panels(series)
    assert [len(path) for path in curves.curves.values()] == 4 * [length]
    assert max(heat_map.values.shape) <= 601
    last_base, last_test = int(heat_map.y_span[1]), int(heat_map.x_span[0])
    expected = twin.index(series[last_base - 19 : last_base + 1], series[: last_test + 1], 10)
    assert heat_map.values[-1, 0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"window": 100}, r"window: .* below base \(100\)"),
        ({"test": 30, "window": 50}, r"window: .* at most test \(30\)"),
        ({"rank": 50}, "rank: 50 is too large"),
        ({"threshold": 5}, "threshold: .* 0 to 1"),
        ({"function": "diagonal"}, "at least 200 values, and the series has 150"),
    ],
)
def test_mistakes_are_named(parameters, message):
    with pytest.raises(InputError, match=message):
        detector("ssa", **parameters).detect(two_tones(150, 150))
