import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import expit

import cpdbench
from cpdbench.detectors.build import build_method
from cpdbench.detectors.crossing import first_crossings
from cpdbench.detectors.streams import RestartingStream
from cpdbench.errors import InputError
from cpdbench.processes.build import build_process
from tests.charts import twins

VARIANTS = {
    "cusum": {"k": 0.25},
    "ewma": {"weight": 0.5},
    "shewhart": {"window": 1},
    "window_difference": {"window": 2},
    "glr": {"window": 3},
    "kalman": {"q": 0.5},
    "shiryaev_roberts": {"shift": -0.5},
    "posterior": {"shift": 2, "p": 0.01},
}
every_chart = pytest.mark.parametrize("name", VARIANTS)


def chart(name, **parameters):
    return build_method({"method": name, **parameters})


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


def test_the_worked_example():
    def path(name):
        return cpdbench.detector(name, sides=1).statistic([0.2, 1.5, -0.3, 2, 1])

    assert_allclose(path("cusum"), [0, 1, 0.2, 1.7, 2.2], atol=1e-12)
    r = [0.7408, 4.7320, 2.5756, 16.0246, 28.0688]
    assert_allclose(np.exp(path("shiryaev_roberts")), r, atol=5e-5)
    assert_allclose(expit(path("posterior")), [0.0375, 0.2030, 0.1259, 0.4780, 0.6263], atol=5e-5)


@every_chart
@pytest.mark.parametrize("varied", [False, True])
def test_agrees_with_its_twin_on_one_side_and_on_both(name, varied):
    parameters = VARIANTS[name] if varied else {}
    x = noise(120) + np.repeat([0, 2, -2], 40)
    rise, fall = (getattr(twins, name)(sign * x, **parameters) for sign in (1, -1))
    for sides, expected in [(1, rise), (2, np.maximum(rise, fall))]:
        detector = cpdbench.detector(name, mean=10, sd=3, sides=sides, **parameters)
        assert_allclose(detector.statistic(10 + 3 * x), expected, atol=1e-9)


@every_chart
@pytest.mark.parametrize("given", [{}, {"mean": 6.5}, {"sd": 3}])
def test_learns_what_it_is_not_given(name, given):
    block = 7 + 2 * noise(3, 100)
    paths = cpdbench.detector(name, learn=30, **given).statistic(block)
    assert np.isnan(paths[:, :30]).all()
    for path, x in zip(paths, block, strict=True):
        level = {"mean": x[:30].mean(), "sd": x[:30].std(ddof=1), **given}
        assert_allclose(path[30:], cpdbench.detector(name, **level).statistic(x[30:]), atol=1e-9)


@every_chart
@pytest.mark.parametrize("learn", [None, 12])
def test_restarts_in_the_kernel_equal_fresh_charts_however_chunked(name, learn):
    method, x = chart(name, learn=learn), noise(1500)
    expected = RestartingStream(method.scorer, 1.5, below=False).update(x).alarms
    stream = method.stream(1.5)
    chunked = [alarm for i in range(0, 1500, 7) for alarm in stream.update(x[i : i + 7]).alarms]
    assert len(expected) > 3
    assert method.detect(x, 1.5).alarms == chunked == expected


@every_chart
def test_stopping_early_changes_no_first_alarm(name):
    method, block, thresholds = chart(name, learn=20), noise(50, 300), np.array([3.0, 1.0, 4.0])
    expected = first_crossings(method.statistic(block), thresholds, below=False)
    assert_array_equal(method.first_events(block, thresholds).alarms, expected)


@every_chart
@pytest.mark.parametrize("place", [10, 60])
@pytest.mark.parametrize("size", [1e9, -1.7e308])
def test_an_enormous_value_does_not_blind_it(name, place, size):
    x = noise(300) + 20 * (np.arange(300) >= 250)
    x[place] = size
    detector = cpdbench.detector(name, learn=40, sides=2, threshold=15)
    assert np.isfinite(detector.statistic(x)[40:]).all()
    assert any(250 <= alarm < 260 for alarm in detector.detect(x).alarms)


@pytest.mark.parametrize("name", ["shewhart", "window_difference", "glr"])
def test_a_window_forgets_an_enormous_value_exactly(name):
    x = noise(200)
    spoiled = np.where(np.arange(200) == 30, 1e300, x)
    statistic = cpdbench.detector(name).statistic
    assert_array_equal(statistic(spoiled)[80:], statistic(x)[80:])


@every_chart
def test_a_constant_learning_sample(name):
    detector = cpdbench.detector(name, learn=10, **({"window": 5} if "window" in name else {}))
    assert detector.detect(np.full(100, 0.1)).alarms == []
    assert detector.detect(np.repeat([0.1, 1.1], 50)).alarms == [50]


@pytest.mark.parametrize("name", ["shiryaev_roberts", "posterior"])
def test_a_long_change_neither_overflows_nor_saturates(name):
    path = cpdbench.detector(name).statistic(np.full(5000, 3.0))
    assert np.isfinite(path).all()
    assert (np.diff(path) > 2).all()


def test_unknown_data_is_learned_unless_given():
    assert chart("cusum").for_unknown_data(200).learn == 40
    assert chart("cusum", mean=3).for_unknown_data(None).learn == 100
    assert chart("cusum", learn=7).for_unknown_data(200).learn == 7
    assert chart("cusum", mean=0, sd=1).for_unknown_data(200).learn is None


def test_its_own_null_has_the_given_level():
    block = chart("cusum", mean=50, sd=4).draw_null(np.random.default_rng(0), 100, 100)
    assert (block.mean(), block.std()) == pytest.approx((50, 4), abs=0.2)


def draw(entry, runs=32, length=300, seed=0):
    return build_process(entry).draw(np.random.default_rng(seed), runs, 0, length)


@pytest.mark.parametrize(
    "entry",
    [
        "normal",
        "garch",
        {"process": "fgn", "hurst": 0.99},
        {"process": "fgn", "hurst": 0.05},
        {"process": "arma", "ar": 0.99, "sd": 0.141},
        {"process": "student", "df": 3, "scale": 0.577},
    ],
)
@pytest.mark.parametrize(("runs", "length"), [(1, 300), (8, 10), (32, 300)])
def test_noise_that_fits_gets_no_warning(entry, runs, length):
    assert not any(chart("cusum").misfit(draw(entry, runs, length, seed)) for seed in range(20))


@pytest.mark.parametrize(
    ("entry", "fault"),
    [
        ({"process": "normal", "mean": 0.5}, "assumes mean 0,"),
        ({"process": "normal", "sd": 1.5}, "assumes sd 1,"),
        ({"process": "normal", "sd": 0.5}, "assumes sd 1,"),
        ({"process": "normal", "mean": 1e200, "sd": 0}, "assumes mean 0 and sd 1,"),
        ({"process": "fgn", "hurst": 0.9, "mean": 3}, "assumes mean 0,"),
        ("cauchy", "sd 1,"),
    ],
)
def test_noise_that_does_not_fit_gets_one_unless_learned(entry, fault):
    assert fault in chart("cusum").misfit(draw(entry))
    assert chart("cusum", learn=50).misfit(draw(entry)) is None


@pytest.mark.parametrize(
    ("name", "parameters", "key"),
    [
        ("cusum", {"sides": 3}, "sides"),
        ("cusum", {"threshold": 0}, "threshold"),
        ("cusum", {"learn": 1}, "learn"),
        ("cusum", {"mean": 0, "sd": 1, "learn": 9}, "learn"),
        ("ewma", {"weight": 1.5}, "weight"),
        ("glr", {"window": 10**12}, "window"),
        ("posterior", {"shift": 0}, "shift"),
    ],
)
def test_bad_parameters_are_refused_by_name(name, parameters, key):
    with pytest.raises(InputError, match=f"^{key}: "):
        cpdbench.detector(name, **parameters)
