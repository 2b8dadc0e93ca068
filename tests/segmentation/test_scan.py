import numpy as np
import pytest

from cpdbench import detector
from cpdbench.detectors.mean_shift.null_law import critical_value
from cpdbench.detectors.mean_shift.scan import SegmentScan
from cpdbench.detectors.mean_shift.splits import best_split
from cpdbench.detectors.mean_shift.stretches import significant_split
from cpdbench.detectors.mean_shift.windows import find_candidates
from cpdbench.errors import InputError
from tests.segmentation import slow


def test_the_papers_form_equals_its_twin():
    x = np.random.default_rng(0).standard_normal(1200)
    expected = slow.papers_scan(x, 20, critical_value(0.3, 20))
    assert len(expected) > 15
    assert (
        detector("segment_scan", segment=20, segment_alpha=0.3).detect(x).change_points == expected
    )


def test_the_schwarz_check_is_the_likelihood_ratio():
    block = np.random.default_rng(1).standard_normal((400, 50))
    plain = detector("segment_scan", segment=50, segment_alpha=0.3)
    checked = detector("segment_scan", segment=50, segment_alpha=0.3, schwarz=2)
    verdicts = set()
    for x in block:
        for k in plain.detect(x).change_points:
            squares = slow.segment_cost(x[:k], "mean") + slow.segment_cost(x[k:], "mean")
            passes = 50 * np.log(50 * x.var() / squares) > 2 * np.log(50)
            assert checked.detect(x).change_points == ([k] if passes else [])
            verdicts.add(passes)
    assert verdicts == {True, False}


@pytest.mark.parametrize("form", [{}, {"segment_alpha": 1e-6}])
@pytest.mark.parametrize("segment", [100, 75])
def test_a_clear_shift_is_found_once_wherever_it_is(segment, form):
    d = detector("segment_scan", segment=segment, **(form or {"alpha": 1e-5}))
    noise = np.random.default_rng(2).standard_normal(437)
    for at in range(2, 436):
        assert d.detect(noise + 20 * (np.arange(437) >= at)).change_points == [at]


def test_skipping_blocks_loses_no_split():
    rng = np.random.default_rng(3)
    x = slow.steps(rng, rng.normal(0, 0.05, 6), 7000) + 1e9
    _, summaries = find_candidates(x, 200, 6.0, 1)
    found = set()
    for _ in range(150):
        start, stop = sorted(rng.integers(0, len(x) + 1, 2))
        threshold = rng.uniform(1, 4)
        _, split = best_split(x[start:stop], threshold)
        expected = start + split if split else 0
        assert significant_split(x, summaries, start, stop, threshold) == expected
        found.add(bool(split))
    assert found == {True, False}


@pytest.mark.parametrize(
    ("length", "runs"), [(150, 10_000), (300, 10_000), (1000, 5000), (20_000, 600)]
)
def test_alpha_holds_for_the_whole_series(length, runs):
    method = SegmentScan()
    block = np.random.default_rng(4).standard_normal((runs, length))
    threshold = detector("segment_scan", alpha=0.05).threshold_for(length)
    alarmed = method.critical_values(block) >= threshold
    assert slow.plausible(alarmed.sum(), runs, 0.05)
    assert [len(method.change_points(x, threshold)) > 0 for x in block[:300]] == list(alarmed[:300])
    assert np.nanmax(method.statistic(block[:9]), axis=1) == pytest.approx(
        method.critical_values(block[:9])
    )


def test_small_shifts_far_apart_and_a_short_excursion_are_all_found():
    sizes = [30_000, 25_000, 60, 20_000, 30_000]
    x = slow.steps(np.random.default_rng(5), [0, 0.2, 4, 0.2, -0.1], sizes)
    found = detector("segment_scan").detect(x).change_points
    assert found == pytest.approx(np.cumsum(sizes)[:-1], abs=500)
    assert found[1:3] == pytest.approx([55_000, 55_060], abs=2)


def test_threads_change_nothing():
    rng = np.random.default_rng(6)
    x = slow.steps(rng, np.arange(1000) % 2 * 5, 1201)
    alone, shared = (SegmentScan(threads=threads) for threads in (1, 3))
    assert alone.identity() == shared.identity()
    found = alone.change_points(x, 6.5)
    assert np.array_equal(found, shared.change_points(x, 6.5))
    assert found == pytest.approx(1201 * np.arange(1, 1000), abs=3)


@pytest.mark.parametrize("gap", [np.nan, np.inf])
@pytest.mark.parametrize("row", [0, 1024, 2999])
def test_a_gap_is_named(gap, row):
    x = np.zeros(3000)
    x[row] = gap
    with pytest.raises(InputError, match=f"index {row} "):
        SegmentScan().change_points(x, 5.0)


def test_values_after_an_enormous_one_are_still_judged():
    x = slow.steps(np.random.default_rng(7), [0, 5], 6000)
    x[1234] = 1e300
    assert 6000 in detector("segment_scan").detect(x).change_points


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"schwarz": 1}, "give segment_alpha"),
        ({"segment_alpha": 0.1, "alpha": 0.1}, "takes no alpha"),
    ],
)
def test_refusals(parameters, message):
    with pytest.raises(InputError, match=message):
        detector("segment_scan", **parameters)
