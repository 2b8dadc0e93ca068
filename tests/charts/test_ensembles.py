import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import minimize
from scipy.signal import lfilter
from scipy.special import expit

import cpdbench
from cpdbench.detectors.build import build_method
from cpdbench.detectors.ensemble.averages import advance_averages, empty_past
from cpdbench.detectors.ensemble.examples import Examples
from cpdbench.detectors.ensemble.fault_odds import KINDS, advance_odds
from cpdbench.detectors.ensemble.fitting import best_cut, fit_log_loss, fit_smoothed_loss
from cpdbench.errors import InputError
from cpdbench.metrics.areas import losses, pointwise_area

ENTRIES = {
    "majority": {"method": "ensemble", "rule": "majority"},
    "weighted": {"method": "ensemble", "rule": "weighted", "lags": 2},
    "logistic": {"method": "ensemble", "lags": 1},
    "log_loss": {"method": "ensemble", "objective": "log_loss"},
    "mixed": {
        "method": "ensemble",
        "members": [
            {"method": "bocpd", "learn": 20},
            {"method": "ewma", "weight": 0.3, "threshold": 3},
            {"method": "glr", "learn": 30},
            "never",
        ],
    },
    "rich": {"method": "rich"},
    "learning": {"method": "ensemble", "rule": "rich", "learn": 40},
}


def labelled(seed, runs=30, length=200, shift=-2.0):
    """A fall that lasts 30 values, at a level and scale far from 0 and 1."""
    rng = np.random.default_rng(seed)
    since = np.arange(length) - rng.integers(80, length - 40, (runs, 1))
    changed = (since >= 0) & (since < 30)
    return 1000 + 50 * (rng.standard_normal((runs, length)) + shift * changed), changed


def learn(entry, examples=None, costs=(1, 1)):
    method = build_method(entry)
    examples = examples or [labelled(1), labelled(2, runs=5, length=300)]
    stored = json.loads(json.dumps(method.train(examples, costs), allow_nan=False))
    return method.with_training(stored), stored


@pytest.fixture(scope="module", params=ENTRIES)
def trained(request):
    return learn(ENTRIES[request.param])


@pytest.fixture
def saved(tmp_path):
    def save(stored):
        (tmp_path / "model.json").write_text(json.dumps(stored))
        return tmp_path / "model.json"

    return save


def test_it_finds_faults_in_fresh_series(trained):
    method, _ = trained
    block, changed = labelled(3)
    alarmed = method.statistic(block) >= method.default_threshold(200)
    assert losses(alarmed, changed, (1, 1)).mean() < 0.6  # always or never alarming costs 1


def test_no_score_depends_on_a_later_value_another_series_or_the_chunks(trained):
    method, _ = trained
    block, _ = labelled(3, runs=2)
    path = method.statistic(block)[1]
    for cut in (1, 63, 130):
        other = np.concatenate([block[1, :cut], block[0, cut:] + 300])
        assert_array_equal(method.statistic(other[None])[0, :cut], path[:cut])
    score = method.scorer()
    pieces = [score(piece) for piece in np.split(block[1], [0, 1, 2, 9, 150])]
    assert_array_equal(np.concatenate(pieces), path)


def test_the_file_alone_gives_the_same_detector(trained, saved):
    method, stored = trained
    block, _ = labelled(3, runs=2)
    path = saved(stored)
    detector = cpdbench.detector("ensemble", trained=path)
    loaded = build_method({"method": method.kind, "trained": path})
    path.unlink()
    assert detector.threshold_for(200) == method.default_threshold(200)
    assert_array_equal(detector.statistic(block), method.statistic(block))
    assert_array_equal(pickle.loads(pickle.dumps(loaded)).statistic(block), method.statistic(block))
    assert loaded.identity() == method.identity()


def test_an_enormous_value_leaves_scores_finite(trained):
    block, _ = labelled(3, runs=1)
    block[0, 70] = 1.7e308
    assert np.isfinite(trained[0].statistic(block)[0, 50:]).all()


@pytest.mark.parametrize("name", ["logistic", "rich"])
def test_training_survives_an_enormous_value(name):
    block, changed = labelled(1)
    block[0, 10] = 1e300
    method, _ = learn(ENTRIES[name], [(block, changed)])
    fresh, truth = labelled(3)
    assert pointwise_area(method.statistic(fresh), truth).value > 0.5


def test_identity_follows_the_content_of_the_file(saved):
    _, stored = learn("rich")
    first = build_method({"method": "rich", "trained": saved(stored)})
    second = build_method({"method": "rich", "trained": saved({**stored, "intercept": 0.0})})
    assert first.identity() != second.identity()


def test_a_level_beside_the_file_replaces_the_trained_one(saved):
    method, stored = learn("rich")
    block, _ = labelled(3, runs=1)
    moved = cpdbench.detector("rich", trained=saved(stored), mean=stored["level"]["mean"] + 500)
    assert_allclose(moved.statistic(block + 500), method.statistic(block), atol=1e-6)


@pytest.mark.parametrize("name", ["majority", "weighted", "logistic", "rich"])
def test_dearer_misses_give_more_alarms(name):
    examples, (block, _) = [labelled(1, shift=0.7)], labelled(3, shift=0.7)
    methods = [learn(ENTRIES[name], examples, costs)[0] for costs in [(3, 1), (1, 3)]]
    few, many = (np.mean(m.statistic(block) >= m.default_threshold(200)) for m in methods)
    assert many > 2 * few


@pytest.mark.parametrize("count", [3, 4])
def test_a_majority_of_given_thresholds_needs_no_training(count):
    members = [
        {"method": "cusum", "threshold": 2},
        {"method": "bocpd", "learn": 20, "threshold": 0.9},
        {"method": "shiryaev_roberts", "threshold": 1},
        {"method": "ewma", "sides": 1, "threshold": -0.5},
    ][:count]
    x = np.random.default_rng(0).standard_normal(400)
    votes = sum(
        np.less(path, member["threshold"]) if "learn" in member else path >= member["threshold"]
        for member in members
        for path in [cpdbench.detector(**member).statistic(x)]
    )
    alarmed = cpdbench.detector("ensemble", rule="majority", members=members).statistic(x) >= 1
    assert 0 < alarmed.sum() < 400
    assert_array_equal(alarmed, votes > count / 2)


def test_the_weighted_statistic_is_the_sum_of_lagged_votes():
    members = [{"method": "cusum", "threshold": 4}, {"method": "shewhart", "threshold": 2}]
    method, stored = learn({**ENTRIES["weighted"], "members": members, "mean": 1000, "sd": 50})
    x, weights = labelled(3, runs=1)[0][0], np.reshape(stored["weights"], (3, 2))
    expected = sum(
        lfilter(by_lag, 1, cpdbench.detector(**m, mean=1000, sd=50).statistic(x) / m["threshold"])
        for m, by_lag in zip(members, weights.T, strict=True)
    )
    assert_allclose(method.statistic(x[None])[0], expected, atol=1e-9)


class TestFitting:
    block, changed = labelled(4, runs=8, shift=1)
    x = (block - 1000) / 50
    table = Examples([(x, changed)], (1, 2)).table(lambda x: np.column_stack([x, x * x]))

    def test_the_cut_has_the_least_loss_among_the_quantiles(self):
        def loss(cut):
            return losses(self.x >= cut, self.changed, (1, 2)).mean()

        least = min(map(loss, np.quantile(self.x, np.arange(1, 200) / 200)))
        assert loss(best_cut(self.table.features[:, 0], self.table)) == pytest.approx(least)

    @pytest.mark.parametrize("logistic", [False, True])
    def test_the_smoothed_loss_is_minimised(self, logistic):
        def loss(line):
            sums = (self.table.features @ line[:2] + logistic * line[2]).reshape(self.x.shape)
            alarm = expit(expit(sums) - 0.5 if logistic else sums - 1)
            rows = zip(alarm, self.changed, strict=True)
            penalty = 1e-3 * np.sum((line[:2] * self.table.features.std(axis=0)) ** 2)
            return np.mean([a[~y].mean() + 2 * (1 - a[y]).mean() for a, y in rows]) + penalty

        found = np.append(*fit_smoothed_loss(self.table, logistic))
        assert loss(found) == pytest.approx(minimize(loss, np.zeros(3)).fun, abs=1e-4)

    def test_the_log_loss_is_minimised(self):
        features, changed, _ = self.table

        def loss(line):
            sums = features @ line[:2] + line[2]
            penalty = 0.5e-4 * np.sum((line[:2] * features.std(axis=0)) ** 2)
            return np.mean(np.logaddexp(0, sums) - changed * sums) + penalty

        assert_allclose(
            fit_log_loss(self.table).weights, minimize(loss, np.zeros(3)).x[:2], atol=1e-3
        )


def test_the_averages_agree_with_their_twin():
    x, ar = np.random.default_rng(0).standard_cauchy(300), np.linspace(0.3, -0.1, 10)

    def average(v, window):
        return lfilter(np.ones(window) / window, 1, v)

    c = x.clip(-4, 4)
    d = c - np.array([c[: t - 63].mean() if t >= 64 else 0 for t in range(300)])
    e = lfilter([1, *-ar], 1, c)
    size = np.log1p(x**2)
    channels = [c, d, np.tanh(x), size - np.log1p((x - 1) ** 2), size, np.log1p(e**2)]
    expected = [average(v, 2**power) for power in range(7) for v in channels]
    g = e.clip(-2, 2)
    products = [g * np.pad(g, (lag, 0))[:300] for lag in range(1, 11)]
    for window in (8, 16, 32):
        rise = np.maximum(0, average(d, window)) ** 2
        expected += [np.linalg.norm(average(products, window), axis=0), rise / (1 + rise)]
    assert_allclose(advance_averages(x, ar, empty_past())[0].T, expected, atol=1e-9)


def test_the_fault_odds_agree_with_a_forward_filter():
    x = np.random.default_rng(0).standard_normal(100)
    e = lfilter([1, -0.4], 1, x)
    moves = np.array([[0.999, 0.001], [0.02, 0.98]])
    heavy, wide = 0.5 + x**2, np.exp(-(e**2) / 2 / 0.81 / 6) / 6**0.5
    # The density of value t on going from the row's state to the column's.
    densities = {
        6: lambda t: np.exp(-((e[t] - 1.5 * np.array([[0, 1], [-0.4, 0.6]])) ** 2) / 2 / 0.81),
        7: lambda t: np.array([1 / heavy[t], 1 / (0.5 + (x[t] - 1.5) ** 2)]),
        10: lambda t: np.array([np.exp(-(e[t] ** 2) / 2 / 0.81), wide[t]]),
    }
    features = advance_odds(x, e, 0.9, 0.6, np.zeros(KINDS))
    for kind, density in densities.items():
        belief = np.array([1.0, 0.0])
        for t in range(100):
            belief = belief @ (moves * density(t))
            assert features[t, kind] == pytest.approx(np.log(belief[1] / belief[0]))
            assert features[t, KINDS + kind] == pytest.approx(belief[1] / belief.sum())


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"members": ["cusum", "max_t"]}, r"members\[1\]: max_t is offline"),
        ({"members": ["cusm"]}, r"members\[0\].method: .*did you mean 'cusum'"),
        ({"members": [{"method": "cusum", "arl": 9}]}, r"members\[0\].arl: "),
        ({"members": ["rich"]}, r"members\[0\]: an ensemble"),
        ({"members": []}, "members: "),
        ({"rule": "majority", "lags": 1}, "lags: "),
        ({"rule": "weighted", "objective": "log_loss"}, "objective: "),
        ({"trained": "absent.json"}, "trained: .*absent.json"),
        ({}, "ensemble must be trained"),
    ],
)
def test_mistakes_are_named(parameters, message):
    with pytest.raises(InputError, match=f"^{message}"):
        cpdbench.detector("ensemble", **parameters)


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        ({"format_version": 2}, "newer cpdbench"),
        ({"weights": [1.0]}, "one for each member"),
        ({"cuts": "high"}, "cuts: should be a list"),
        ({"members": ["cusum"]}, "for 5 members, not 1"),
        ({"members": ["mine.py:chart"] * 5}, "not trusted to run"),
    ],
)
def test_a_damaged_file_is_refused(saved, damage, message):
    _, stored = learn("ensemble", [labelled(1, runs=3)])
    with pytest.raises(InputError, match=f"^trained: .*{message}"):
        cpdbench.detector("ensemble", trained=saved({**stored, **damage}))


def test_training_needs_both_kinds_of_value():
    block, changed = labelled(1)
    with pytest.raises(InputError, match="have 6000 and 0"):
        learn("rich", [(block, np.zeros_like(changed))])


def test_a_member_that_needs_gaps_gets_them_and_the_others_do_not():
    seasonal = {"method": "cusum", "filter": {"method": "seasonal", "period": 10, "learn": 60}}
    members = [{**seasonal, "threshold": 4}, {"method": "ewma", "threshold": 2}]
    x = np.random.default_rng(0).standard_normal(200)
    x[[90, 130]] = np.nan
    votes = [cpdbench.detector(**m, skip_gaps=True).statistic(x) / m["threshold"] for m in members]
    both = cpdbench.detector("ensemble", rule="majority", members=members, skip_gaps=True)
    assert_allclose(both.statistic(x)[60:], np.minimum(*votes)[60:])


def test_the_file_remembers_the_filter_that_it_was_trained_behind(saved):
    whiten = {"method": "whiten", "learn": 60}
    seasonal = {"method": "seasonal", "period": 5, "learn": 50, "then": whiten}
    method, stored = learn({"method": "rich", "filter": seasonal}, [labelled(1, length=400)])
    block, _ = labelled(3, runs=2, length=400)
    alone = cpdbench.detector("rich", trained=saved(stored))
    assert_array_equal(alone.statistic(block), method.statistic(block))
