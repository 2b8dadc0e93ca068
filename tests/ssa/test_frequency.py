import numpy as np
import pytest
from scipy import optimize, stats

from cpdbench import CpdbenchWarning, InputError, detector
from cpdbench.detectors.events import Detection
from cpdbench.detectors.ssa.frequency import SsaFrequency
from cpdbench.detectors.ssa.pivot import _saddlepoint
from cpdbench.signal.oscillation import fit_sinusoid
from cpdbench.signal.ssa import approximate_index, esprit_frequency
from tests.ssa import twin
from tests.ssa.twin import two_tones

RULES = ["linear", "calibrated"]
NOISE = np.random.default_rng(2).standard_normal(800)


def first_alarms(method, block):
    threshold = np.array([method.default_threshold(block.shape[1])])
    return method.first_events(block, threshold).alarms[0]


@pytest.mark.parametrize(
    ("max_delay", "positions"),
    [
        (15, [312, 312, 312, 312, 317, 309, 310]),
        (30, [319, 319, 320, 319, 321, 314, 314]),
        (45, [328, 328, 328, 328, 328, 335, 318]),
    ],
)
def test_algorithm_5_without_noise(max_delay, positions):
    linear = detector("ssa_frequency", rule="linear", max_delay=max_delay)
    alarms = [linear.detect(two_tones(800, 300, after=1 / p)).alarms[0] for p in range(3, 10)]
    assert [alarm + 1 for alarm in alarms] == positions


def test_algorithm_5_against_its_definition():
    block = np.array([two_tones(800, 300, noise_sd=0.7, seed=seed)[:400] for seed in range(8)])
    expected = []
    for x in block:
        row = twin.row(x, base=133, test=79, window=71)
        floor = np.percentile(row[78:199], 75)
        frequency = esprit_frequency(x[:200], 71)
        threshold = floor + (approximate_index(frequency, frequency + 0.02, 71) - floor) * 5 / 78
        expected.append(max(np.argmax(row >= threshold), 199))
    assert min(expected) == 199 < max(expected)  # a crossing in the history counts at its end
    method = SsaFrequency(rule="linear", max_delay=5, history=200)
    assert list(first_alarms(method, block)) == expected


@pytest.mark.parametrize(("test", "threshold"), [(70, 0.623188), (100, 0.535354), (130, 0.488372)])
def test_algorithm_3_has_the_published_threshold(test, threshold):
    x = two_tones(400, 300, noise_sd=0.5)
    lengths = {"base": 100, "test": test, "window": 60}
    known = {"frequency": 0.1, "noise_sd": 1, "amplitude": 2, "min_shift": 0.1}
    steps = detector("ssa_frequency", rule="linear", **lengths, **known).statistic(x)
    index_at_30_steps = np.polyval(np.polyfit(steps[200:], twin.row(x, **lengths)[200:], 1), 30)
    assert index_at_30_steps == pytest.approx(threshold, abs=5e-7)


@pytest.mark.parametrize(("freedom", "noncentrality"), [(6, 16), (20, 22), (38, 4000)])
def test_the_score_is_that_of_the_noncentral_f_law(freedom, noncentrality):
    for odds in freedom / (2 + noncentrality) * np.array([0.5, 0.995, 1, 1.005, 1.5, 3]):
        exact = stats.norm.isf(stats.ncf.cdf(freedom / 2 / odds, 2, freedom, noncentrality))
        assert _saddlepoint(odds, freedom, noncentrality)[0] == pytest.approx(exact, abs=0.02)


def test_the_fit_is_the_least_squares_one():
    def model(t, frequency, level, amplitude, phase):
        return level + amplitude * np.sin(2 * np.pi * frequency * t + phase)

    t, truth = np.arange(200), (0.013, 5, 2, 1)
    values = model(t, *truth) + NOISE[:200]
    best, _ = optimize.curve_fit(model, t, values, truth)
    assert fit_sinusoid(values)[:3] == pytest.approx(best[:3], rel=1e-5)


@pytest.mark.parametrize(("frequency", "noise_sd"), [(0.03, 0.05), (0.1, 0.7), (0.37, 0.4)])
def test_the_calibrated_rule_holds_its_level(frequency, noise_sd):
    rng, runs = np.random.default_rng(3), 2000
    angles = 2 * np.pi * frequency * np.arange(600) + rng.uniform(0, 2 * np.pi, (runs, 1))
    block = 7 + 3 * (np.sin(angles) + noise_sd * rng.standard_normal(angles.shape))
    method = SsaFrequency(max_delay=20)
    highest = method.critical_values(block)
    for alpha, threshold in (0.05, method.default_threshold(600)), (0.2, None):
        rate = np.mean(highest >= (threshold or method.null_threshold(alpha, 600)))
        assert rate == pytest.approx(alpha, abs=4 * np.sqrt(alpha * (1 - alpha) / runs))


def test_the_calibrated_rule_beats_the_line_at_a_short_delay():
    block = np.array(
        [two_tones(800, 300, after=1 / (3 + i % 7), noise_sd=0.5, seed=i) for i in range(350)]
    )
    linear, calibrated = (first_alarms(SsaFrequency(rule=r, max_delay=15), block) for r in RULES)
    assert np.isin(linear, range(300, 316)).mean() < 0.8
    assert np.isin(calibrated, range(300, 316)).mean() > 0.88
    assert np.isin(calibrated, range(300)).mean() < 0.04


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("confirm", [None, 50])
def test_streamed_whole_and_first_events_agree(rule, confirm):
    series = two_tones(800, 300, noise_sd=0.3)
    series[240] += 20
    series[620:] = two_tones(180, 180, noise_sd=0.3, seed=1)
    parameters = {"rule": rule, "confirm": confirm}
    whole = detector("ssa_frequency", **parameters).detect(series)
    assert len(whole) >= 2
    for pieces in (800, 115):
        stream = detector("ssa_frequency", **parameters).stream()
        fed = sum(map(stream.update, np.array_split(series, pieces)), Detection())
        assert fed + stream.finish() == whole
    method = SsaFrequency(**parameters)
    first = method.first_events(series[None], np.array([method.default_threshold(800)]))
    assert (first.alarms.item(), first.change_points.item()) == next(iter(whole))


@pytest.mark.parametrize(("after", "kept"), [(0.11, False), (0.13, True), (0.07, True)])
def test_the_check_keeps_only_shifts_that_matter(after, kept):
    series = two_tones(800, 300, after=after, noise_sd=0.2)
    crossing = detector("ssa_frequency").detect(series).alarms[0]
    found = detector("ssa_frequency", confirm=50).detect(series)
    assert list(found) == ([(crossing + 50, crossing)] if kept else [])
    assert sum("dropped" in note for note in found.notes) == (not kept)


def test_a_check_that_the_series_cuts_short_is_reported_as_such():
    found = detector("ssa_frequency", confirm=50).detect(two_tones(800, 780))
    assert list(found) == [(799, 781)]
    assert "unconfirmed" in found.notes[-1]


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("series", [np.ones(800), np.arange(800), NOISE])
def test_a_series_without_oscillation_is_refused(rule, series):
    watcher = detector("ssa_frequency", rule=rule)
    with pytest.raises(InputError, match="no oscillation was found in the history of 200"):
        watcher.detect(series)
    with pytest.warns(CpdbenchWarning, match="no oscillation"):
        paths = watcher.statistic([series, two_tones(800, 300)])
    assert np.isnan(paths[0]).all()
    assert np.isfinite(paths[1, 200:]).all()


def test_a_study_hears_of_series_that_cannot_be_watched():
    wave = two_tones(800, 800)
    assert SsaFrequency().misfit(np.array([wave, wave])) is None
    assert "50%" in SsaFrequency().misfit(np.array([wave, NOISE]))
    with pytest.raises(InputError, match="no oscillation"):
        SsaFrequency().misfit(np.array([NOISE, NOISE]))


def test_an_oscillation_that_stops_costs_no_events():
    series = np.r_[two_tones(300, 300), 0.1 * NOISE[:205], two_tones(600, 400)]
    found = detector("ssa_frequency", history=200).detect(series)
    assert found.alarms == pytest.approx([300, 905], abs=5)
    assert any("Nothing was learned from the values 301 to 500" in note for note in found.notes)


@pytest.mark.parametrize("rule", RULES)
def test_a_wild_value_in_the_history_is_set_aside(rule):
    series = two_tones(800, 300, noise_sd=0.2)
    series[195] = 1e12
    found = detector("ssa_frequency", rule=rule).detect(series)
    assert 300 <= found.alarms[0] <= 330
    assert any("Wild values" in note for note in found.notes)
    assert series[195] == 1e12


@pytest.mark.parametrize("known", [{}, {"rule": "linear", "frequency": 0.1, "noise_sd": 0.3}])
def test_for_run_lengths_the_statistic_is_that_of_a_stream(known):
    series, method = two_tones(1200, 300, noise_sd=0.3), SsaFrequency(**known)
    path = method.for_endless_series().statistic(series[None])[0]
    np.testing.assert_array_equal(path, method.scorer()(series))


def test_coloured_noise_gets_a_note():
    series = two_tones(800, 800) + 0.1 * np.convolve(NOISE, np.ones(4), "same")
    assert any("may not hold" in note for note in detector("ssa_frequency").detect(series).notes)


@pytest.mark.parametrize(
    ("parameters", "length", "message"),
    [
        ({}, 50, "at least 96 values, and the series has 50"),
        ({"rule": "linear"}, 200, "at least 312 values"),
        ({"history": 300}, 300, "at least 301 values"),
        ({"history": 100, "window": 60}, 800, "window: .* half the history"),
        ({"frequency": 0.1}, 800, "frequency: is for rule: linear"),
        ({"rule": "linear", "test": 30}, 800, r"max_delay: should be below test \(30\)"),
        ({"rule": "linear", "history": 100, "base": 150}, 800, "base: does not fit"),
        ({"rule": "linear", "min_shift": 0.001}, 800, "raise min_shift"),
    ],
)
def test_mistakes_are_named(parameters, length, message):
    with pytest.raises(InputError, match=message):
        detector("ssa_frequency", **parameters).detect(two_tones(length, length, noise_sd=0.5))
