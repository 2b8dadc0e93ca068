import json

import numpy as np
import pytest

import cpdbench
from cpdbench.detectors.bocpd import filter as filter_module
from cpdbench.detectors.bocpd.method import Bocpd
from cpdbench.errors import CpdbenchWarning, InputError

MODELS = ["gaussian", "exponential", "heuristic", "general"]


def bocpd(**parameters):
    return cpdbench.detector("bocpd", **parameters)


@pytest.mark.parametrize("model", MODELS)
def test_constant_stretches(model):
    detect, zeros = bocpd(model=model).detect, np.zeros(50)
    noise = np.random.default_rng(0).normal(5, 1, 50)
    assert detect(np.zeros(100)).change_points == []
    assert detect(np.full(300, 0.1)).change_points == []
    assert detect(np.r_[zeros, zeros + 1]).change_points == [50]
    assert detect(np.r_[zeros, noise]).change_points == [50]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("place", [0, 7, 120])
@pytest.mark.parametrize("size", [1e6, 1.7e308])
def test_a_change_after_an_enormous_value_is_still_found(model, place, size):
    series = np.random.default_rng(1).exponential(size=400)
    series[300:] += 15
    series[place] = size
    detector = bocpd(model=model, threshold=1e-7)
    assert np.isfinite(detector.statistic(series)[50:]).all()
    assert any(300 <= alarm < 320 for alarm in detector.detect(series).alarms)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("unit", [1e-200, 1e200])
def test_units_do_not_matter(model, unit):
    series = np.random.default_rng(2).exponential(size=150)
    statistic = bocpd(model=model).statistic
    np.testing.assert_allclose(statistic(series * unit), statistic(series), rtol=1e-9)


@pytest.mark.parametrize("model", MODELS)
def test_the_smallest_learning_sample_gives_probabilities(model):
    path = bocpd(model=model, learn=2).statistic(np.random.default_rng(3).exponential(size=60))
    assert ((path[2:] >= 0) & (path[2:] < 1)).all()


@pytest.mark.parametrize("rule", ["threshold", "drop", "map_drop"])
def test_negative_values_alarm_under_every_rule_and_warn_once(rule):
    series = np.ones(200)
    series[[70, 150]] = -1
    stream = bocpd(model="exponential", rule=rule).stream()
    with pytest.warns(CpdbenchWarning, match="index 70 is negative") as caught:
        events = [event for value in series for event in stream.update([value])]
    assert events == [(70, 71), (150, 151)]
    assert len(caught) == 1


def test_negative_values_are_refused_while_learning_and_in_a_study():
    with pytest.raises(InputError, match="index 3 is negative"):
        bocpd(model="exponential").detect([1, 2, 3, -1, *range(60)])
    with pytest.raises(InputError, match="negative values"):
        Bocpd(model="exponential").misfit(np.array([[1.0, -1.0]]))


def test_a_long_segment_names_the_linear_form(monkeypatch):
    monkeypatch.setattr(filter_module, "_SLOW_LENGTH", 1000)
    for work in (bocpd().detect, bocpd().statistic):
        with pytest.warns(CpdbenchWarning, match="window"):
            work(np.zeros(1100))


def test_the_well_log(data_folder):
    series = json.loads((data_folder / "tcpd/well_log.json").read_text())["series"][0]["raw"]
    found = np.array(bocpd(learn=15).detect(series).change_points)
    agreed = [179, 255, 281, 311, 343, 402, 412, 422, 432]
    assert sum(np.abs(found - point).min() <= 5 for point in agreed) >= 4
