"""The scale of a series' noise, found without knowing where the series changes."""

from math import sqrt

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel

_MAD_TO_SD = 1.4826
#: Differences beyond this many sd are changes or outliers, not noise.
_NOISE_REACH = 4.0
#: This many zero differences in a row are a noise-free stretch, and fewer are ties.
_STRETCH = 7
#: A noise-free series is given this share of its smallest change as its sd.
_NOISE_FREE = 1e-3
#: Standard values are cut off here, so that their squares can be summed.
_LARGEST = 1e100
_PLACES = np.arange(4001) * (sqrt(5) - 1) / 2 % 1
_EPSILON = float(np.finfo(float).eps)


def standardised(series: Floats, unit: float) -> Floats:
    """The series about a middling value of its own, in units of `unit`."""
    return _standardised(series, _middle(_sample(series)), unit)


@kernel()
def _standardised(series: Floats, centre: float, unit: float) -> Floats:
    values = np.empty(len(series))
    for t in range(len(series)):
        values[t] = min(max((series[t] - centre) / unit, -_LARGEST), _LARGEST)
    return values


def noise_sd(series: Floats, order: int) -> float:
    """From differences of order 1, which remove a level, or 2, which remove a line. Never zero.

    Their median size says which of them are noise. The root mean square of those is the estimate:
    it varies less than the median itself, and whole-numbered values do not make it coarse.
    """
    sizes = _difference_sizes(series, order)
    noisy = _outside_stretches(sizes, order)
    if not noisy.any():
        return _NOISE_FREE * _finest(sizes, series)
    typical = _middle(_sample(noisy)) or _middle(noisy[noisy > 0])
    return typical * _rms_within(noisy, typical) / sqrt(2 if order == 1 else 6)


def finest_step(series: Floats) -> float:
    """The smallest difference between unequal neighbours. Never zero."""
    return _finest(_difference_sizes(series, 1), series)


def _finest(sizes: Floats, series: Floats) -> float:
    return float(sizes[sizes > 0].min() if sizes.any() else np.abs(series).max() or 1.0)


def _sample(values: Floats) -> Floats:
    """Of many values, enough for a rough median, at places that share no period with them."""
    return values if len(values) <= len(_PLACES) else values[(_PLACES * len(values)).astype(int)]


def _middle(values: Floats) -> float:
    return float(np.partition(values, len(values) // 2)[len(values) // 2])


def _difference_sizes(series: Floats, order: int) -> Floats:
    """Absolute differences; zero where they are no more than the values' own rounding."""
    return _sizes_above_rounding(series, order, _middle(np.abs(_sample(series))))


@kernel()
def _sizes_above_rounding(series: Floats, order: int, typical: float) -> Floats:
    sizes = np.empty(max(len(series) - order, 0))
    for t in range(len(sizes)):
        step = series[t + 1] - series[t]
        if order == 2:
            step = (series[t + 2] - series[t + 1]) - step
        rounding = 2 * _EPSILON * order**2 * max(abs(series[t]), abs(series[t + order]), typical)
        sizes[t] = min(abs(step), 1e307) if abs(step) > rounding else 0.0
    return sizes


@kernel()
def _outside_stretches(sizes: Floats, order: int) -> Floats:
    """Leave out the noise-free stretches, and a lone change between two of them."""
    kept = np.empty(len(sizes))
    count = settled = zeros = moves = 0  # `moves` are the other sizes since the last stretch
    for size in sizes:
        zeros, moves = (zeros + 1, moves) if size == 0 else (0, moves + 1)
        if zeros < _STRETCH:
            kept[count] = size
            count += 1
        elif zeros == _STRETCH:
            count = settled = count - (_STRETCH - 1) if moves > order else settled
            moves = 0
    return kept[: count if moves > order else settled]


@kernel()
def _rms_within(sizes: Floats, typical: float) -> float:
    """In units of `typical`, over the sizes that are noise."""
    squares, count = 0.0, 0
    for size in sizes:
        if size <= _NOISE_REACH * _MAD_TO_SD * typical:
            squares += (size / typical) ** 2
            count += 1
    return sqrt(squares / count)
