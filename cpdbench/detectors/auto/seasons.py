"""Finding and removing regular cycles, one spectral line at a time."""

from math import log, pi
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from cpdbench.arrays import Floats
from cpdbench.detectors.segmentation.costs import MEAN
from cpdbench.detectors.segmentation.fpop import prune_functions
from cpdbench.detectors.segmentation.splits import partition_cost

_FEWEST_CYCLES = 4
_MOST_LINES = 12
#: A line is judged against up to this many Fourier frequencies on each side.
_NEIGHBOURS = 15
_FALSE_LINE = 0.001
_NEGLIGIBLE = 1e-4
#: A pattern of flat steps that repeats faster than this is a season, not a run of changes.
_LONGEST_STEP_SEASON = 24


class Season(NamedTuple):
    values: Floats
    #: Three to a spectral line: its frequency, amplitude and phase.
    parameters: int
    #: That of its strongest line.
    period: float


def find_season(values: Floats) -> Season | None:
    """Lines are sought in the differences, where trends and steps have a nearly flat spectrum."""
    if len(values) < 2 * _NEIGHBOURS:
        return None
    season = np.zeros(len(values))
    variances: dict[float, float] = {}
    while len(variances) < _MOST_LINES:
        frequency = _strongest_line(_quasi_differences(values - season, 1.0))
        if frequency is None or any(abs(frequency - old) * len(values) < 0.5 for old in variances):
            break
        wave = _fit_wave(values - season, frequency)
        if wave.var() <= _NEGLIGIBLE * season.var():
            break
        season += wave
        variances[frequency] = float(wave.var())
    if not variances:
        return None
    main = max(variances, key=variances.__getitem__)
    return None if _repeats_steps(values, main) else Season(season, 3 * len(variances), 1 / main)


def _quasi_differences(values: Floats, rho: float) -> Floats:
    """Centred, and with the jumps cut down to the size of the rest."""
    steps = values[1:] - rho * values[:-1]
    steps -= np.median(steps)
    reach = 2 * np.quantile(np.abs(steps), 0.95)
    steps = np.clip(steps, -reach, reach)
    return steps - steps.mean()


def _strongest_line(steps: Floats) -> float | None:
    n = len(steps)
    power = np.abs(np.fft.rfft(steps, 2 * n)) ** 2  # also halfway between Fourier frequencies
    around = ndimage.median_filter(power, min(4 * _NEIGHBOURS + 1, n), mode="mirror")
    if not around.all():
        return None
    lowest = 2 * _FEWEST_CYCLES - 1
    peak = lowest + int((power / around)[lowest:].argmax())
    frequency = _refined(steps, peak / (2 * n))

    waves = _waves(n, frequency)
    wave = waves @ np.linalg.lstsq(waves, steps)[0]
    rest = np.abs(np.fft.rfft(steps - wave)) ** 2
    centre = peak // 2
    reach = min(_NEIGHBOURS, centre - 1)  # as far down as up, or a falling spectrum would pass
    background = np.median(rest[centre - reach : centre + reach + 1]) / log(2)
    needed = reach * ((n / _FALSE_LINE) ** (1 / reach) - 1)  # F's quantile; a median wastes half
    return frequency if n / 2 * (wave @ wave) > needed * background else None


def _refined(values: Floats, frequency: float) -> float:
    """By Gauss-Newton steps, each of at most a quarter of the Fourier spacing."""
    n = len(values)
    time = np.linspace(-0.5, 0.5, n)[:, None]
    for _ in range(4 if frequency < 0.5 else 0):
        waves = _waves(n, frequency)
        a, b, a_drift, b_drift = np.linalg.lstsq(np.hstack([waves, time * waves]), values)[0]
        turn = (b * a_drift - a * b_drift) / (a * a + b * b)
        frequency = min(frequency + float(np.clip(turn / (2 * pi), -0.25, 0.25)) / n, 0.5)
    return frequency


def _waves(length: int, frequency: float) -> Floats:
    angles = 2 * pi * frequency * np.arange(length)
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _fit_wave(values: Floats, frequency: float) -> Floats:
    """A wave whose amplitude and phase drift steadily, fitted as under AR(1) noise."""
    n = len(values)
    time = np.linspace(-0.5, 0.5, n)[:, None]
    waves = _waves(n, frequency)
    waves = np.hstack([waves, time * waves])
    rho = 1.0
    for _ in range(2):
        design = np.hstack([waves[1:] - rho * waves[:-1], time[1:], np.ones((n - 1, 1))])
        wave = waves @ np.linalg.lstsq(design, _quasi_differences(values, rho), 1e-8)[0][:4]
        rest = values - wave - np.mean(values - wave)
        rho = max(float(rest[1:] @ rest[:-1] / (rest @ rest or 1.0)), 0.0)
    return wave


def _repeats_steps(values: Floats, frequency: float) -> bool:
    """Whether a long cycle is better drawn by flat steps than by three harmonics."""
    if 1 / frequency <= _LONGEST_STEP_SEASON:
        return False
    n = len(values)
    design = np.hstack([np.ones((n, 1)), *(_waves(n, k * frequency) for k in (1, 2, 3))])
    rest = values - design @ np.linalg.lstsq(design, values)[0]
    sd = rest.std() + 0.1 * values.std()  # never so small that a clean wave needs countless steps
    folded = values[np.argsort(np.arange(n) * frequency % 1)] / sd
    points = prune_functions(folded, 1, 3 * log(n))
    stepped = partition_cost(folded, MEAN, points) + 3 * log(n) * len(points)
    return stepped < rest @ rest / sd**2 + 6 * log(n)
