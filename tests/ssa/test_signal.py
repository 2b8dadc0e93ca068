import numpy as np
import pytest

from cpdbench import InputError
from cpdbench.signal import ssa
from cpdbench.signal.subspace import leading_subspace
from tests.ssa import twin
from tests.ssa.twin import two_tones

NOISY = two_tones(160, 80, noise_sd=0.25)
NOISE = np.random.default_rng(1).standard_normal(160)


def test_components_add_up_to_the_matrix_and_the_series():
    parts = ssa.decompose(NOISY, 30)
    assert np.array_equal(ssa.embed(NOISY, 30), twin.trajectory(NOISY, 30))
    assert np.allclose(parts.group(range(30)), ssa.embed(NOISY, 30))
    assert np.allclose(parts.reconstruct(0) + parts.reconstruct(range(1, 30)), NOISY)


@pytest.mark.parametrize("window", [30, 120])
def test_reconstruction_averages_the_antidiagonals(window):
    parts = ssa.decompose(NOISY, window)
    mirrored = parts.group([0, 3])[::-1]
    means = [mirrored.diagonal(t - window + 1).mean() for t in range(len(NOISY))]
    assert np.allclose(parts.reconstruct([0, 3]), means)


def test_a_level_and_a_sinusoid_separate():
    wave = two_tones(99, 99)
    parts = ssa.decompose(3 + wave, 50)
    assert np.allclose(parts.reconstruct(0), 3)
    assert np.allclose(parts.reconstruct([1, 2]), wave)


@pytest.mark.parametrize("series", [NOISY, two_tones(160, 80), NOISE, NOISY + 1e3])
@pytest.mark.parametrize("lengths", [(40, 40, 20, 2), (45, 30, 30, 1), (30, 50, 12, 3)])
def test_the_four_functions_agree_with_one_svd_per_value(series, lengths):
    for name, path in ssa.detection_functions(series, *lengths).items():
        expected = twin.function(series, name, *lengths)
        unique = ~np.isnan(expected)
        assert np.abs(path - expected)[unique].max(initial=0) < 1e-9
        assert np.isnan(path).sum() == twin.first_position(name, *lengths[:2]) - 1


def test_a_spike_costs_little_in_the_windows_and_nothing_after():
    series = two_tones(260, 260, noise_sd=0.25)
    series[100] = 1e8
    for name, path in ssa.detection_functions(series, 40, 40, 20).items():
        errors = np.abs(path - twin.function(series, name, 40, 40, 20))
        assert np.nanmax(errors) < 1e-6
        assert errors[180:].max() < 1e-9


@pytest.mark.parametrize("scale", [1e-300, 1e-160, 1e160, 1e300])
def test_the_index_ignores_scale(scale):
    expected = ssa.heterogeneity_matrix(NOISY, 40, 30, 20, step=5)
    assert np.allclose(ssa.heterogeneity_matrix(scale * NOISY, 40, 30, 20, step=5), expected)


@pytest.mark.parametrize("step", [1, 7, 25])
def test_the_matrix_holds_the_index_of_every_pair(step):
    x = NOISY[50:110]
    expected = [
        [twin.index(x[i : i + 30], x[j : j + 20], 10) for j in range(0, 41, step)]
        for i in range(0, 31, step)
    ]
    matrix = ssa.heterogeneity_matrix(x, 30, 20, 10, step=step)
    np.testing.assert_allclose(matrix, expected, atol=1e-9)
    assert ssa.heterogeneity_index(x[:30], x[:20], 10) == matrix[0, 0]


def test_long_series_are_seamless():
    series = two_tones(4300, 2000, noise_sd=0.25)
    paths = ssa.detection_functions(series, 20, 20, 10)
    rows = ssa.heterogeneity_matrix(series, 20, 20, 10, step=11)[0]
    assert np.array_equal(paths["row"][19::11], rows)
    for end in (2048, 2049, 2068, 4097, 4300):
        expected = twin.index(series[end - 40 : end - 20], series[end - 20 : end], 10)
        assert paths["diagonal"][end - 1] == pytest.approx(expected, abs=1e-9)


@pytest.mark.parametrize("rival", [0.5, 0.9, 0.999, 1.1])
def test_a_rival_sinusoid_does_not_fool_the_iteration(rival):
    t = np.arange(99)
    stretch = np.sin(2 * np.pi * 0.1 * t) + rival * np.sin(2 * np.pi * 0.3 * t)
    basis = leading_subspace(stretch, 50, 2)
    left = np.linalg.eigh(twin.trajectory(stretch, 50) @ twin.trajectory(stretch, 50).T)[1][:, -2:]
    assert np.abs(basis.T @ basis - left @ left.T).max() < 1e-10


def test_directions_that_the_base_lacks_are_left_out():
    assert ssa.heterogeneity_index(np.ones(40), two_tones(40, 40), 20) == pytest.approx(1)
    assert ssa.heterogeneity_index(NOISY, np.zeros(40), 20) == 0


@pytest.mark.parametrize(
    ("before", "after", "window"), [(0.1, 0.12, 71), (0.1, 0.09, 90), (0.3, 0.1, 23)]
)
def test_the_approximation_is_formula_4_1(before, after, window):
    v = np.array([before - after, before + after])
    sine = np.diff(np.sin(2 * np.pi * window * v) / (4 * np.pi * v))[0]
    cosine = np.diff((np.cos(2 * np.pi * window * v) - 1) / (4 * np.pi * v))[0]
    expected = 1 - 4 / window**2 * (sine**2 + cosine**2)
    assert ssa.approximate_index(before, after, window) == pytest.approx(expected, abs=1e-12)


def test_the_approximation_is_continuous_at_equal_frequencies():
    assert ssa.approximate_index(0.1, 0.1, 60) == pytest.approx(0, abs=1e-12)
    near = ssa.approximate_index(0.1, 0.1 + 1e-9, 71)
    assert ssa.approximate_index(0.1, 0.1, 71) == pytest.approx(near, abs=1e-6)


def test_the_limiting_index_is_that_of_whole_cycles():
    base, test = two_tones(100, 100), two_tones(146, 0, after=0.11)
    assert ssa.limiting_index(0.1, 0.11, 47) == pytest.approx(twin.index(base, test, 47))


@pytest.mark.parametrize("period", [2.1, 3, 10, 100])
def test_esprit_finds_the_frequency(period):
    clean = two_tones(200, 200, before=1 / period)
    noisy = two_tones(200, 200, before=1 / period, noise_sd=0.8)
    assert ssa.esprit_frequency(clean) == pytest.approx(1 / period, abs=1e-12)
    assert ssa.esprit_frequency(noisy, 71) == pytest.approx(1 / period, abs=0.002)


@pytest.mark.parametrize(
    "series", [np.zeros(99), np.ones(99), np.arange(99), 1.05 ** np.arange(99), NOISE]
)
def test_esprit_says_when_nothing_oscillates(series):
    with pytest.raises(InputError, match="no oscillation"):
        ssa.esprit_frequency(series)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ssa.embed(NOISY, 160), "window: .* from 2 to 159, not 160"),
        (lambda: ssa.embed(NOISY, 2.5), "window: should be a whole number"),
        (lambda: ssa.embed([1, 2, np.nan, 4], 2), "index 2 is missing"),
        (lambda: ssa.decompose(NOISY, 5).reconstruct([5]), "components: .* from 0 to 4"),
        (lambda: ssa.heterogeneity_index(NOISY, NOISY[:10], 20), r"at most test \(10\)"),
        (lambda: ssa.heterogeneity_index(np.zeros(40), NOISY, 20), "all zeros"),
        (lambda: ssa.heterogeneity_matrix(NOISY, 200, 50, 20), "base: 200 .* 160 values"),
        (lambda: ssa.detection_functions(NOISY, 40, 40, 40), r"below base \(40\)"),
        (lambda: ssa.detection_functions(NOISY, 40, 40, 36, 5), "rank: 5 is too large"),
        (lambda: ssa.approximate_index(0.1, 10, 50), "after: .* between 0 and 0.5"),
    ],
)
def test_mistakes_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()
