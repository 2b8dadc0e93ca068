import numpy as np
import pytest
from scipy import stats

import cpdbench
from cpdbench.detectors.bocpd.models.rank_scores import rank_score

LAWS = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "lognormal": lambda rng, shape: rng.lognormal(size=shape),
    "cauchy": lambda rng, shape: rng.standard_cauchy(shape),
    "counts": lambda rng, shape: rng.poisson(2, shape).astype(float),
}


@pytest.mark.parametrize("earlier", [np.arange(300.0), np.repeat([0.0, 1, 2], [90, 9, 1])])
def test_rank_scores_are_the_moments_of_a_truncated_normal(earlier):
    for value in (-1, 0, 0.5, 1, 2, 150.5, 1000):
        segment = np.r_[earlier, value]
        law = stats.truncnorm(
            *stats.norm.ppf([np.mean(segment < value), np.mean(segment <= value)])
        )
        np.testing.assert_allclose(rank_score(segment), [law.mean(), law.moment(2)], atol=1e-9)


@pytest.mark.parametrize("draw", LAWS.values(), ids=LAWS)
def test_the_default_threshold_is_quiet_on_any_law_and_finds_a_shift(draw):
    block = draw(np.random.default_rng(0), (200, 400))
    block[:, 300:] += 4
    found = [cpdbench.detector("bocpd", model="general").detect(series) for series in block]
    first = np.array([events.change_points[0] if events else -1 for events in found])
    assert np.mean(np.abs(first - 300) <= 25) >= 0.95
    assert np.mean([len(events) > 1 for events in found]) <= 0.02


def test_one_glitch_is_no_change():
    series = np.random.default_rng(1).normal(size=500)
    series[300] = 1e9
    assert not cpdbench.detector("bocpd", model="general").detect(series)
