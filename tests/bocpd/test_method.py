import pickle

import numpy as np
import pytest

import cpdbench
from cpdbench.detectors.bocpd.method import Bocpd
from cpdbench.errors import InputError
from tests.bocpd import twin


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"learn": 1}, "learn: should be greater than or equal to 2"),
        ({"model": "general", "learn": "many"}, "learn: expected a number"),
        ({"model": "gauss"}, "did you mean 'gaussian'"),
        ({"window": 100}, "window: should be above 101"),
        ({"window": 500, "preparation": 50}, "preparation: should be above 50"),
        ({"window": 500, "preparation": 500}, "preparation: should be below the window"),
        ({"preparation": 250}, "preparation: .* give a window"),
        ({"localiser": "none", "wait": 5}, "wait: "),
        ({"threshold": 5}, "threshold: should be between 0 and 1"),
        ({"rule": "map_drop", "threshold": 0}, "threshold: should be above 0"),
    ],
)
def test_mistakes_name_their_key(parameters, message):
    with pytest.raises(InputError, match=message):
        cpdbench.detector("bocpd", **parameters)


def test_the_linear_form_is_switched_on_for_long_data_unless_the_user_chose():
    assert Bocpd().for_unknown_data(5000).window is None
    assert Bocpd().for_unknown_data(50_000).window == 500
    assert Bocpd(learn=400).for_unknown_data(None).window == 4000
    assert Bocpd(window=None).for_unknown_data(None).window is None
    assert Bocpd(window=300).for_unknown_data(None).window == 300


def test_general_has_defaults_of_its_own_that_yield_to_the_users():
    general = pickle.loads(pickle.dumps(Bocpd(model="general")))
    assert (general.learn, general.localiser, general.window) == (20, "median", 1000)
    assert (general.wait, Bocpd(model="general", localiser="none").wait) == (2, 0)
    assert Bocpd(model="general", learn=800).window == 8000
    chosen = Bocpd(model="general", learn=50, localiser="mode", window=None)
    assert (chosen.learn, chosen.localiser, chosen.window) == (50, "mode", None)


def test_the_linear_form_reports_indices_of_the_whole_series():
    series = np.random.default_rng(0).normal(size=4000) + 8 * (np.arange(4000) // 1300 % 2)
    found = cpdbench.detector("bocpd", window=500, threshold=1e-4).detect(series)
    for indices in (found.alarms, found.change_points):
        np.testing.assert_allclose(indices, [1300, 2600, 3900], atol=25)


def test_the_diagnostics_are_those_of_the_twin():
    method = Bocpd(learn=10)
    series = np.random.default_rng(1).normal(size=80) + 4 * (np.arange(80) >= 50)
    slow, expected = twin.Filter(method, series, 0), np.zeros((71, 80))
    for t in range(10, 80):
        slow.absorb(t)
        expected[: len(slow.p), t] = slow.p
    heat, *panels = method.panels(series)
    no_change, prevails, likeliest = (next(iter(panel.curves.values()))[10:] for panel in panels)
    np.testing.assert_allclose(heat.values, expected, atol=1e-12)
    np.testing.assert_allclose(no_change, np.diag(expected[1:, 10:]), atol=1e-12)
    np.testing.assert_array_equal(prevails, no_change > expected[0, 10:])
    np.testing.assert_array_equal(likeliest, expected[:, 10:].argmax(axis=0))


def test_the_heat_map_of_a_long_series_is_pooled_and_loses_no_probability():
    heat, *_ = Bocpd(window=1200).panels(np.random.default_rng(2).normal(size=4000))
    assert heat.values.shape[0] <= 500
    np.testing.assert_allclose(heat.values[:, 25:].sum(axis=0), np.ones(1975))
