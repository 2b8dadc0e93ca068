"""Figures depend on the config's content, and on nothing else."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from cpdbench.engine.realisations import Realisations
from cpdbench.processes.build import build_process
from cpdbench.processes.simulated import Simulated
from tests.studies import (
    CUSUM,
    NORMAL,
    QUIET,
    SHIFT,
    assert_same_results,
    blocks,
    jobs_in,
    outcomes,
    run,
    study,
)

DETECTORS = [
    {"method": "bocpd", "learn": 10, "alpha": 0.1},
    {"method": "max_t", "alpha": 0.1},
    CUSUM,
]
MIXED = study(detectors=DETECTORS, runs=1200, calibration={"runs": 1100})


def test_workers_and_order_change_nothing(tmp_path):
    run(MIXED, tmp_path / "one")
    reordered = MIXED | {"scenarios": [QUIET, SHIFT], "detectors": DETECTORS[::-1]}
    run(reordered, tmp_path / "two", jobs=2)
    assert_same_results(tmp_path / "one", tmp_path / "two")


@pytest.mark.parametrize("length", [100, "until_alarm"])
def test_more_runs_extend_fewer(tmp_path, length):
    config = study([{**SHIFT, "length": length}])
    run(config, tmp_path / "grown", runs=130)
    first, stored = outcomes(tmp_path / "grown"), blocks(tmp_path / "grown")
    run(config, tmp_path / "grown", runs=260)
    run(config, tmp_path / "whole", runs=260)
    assert_same_results(tmp_path / "grown", tmp_path / "whole")
    assert stored.items() < blocks(tmp_path / "grown").items()
    run(config, tmp_path / "grown", runs=130)
    pd.testing.assert_frame_equal(outcomes(tmp_path / "grown"), first)


def test_only_edited_cells_are_computed_and_nothing_stale_stays(tmp_path):
    run(study(detectors=[CUSUM, "ewma"]), tmp_path / "a")
    stored = blocks(tmp_path / "a")
    edited = study(
        [SHIFT, {**QUIET, "name": "renamed"}], [CUSUM, {"method": "ewma", "weight": 0.3}]
    )
    run(edited, tmp_path / "a")
    assert stored.items() < blocks(tmp_path / "a").items()
    assert len(jobs_in(blocks(tmp_path / "a").keys() - stored)) == 2
    run(edited, tmp_path / "b")
    assert_same_results(tmp_path / "a", tmp_path / "b")


def draw(entry, seed=0, purpose="evaluation", runs=50):
    source = Realisations(Simulated.parse(entry), seed, purpose)
    return next(source.samples(0, runs))[1]


def test_purposes_and_seeds_share_no_values_but_spellings_do():
    quiet = {"length": 100, "before": NORMAL}
    drawn = [
        draw(quiet),
        draw(quiet, seed=1),
        draw(quiet, 0, "calibration"),
        draw(quiet, 0, "training"),
    ]
    assert len(np.unique([sample.values for sample in drawn])) == 4 * 50 * 100
    spelled_out = {"length": "1e2", "before": {**NORMAL, "mean": 0, "sd": "2/2", "label": "x"}}
    assert np.array_equal(draw(spelled_out).values, drawn[0].values)


def test_drawn_times_and_parameters():
    sample = draw(
        {
            "length": 30,
            "change_at": {"uniform": [5, 8]},
            "duration": {"uniform": [1, 3]},
            "before": {**NORMAL, "sd": 0},
            "after": {**NORMAL, "sd": 0, "mean": {"uniform": [1, 2]}},
        },
        runs=1000,
    )
    assert np.array_equal(sample.values > 0, sample.changed)
    assert set(sample.changes[:, 0]) == {5, 6, 7, 8}
    assert set(sample.changed.sum(axis=1)) == {1, 2, 3}
    assert stats.kstest(sample.values.max(axis=1), stats.uniform(1, 1).cdf).pvalue > 1e-4


def test_an_open_series_begins_the_same_however_far_it_is_drawn():
    after = {"process": "gamma", "shape": {"uniform": [1, 2]}}
    sample = draw({"length": "until_alarm", "change_at": 20, "before": NORMAL, "after": after})
    short, long = sample.first(40, np.arange(50)), sample.first(400, np.array([7, 3]))
    assert np.array_equal(long.values[:, :40], short.values[[7, 3]])


@pytest.mark.parametrize(
    ("entry", "law"),
    [
        ({"process": "normal", "mean": 10, "sd": 5}, stats.norm(10, 5)),
        ({"process": "exponential", "rate": 5}, stats.expon(scale=0.2)),
        ({"process": "uniform", "low": 1, "high": 4}, stats.uniform(1, 3)),
        ({"process": "weibull", "shape": 1.5, "scale": 2}, stats.weibull_min(1.5, scale=2)),
        ({"process": "beta", "a": 0.5, "b": 2}, stats.beta(0.5, 2)),
        ({"process": "gamma", "shape": 3, "scale": 2}, stats.gamma(3, scale=2)),
        ({"process": "lognormal", "mu": 1, "sigma": 0.5}, stats.lognorm(0.5, scale=np.e)),
        ({"process": "student", "df": 3, "location": 1, "scale": 2}, stats.t(3, 1, 2)),
        ({"process": "cauchy", "location": -1, "scale": 3}, stats.cauchy(-1, 3)),
        ({"process": "poisson", "rate": 4}, stats.poisson(4)),
        ({"process": "bernoulli", "p": 0.3}, stats.bernoulli(0.3)),
    ],
)
def test_laws(entry, law):
    values = build_process(entry).draw(np.random.default_rng(0), 100, 0, 400)
    for point in law.ppf([0.1, 0.5, 0.9]):
        assert (values <= point).mean() == pytest.approx(law.cdf(point), abs=0.01)
