import numpy as np
import pytest
from scipy.signal import lfilter

from cpdbench import detector
from cpdbench.detectors.auto.method import Auto
from cpdbench.detectors.auto.model import _lines
from cpdbench.detectors.segmentation.costs import LEVEL_OR_LINE
from cpdbench.detectors.segmentation.pruning import prune_starts
from experiments.auto.simulated import CASES, is_right
from tests.segmentation import slow

AUTO = detector()


@pytest.mark.parametrize("case", [name for name, case in CASES.items() if case.length <= 1000])
def test_is_mostly_right_on_each_kind_of_series(case):
    rng = np.random.default_rng(0)
    found = [AUTO.detect(CASES[case].draw(rng)).change_points for _ in range(12)]
    assert sum(is_right(points, CASES[case].changes) for points in found) >= 7


@pytest.mark.parametrize("length", [30, 100])
def test_is_silent_on_white_noise(length):
    block = np.random.default_rng(length).standard_normal((100, length))
    assert AUTO.statistic(block).any(axis=1).sum() <= 10


def test_a_step_among_a_hundred_thousand_values():
    x = slow.steps(np.random.default_rng(1), [0, 2], [61_234, 38_766])
    assert AUTO.detect(x).change_points == pytest.approx([61_234], abs=10)


def test_the_greedy_search_finds_a_kink_and_a_short_excursion():
    time = np.arange(6000)
    x = slow.steps(np.random.default_rng(2), [0, 5, 0], [1500, 20, 4480])
    x += 0.3 * np.maximum(time - 4000, 0)
    assert AUTO.detect(x).change_points == pytest.approx([1500, 1520, 4000], abs=10)


@pytest.mark.parametrize(
    ("series", "expected"),
    [
        (np.full(100, 0.1), []),
        (np.full(3000, 7.0), []),
        (np.arange(100) * 0.1 - 3, []),
        (np.arange(100) % 2, []),
        (np.arange(200) % 7, []),
        (np.arange(100.0) ** 2, []),
        (np.sin(np.arange(500) / 7), []),
        (np.arange(100) == 40, []),
        ([0, 0, 0, 5, 5, 5], [3]),
        (np.repeat([0, 1], 50), [50]),
        (np.repeat([0.1, 0.3, 700], 40), [40, 80]),
        (np.arange(100) + 30.0 * (np.arange(100) >= 60), [60]),
        (np.repeat([1e-300, 3e-300], 20), [20]),
        (np.repeat([-1e308, 1e308], 20), [20]),
    ],
)
def test_noise_free_series(series, expected):
    assert AUTO.detect(series).change_points == expected


@pytest.mark.parametrize("fill", [1e15, -1e300])
def test_a_run_of_fill_values_hides_no_other_change(fill):
    x = slow.steps(np.random.default_rng(7), [0, 5], [103, 97])
    x[40:50] = fill
    assert AUTO.detect(x).change_points == [40, 50, 103]


def test_says_what_it_assumed():
    rng = np.random.default_rng(3)
    time = np.arange(600)
    x = (
        lfilter([1], [1, -0.6], rng.standard_normal(600))
        + 0.1 * time
        + 4 * np.sin(time * np.pi / 6)
    )
    x[100] += 100
    (note,) = AUTO.detect(x).notes
    for words in ("straight-line", "autocorrelated noise (0.", "cycle of about 12 ", "1 outlier"):
        assert words in note
    assert "wanders" in AUTO.detect(rng.standard_normal(600).cumsum()).notes[0]
    assert "smooth trend" in AUTO.detect(rng.standard_normal(600) + (time / 100) ** 2).notes[0]


def test_the_fit_is_drawn_in_the_series_own_units():
    x = 1e6 + 1e3 * slow.steps(np.random.default_rng(4), [0, 9], 200)
    (panel,) = Auto().panels(x)
    levels = panel.curves["fit"].reshape(2, 200).mean(axis=1)
    assert levels == pytest.approx(x.reshape(2, 200).mean(axis=1), abs=30)


@pytest.mark.parametrize("rho", [0, 0.5, 0.999])
def test_the_closed_form_is_generalised_least_squares(rho):
    x = np.random.default_rng(5).standard_normal(17).cumsum()
    whiten = np.eye(17) - rho * np.eye(17, k=-1)
    whiten[0, 0] = np.sqrt(1 - rho**2)
    design = whiten @ np.vander(np.arange(17.0), 2)
    sloped, flat = (np.linalg.lstsq(part, whiten @ x)[1][0] for part in (design, design[:, 1:]))
    squares, saved = _lines(x, np.array([0]), np.array([17])).whitened_squares(rho)
    assert (squares[0], squares[0] + saved[0]) == pytest.approx((sloped, flat))


def test_the_search_over_levels_and_lines_is_exact(monkeypatch):
    plain = slow.segment_cost
    monkeypatch.setattr(
        slow, "segment_cost", lambda x, _: min(plain(x, "mean"), plain(x, "linear") + 1)
    )
    rng = np.random.default_rng(6)
    for _ in range(3):
        x = rng.standard_normal(50).cumsum() / 2
        found = prune_starts(x, LEVEL_OR_LINE, 3, 0.5, 1.0)
        assert found.tolist() == slow.unpruned_optimum(x, "either", 3, 0.5)
