"""pelt and binseg."""

import numpy as np
import pytest

from cpdbench import detector
from cpdbench.detectors.segmentation import pelt
from cpdbench.detectors.segmentation.binseg import Binseg
from cpdbench.detectors.segmentation.pelt import Pelt
from cpdbench.detectors.segmentation.scale import noise_sd
from cpdbench.errors import CpdbenchWarning, InputError
from tests.segmentation import slow

COSTS = ["mean", "meanvar", "linear"]
SETTINGS = [(c, size) for c in COSTS for size in (1, 2, 3, 4) if (c, size) != ("meanvar", 1)]
each_search = pytest.mark.parametrize("method", ["pelt", "binseg"])
each_cost = pytest.mark.parametrize("cost", COSTS)


def rough(rng, length):
    return rng.standard_normal(length) + np.cumsum(
        rng.normal(0, 3, length) * (rng.random(length) < 0.15)
    )


@pytest.mark.parametrize(("cost", "min_size"), SETTINGS)
def test_pelt_finds_the_best_of_all_partitions(cost, min_size):
    rng = np.random.default_rng(min_size)
    method = Pelt(cost=cost, min_size=min_size, sd=1)
    for _ in range(12):
        x = rough(rng, rng.integers(8, 12))
        costs = slow.every_partition(x, cost, min_size)
        for penalty in (0.05, 0.7, 3, 10):
            totals = {points: total + penalty * len(points) for points, total in costs.items()}
            found = tuple(method.change_points(x, penalty))
            assert totals[found] == pytest.approx(min(totals.values()), abs=1e-9)
        critical = max((costs[()] - total) / len(at) for at, total in costs.items() if at)
        assert method.critical_values(x[None])[0] == pytest.approx(critical)


@pytest.mark.parametrize(
    ("cost", "min_size", "series"),
    [
        ("mean", 1, 3),
        ("mean", 4, 4),
        ("mean", 11, 6),
        ("meanvar", 2, 2),
        ("meanvar", 9, 4),
        ("linear", 7, 2),
    ],
)
def test_pruning_loses_nothing(cost, min_size, series):
    rng = np.random.default_rng(min_size)
    for _ in range(series):
        x, penalty = rough(rng, 70), rng.uniform(0.5, 8)
        found = Pelt(cost=cost, min_size=min_size, sd=1).change_points(x, penalty)
        assert found.tolist() == slow.unpruned_optimum(x, cost, min_size, penalty)


@pytest.mark.parametrize("min_size", [1, 2, 5, 40])
def test_both_prunings_agree_on_longer_series(min_size):
    rng = np.random.default_rng(min_size)
    smooth = np.linspace(0, 3, 1000) ** 2 + 1e-6 * rng.standard_normal(1000)  # keeps many pieces
    for x in [smooth, *(rough(rng, 1000) for _ in range(40))]:
        penalty = rng.uniform(1, 60)
        by_starts = pelt.prune_starts(x, Pelt().code, min_size, penalty, 0.0)
        assert np.array_equal(pelt.prune_functions(x, min_size, penalty), by_starts)


@each_cost
def test_binseg_equals_its_twin(cost):
    rng = np.random.default_rng(1)
    for min_size in (2, 3, 6):
        x = rough(rng, 60)
        found = Binseg(cost=cost, min_size=min_size, sd=1).change_points(x, 5)
        assert found.tolist() == slow.binary_segmentation(x, cost, min_size, 5)


@each_cost
@pytest.mark.parametrize("search", [Pelt, Binseg])
def test_the_critical_penalty_parts_some_change_from_none(search, cost):
    method = search(cost=cost)
    block = np.random.default_rng(2).standard_normal((40, 80))
    for x, critical in zip(block, method.critical_values(block), strict=True):
        assert len(method.change_points(x, critical * (1 - 1e-7))) > 0
        assert len(method.change_points(x, critical * (1 + 1e-7))) == 0


@each_search
@each_cost
def test_offsets_units_and_bytes_change_no_answer(method, cost):
    x = np.rint(slow.steps(np.random.default_rng(3), [60, 200, 120], [103, 90, 107], sd=8))
    d = detector(method, cost=cost)
    assert d.detect(x).change_points == [103, 193]
    for same in (x + 1e10, x * 1e-12, x * 1e200, x * 1e-200, x.astype(np.uint8)):
        assert d.detect(same).change_points == [103, 193]


@each_search
@each_cost
def test_constant_stretches(method, cost):
    noise = np.random.default_rng(4).standard_normal(50)
    d = detector(method, cost=cost)
    assert d.detect(np.full(100, 0.1)).change_points == []
    assert d.detect(np.repeat([0.0, 1.0], 50)).change_points == [50]
    assert d.detect(np.repeat([0.1, 0.3, 700.0], 40) + 1e10).change_points == [40, 80]
    for zeros in (50, 500):
        assert d.detect(np.r_[np.zeros(zeros), 5 + noise]).change_points == [zeros]


@each_search
def test_noise_free_lines(method):
    d = detector(method, cost="linear")
    time = np.arange(3000)
    assert d.detect(0.1 * time - 77.7).change_points == []
    assert d.detect(0.1 * time + 0.5 * (time >= 1700)).change_points == [1700]


@each_search
@each_cost
@pytest.mark.parametrize("min_size", [None, 4])
@pytest.mark.parametrize("outlier", [1e12, -1e300])
def test_values_after_an_enormous_one_are_still_judged(method, cost, min_size, outlier):
    x = slow.steps(np.random.default_rng(5), [0, 8], [103, 97])
    x[40] = outlier
    d = detector(method, cost=cost, min_size=min_size)
    assert [point for point in d.detect(x).change_points if abs(point - 40) > 10] == [103]
    assert np.isfinite(d.statistic(x)[5:-5]).all()


@pytest.mark.parametrize("order", [1, 2])
def test_noise_sd_ignores_shifts_and_outliers_and_takes_counts(order):
    rng = np.random.default_rng(6)
    x = slow.steps(rng, rng.normal(0, 100, 50), 400, sd=2)
    x[::500] = 1e6
    assert noise_sd(x, order) == pytest.approx(2, rel=0.03)
    assert noise_sd(rng.poisson(1, 20_000).astype(float), order) == pytest.approx(1, rel=0.05)


def test_a_quadratic_search_warns_and_names_the_linear_ones():
    x = slow.steps(np.random.default_rng(7), np.arange(510) % 2 * 9, 100)
    with pytest.warns(CpdbenchWarning, match="binseg"):
        detector("pelt", cost="linear").detect(x)


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"cost": "meanvar", "min_size": 1}, "min_size: should be at least 2"),
        ({"cost": "lineal"}, "did you mean 'linear'"),
        ({"threshold": 0}, "threshold: is a penalty"),
        ({"min_size": 6}, "at least 12 values, and the series has 10"),
    ],
)
def test_refusals(parameters, message):
    with pytest.raises(InputError, match=message):
        detector("pelt", **parameters).detect(np.arange(10))
