from math import inf, nan

import numpy as np
import pytest

from cpdbench.metrics.estimates import rate
from cpdbench.report.numbers import exact, rounded, rounded_rate


@pytest.mark.parametrize(
    ("value", "se", "text"),
    [
        (0.91234, 0.0089, "0.912 (0.009)"),
        (0.51234, 0.0158, "0.512 (0.016)"),
        (0.51234, 0.00996, "0.512 (0.010)"),
        (335.37, 3.3, "335 (3)"),
        (12345.6, 410, "12300 (400)"),
        (-0.0004, 0.05, "0.00 (0.05)"),
        (3.214e-14, 4.2e-16, "3.21e-14 (0.04e-14)"),
        (2.5e9, 3e8, "2.5e9 (0.3e9)"),
        (0.123456, 0, "0.1235"),
        (0.123456, 1e-17, "0.1235"),
        (0.123456, nan, "0.1235"),
        (2.0, inf, "2 (∞)"),
        (nan, nan, "–"),
        (-inf, nan, "-∞"),
    ],
)
def test_a_value_ends_where_its_error_does(value, se, text):
    assert str(rounded(value, se)) == text


def test_rounding_is_small_beside_the_error_at_any_scale():
    rng = np.random.default_rng(1)
    for _ in range(2000):
        se = 10 ** rng.uniform(-200, 200) if rng.random() < 0.5 else 10 ** rng.uniform(-6, 6)
        value = se * rng.normal() * 10 ** rng.uniform(-1, 6)
        text = rounded(value, se)
        assert abs(float(text.value) - value) <= 0.17 * se
        assert float(text.error) == pytest.approx(se, rel=0.17, abs=0)


@pytest.mark.parametrize(
    ("hits", "runs", "text"),
    [
        (1000, 1000, "1.000 (≥0.996)"),
        (0, 1000, "0.000 (≤0.004)"),
        (999, 1000, "0.999 (0.001)"),
        (1999, 2000, "0.9995 (0.0005)"),
        (99, 100, "0.99 (0.01)"),
        (1, 1, "1.00 (≥0.20)"),
    ],
)
def test_a_rate_never_looks_certain(hits, runs, text):
    assert str(rounded_rate(*rate(hits, runs))) == text


def test_settings_are_written_as_typed():
    assert list(map(exact, [0.27, 1e-14, 50.0, 0.1 + 0.2])) == ["0.27", "1e-14", "50", "0.3"]
