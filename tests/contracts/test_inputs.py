"""The inputs on which change-point tools go wrong, through `cpdbench.detector`."""

import re
from itertools import combinations, pairwise

import numpy as np
import pandas as pd
import pytest

import cpdbench
from cpdbench.detectors import METHODS
from cpdbench.filters import FILTERS
from tests.contracts.cases import CASES, Rule, each_case
from tests.contracts.series import SLOWER_RATE

pytestmark = pytest.mark.filterwarnings("error")

#: Noise misleads any method now and then, so a finding must hold for most of these, not for one.
SEEDS = range(20)
MOST = 16


def finds(case, found, change):
    """An offline method gives just the change, and an online one first alarms soon after it."""
    if case.online:
        return bool(found.alarms) and 0 <= found.alarms[0] - change <= case.soon
    return found.change_points == [change]


def test_every_method_and_filter_has_a_case():
    assert {case.entry["method"] for case in CASES} == set(METHODS)
    filters = {case.entry["filter"]["method"] for case in CASES if "filter" in case.entry}
    assert filters == set(FILTERS)


@each_case()
def test_a_case_describes_its_method(case, method):
    assert method.online == case.online
    assert method.tunable == (Rule.TUNABLE not in case.exempt)


@each_case(Rule.FINDS_THE_CHANGE)
def test_a_plain_change_is_found(case, detector):
    results = [detector.detect(case.series.draw(seed)) for seed in SEEDS]
    assert sum(finds(case, found, case.series.change) for found in results) >= MOST


@each_case()
def test_events_follow_the_conventions(case, detector):
    for seed in range(5):
        x = case.series.draw(seed)
        x = np.concatenate([x, x])
        found = detector.detect(x)
        assert all(type(index) is int for event in found for index in event)
        assert len(found.alarms) == len(found.change_points)
        if case.online:
            assert found.alarms == sorted(found.alarms)
            assert all(0 <= at < len(x) and 0 <= point <= len(x) for at, point in found)
        else:
            assert set(found.alarms) <= {len(x) - 1}
            assert all(a < b for a, b in pairwise([0, *found.change_points, len(x)]))


def assert_same_result(detector, x, other, tolerance):
    assert detector.detect(other) == detector.detect(x)
    expected = detector.statistic(x)
    np.testing.assert_allclose(detector.statistic(other), expected, tolerance, tolerance)


@pytest.mark.parametrize("unit", [1e-9, 1e9])
@each_case(Rule.ANY_UNIT)
def test_the_unit_does_not_matter(case, detector, unit):
    for seed in range(3):
        x = case.series.draw(seed)
        assert_same_result(detector, x, x * unit, 1e-6)


@each_case(Rule.ANY_ORIGIN)
def test_the_origin_does_not_matter(case, detector):
    for seed in range(3):
        x = case.series.draw(seed)
        assert_same_result(detector, x, x + 1e9, 1e-3)  # which leaves 7 digits of the noise


@each_case()
def test_any_container_gives_the_result_of_float64_and_is_left_alone(case, detector):
    x = case.series.draw()
    frozen = x.copy()
    frozen.flags.writeable = False
    labelled = pd.Series(x, index=np.arange(len(x))[::-1] + 7)
    whole, strided = np.ceil(x).astype(np.int32), np.repeat(x, 2)[::2]
    for given in (x, x.tolist(), whole, x.astype(np.float32), frozen, labelled, strided):
        before = np.array(given, dtype=float)
        assert_same_result(detector, before.copy(), given, 0)
        np.testing.assert_array_equal(given, before)


@pytest.mark.parametrize("gap", [np.nan, np.inf, -np.inf, None])
@each_case()
def test_a_gap_is_refused_with_its_row(case, detector, gap):
    x = case.series.draw().tolist()
    x[77] = gap
    for call in (detector.detect, detector.statistic):
        with pytest.raises(cpdbench.InputError, match="index 77 "):
            call(x)


@each_case(Rule.FINDS_THE_CHANGE)
def test_skipped_gaps_keep_the_original_rows(case, skipping):
    series = case.series.postponed(90)  # a filter has to settle again after a long gap
    gaps = [0, 11, *range(case.series.change - 40, case.series.change - 20)]
    hits = 0
    for seed in SEEDS:
        x = series.draw(seed)
        x[gaps], x[11] = np.nan, np.inf
        found = skipping.detect(x)
        assert not set(found.alarms) & set(gaps)
        hits += finds(case, found, series.change)
    assert hits >= MOST
    assert np.isnan(skipping.statistic(x)[gaps]).all()


@pytest.mark.parametrize("size", [1e12, 1e300])
@each_case()
def test_an_enormous_value_leaves_the_statistic_finite(case, detector, size):
    for place in (3, case.series.change - 45, -1):
        x = case.series.draw()
        defined = np.isfinite(detector.statistic(x))
        x[place] = size
        assert np.isfinite(detector.statistic(x)[defined]).all()
        detector.detect(x)


@pytest.mark.parametrize("size", [1e12, 1e300])
@pytest.mark.parametrize("when", ["learning", "watching"])
@each_case(Rule.SEES_PAST_AN_OUTLIER)
def test_values_after_an_enormous_one_are_still_judged(case, detector, when, size):
    series = case.series.postponed(240)  # a method that restarts has to learn again
    hits = 0
    for seed in SEEDS:
        x = series.draw(seed)
        x[3 if when == "learning" else case.series.change] = size
        found = detector.detect(x)
        if case.online:
            hits += any(0 <= alarm - series.change <= case.soon for alarm in found.alarms)
        else:
            hits += series.change in found.change_points
    assert hits >= MOST


def zeros_needed(method):
    """50, or as many as a method takes to start."""
    return max(50, method.min_length + 10)


@pytest.mark.parametrize("level", [0.0, 0.1])
@each_case()
def test_a_constant_has_no_change(case, method, detector, level):
    try:
        assert detector.detect(np.full(2 * zeros_needed(method), level)).change_points == []
    except cpdbench.InputError:
        assert Rule.TAKES_ZEROS in case.exempt


@each_case(Rule.FINDS_A_STEP_FROM_ZEROS)
def test_a_step_without_noise_is_found(case, method, detector):
    half = zeros_needed(method)
    height = 1.0 if Rule.ANY_UNIT not in case.exempt else 5.0
    assert finds(case, detector.detect(np.repeat([0.0, height], half)), half)


@each_case(Rule.FINDS_A_STEP_FROM_ZEROS)
def test_noise_after_zeros_is_found(case, method, detector):
    half = zeros_needed(method)
    noises = (np.random.default_rng(seed).normal(5, 1, half) for seed in SEEDS)
    results = (detector.detect(np.concatenate([np.zeros(half), noise])) for noise in noises)
    assert sum(finds(case, found, half) for found in results) >= MOST


@each_case()
def test_a_short_series_is_taken_or_refused_with_both_numbers(case, method, detector):
    needed = method.min_length
    for length in {0, 1, 5, needed - 1, needed, needed + 1}:
        x = case.series.draw()[:length]
        if length >= needed:
            assert detector.statistic(x).shape == x.shape
            assert all(point <= length for point in detector.detect(x).change_points)
            continue
        for call in (detector.detect, detector.statistic):
            with pytest.raises(cpdbench.InputError) as refusal:
                call(x)
            assert {str(needed), str(length)} <= set(re.findall(r"\d+", str(refusal.value)))


@each_case()
def test_nothing_is_kept_between_series(case, detector):
    a, b = case.series.draw(0), 3 * case.series.draw(1)[:-9]
    events, statistic = detector.detect(a), detector.statistic(a)
    detector.detect(b), detector.statistic(b)
    assert detector.detect(a) == events
    np.testing.assert_array_equal(detector.statistic(a), statistic)


@pytest.mark.parametrize("gaps", [[], [0, 7, 8, 140, 141]], ids=["whole", "gaps"])
@each_case(online=True)
def test_chunks_do_not_matter(case, skipping, gaps):
    x = np.concatenate([case.series.draw(0), case.series.draw(1)])
    x[gaps] = np.nan
    results = []
    for size in (1, 7, len(x)):
        stream = skipping.stream()
        parts = [stream.update([])]
        parts += [stream.update(x[start : start + size]) for start in range(0, len(x), size)]
        results.append([event for part in [*parts, stream.finish()] for event in part])
    assert results == [list(skipping.detect(x))] * 3


@each_case(online=False)
def test_an_offline_method_refuses_to_stream(detector):
    with pytest.raises(cpdbench.InputError, match="scrub"):
        detector.stream()


@pytest.mark.parametrize(("cost", "degree"), [("mean", 0), ("linear", 1)])
@pytest.mark.parametrize("min_size", [2, 3])
def test_the_exact_search_finds_the_best_of_all_partitions(cost, degree, min_size):
    length, penalty = 12, 2.0
    detector = cpdbench.detector("pelt", cost=cost, min_size=min_size, sd=1, threshold=penalty)
    cuts = (cut for count in range(length) for cut in combinations(range(1, length), count))
    allowed = [cut for cut in cuts if np.diff([0, *cut, length]).min() >= min_size]
    for seed in SEEDS:
        x = np.random.default_rng(seed).normal(0, 1.5, length)
        errors = {
            (a, b): np.polyfit(range(a, b), x[a:b], degree, full=True)[1].sum()
            for a in range(length)
            for b in range(a + min_size, length + 1)
        }
        totals = [
            sum(errors[part] + penalty for part in pairwise([0, *cut, length])) for cut in allowed
        ]
        assert detector.detect(x).change_points == list(allowed[np.argmin(totals)])


@each_case()
def test_a_long_series_is_judged_or_a_warning_names_the_linear_option(case, detector):
    """How time and memory grow up to a million values is in experiments/benchmarks/growth.py."""
    x = case.series.quiet(length=1_000_000 if case.linear_option else 100_000)
    if case.linear_option:
        # Raised as an error here, so it must come before the work that it warns of.
        with pytest.raises(cpdbench.CpdbenchWarning, match=case.linear_option):
            detector.statistic(x)
    else:
        assert len(detector.detect(x)) < len(x) / 100


def test_the_exponential_model_refuses_to_learn_from_negative_values():
    x = SLOWER_RATE.quiet()
    x[10] = -1
    with pytest.raises(cpdbench.InputError, match="negative"):
        cpdbench.detector("bocpd", model="exponential").detect(x)


def test_the_exponential_model_alarms_at_later_negative_values_and_warns_once():
    x = SLOWER_RATE.quiet()
    x[[70, 150]] = -1
    with pytest.warns(cpdbench.CpdbenchWarning, match="negative") as caught:
        found = cpdbench.detector("bocpd", model="exponential", threshold=1e-6).detect(x)
    assert found.alarms == [70, 150]
    assert len(caught) == 1
