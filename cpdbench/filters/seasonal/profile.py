"""The mean of each phase, from a sample whose level and amplitude drift.

Arrays have a row a period, and a column a phase.
"""

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.filters.seasonal.smoothing import total

#: Where the data say little, the amplitude is taken to stay within about this of its mean.
_AMPLITUDE_SD = 0.2
_PASSES = 3


@kernel()
def phase_means(sample: Floats, period: int, forget: float) -> tuple[Floats, Floats, Floats, float]:
    """By phase: the mean about the level, the sum of squared errors, and the number of values.

    Also the variance of such a mean, as a share of the noise's. The means, the amplitude's excess
    over 1 and the level are each fitted in turn to what the other two leave.
    """
    rows = -(-len(sample) // period)
    values, present = _table(rows, period), _table(rows, period)
    shares, counts = np.zeros(rows), np.zeros(period)
    for row in range(rows):
        shares[row] = max((1 - forget) ** float(rows - 1 - row), 1e-100)
        for phase in range(min(period, len(sample) - row * period)):
            if not np.isnan(sample[row * period + phase]):
                values[row, phase], present[row, phase] = sample[row * period + phase], 1.0
                counts[phase] += 1

    level, excess, rest = _table(rows, period), _table(rows, period), _table(rows, period)
    for done in range(_PASSES):
        means, _ = _means(values, present, shares, level, excess)
        if done > 0:
            _fit_excess(values, present, len(sample), level, means, excess)
        for row in range(rows):
            for phase in range(period):
                cycle = (1 + excess[row, phase]) * means[phase]
                rest[row, phase] = (values[row, phase] - cycle) * present[row, phase]
        _moving_ratio(rest, present, len(sample), 0.0, level)

    means, uncertainty = _means(values, present, shares, level, excess)
    squares = np.zeros(period)
    for row in range(rows):
        for phase in range(period):
            fitted = level[row, phase] + (1 + excess[row, phase]) * means[phase]
            squares[phase] += (values[row, phase] - fitted) ** 2 * present[row, phase]
    return means, squares, counts, uncertainty


@kernel()
def _means(
    values: Floats, present: Floats, shares: Floats, level: Floats, excess: Floats
) -> tuple[Floats, float]:
    """Weighted least squares, centred on 0; and its variance as a share of the noise's."""
    rows, period = values.shape
    means, information, spread = np.zeros(period), np.zeros(period), np.zeros(period)
    for row in range(rows):
        for phase in range(period):
            amplitude = 1 + excess[row, phase]
            pull = shares[row] * present[row, phase] * amplitude
            means[phase] += pull * (values[row, phase] - level[row, phase])
            information[phase] += pull * amplitude
            spread[phase] += pull * pull
    seen, common, uncertainty = 0, 0.0, 0.0
    for phase in range(period):
        if information[phase] > 0:
            means[phase] /= information[phase]
            seen, common = seen + 1, common + means[phase]
            uncertainty += spread[phase] / information[phase] ** 2
    for phase in range(period):
        means[phase] -= common / seen
    return means, uncertainty / seen


@kernel()
def _fit_excess(
    values: Floats, present: Floats, length: int, level: Floats, means: Floats, excess: Floats
) -> None:
    rows, period = values.shape
    top, bottom, rough = _table(rows, period), _table(rows, period), _table(rows, period)
    squares = np.zeros(period)
    for row in range(rows):
        for phase in range(period):
            cycle = means[phase] * present[row, phase]
            error = (values[row, phase] - level[row, phase]) * present[row, phase] - cycle
            top[row, phase], bottom[row, phase] = error * cycle, cycle * cycle
            squares[phase] += (error - excess[row, phase] * cycle) ** 2
    _moving_ratio(top, bottom, length, total(squares) / length / _AMPLITUDE_SD**2, rough)
    # Uneven weights leave a ripple with the period, which would be mistaken for the profile.
    bottom.fill(1.0)
    _moving_ratio(rough, bottom, length, 0.0, excess)


@kernel()
def _moving_ratio(top: Floats, bottom: Floats, length: int, caution: float, out: Floats) -> None:
    """The ratio of sums over a period centred on each value, continued straight at both ends."""
    period = top.shape[1]
    tops, bottoms, ratios = top.ravel(), bottom.ravel(), out.ravel()
    first, last = period // 2, length - period + period // 2
    above, below = 0.0, caution
    for t in range(period):
        above, below = above + tops[t], below + bottoms[t]
    centred, new_top, new_bottom = ratios[first:], tops[period:], bottoms[period:]
    centred[0] = above / below if below > 0 else 0.0
    for t in range(length - period):
        above, below = above + (new_top[t] - tops[t]), below + (new_bottom[t] - bottoms[t])
        centred[t + 1] = above / below if below > 0 else centred[t]
    for t in range(first):
        ratios[t] = ratios[first] - (first - t) * (ratios[first + period] - ratios[first]) / period
    for t in range(last + 1, length):
        ratios[t] = ratios[last] + (t - last) * (ratios[last] - ratios[last - period]) / period


@kernel()
def _table(rows: int, period: int) -> Floats:
    return np.zeros(rows * period).reshape(rows, period)
