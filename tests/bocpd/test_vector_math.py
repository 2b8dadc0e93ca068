import numpy as np

from cpdbench.detectors.bocpd.vector_math import exp, log


def test_log_over_the_whole_range():
    points = np.r_[np.geomspace(1e-300, 1e300, 2001), np.linspace(0.5, 2, 2001)]
    np.testing.assert_allclose([log(x) for x in points], np.log(points), rtol=3e-16, atol=2e-14)


def test_exp_over_the_whole_range():
    points = np.linspace(-699, 699, 4001)
    np.testing.assert_allclose([exp(x) for x in points], np.exp(points), rtol=1e-13)


def test_exp_saturates():
    assert exp(-np.inf) == exp(-1e9) == exp(-701.0) == 0
    assert exp(np.inf) == exp(1e9) == exp(700.0) < np.inf
