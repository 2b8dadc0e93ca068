"""How well a partition explains a series: levels or lines in AR(1) noise, judged by a BIC."""

from functools import cached_property
from math import lgamma, log
from typing import NamedTuple

import numpy as np
from scipy import special

from cpdbench.arrays import Flags, Floats, Indices
from cpdbench.compiled import kernel
from cpdbench.detectors.auto.partitions import CHANGE_PRICE

#: The lag-one correlations tried, from white noise to a random walk.
_CORRELATIONS = np.r_[np.arange(0, 0.9, 0.02), 1 - np.geomspace(0.1, 1e-6, 40)]
#: Each segment has its own variance, pulled to the common one by this many imagined values.
_PULL = 10
#: About its own line, a random walk of m values shows a lag-one correlation near 1 - 10 / m.
_HIDDEN_BY_A_LINE = 10
#: Dickey and Fuller's 5% point for n (1 - rho), about 22 with a line, less that 10.
_UNIT_ROOT = 12


class Lines(NamedTuple):
    """Each segment's least-squares line, and all that the likelihood needs of its residuals."""

    size: Floats
    mean: Floats
    slope: Floats
    squares: Floats
    lag_products: Floats
    first: Floats
    last: Floats

    def whitened_squares(self, rho: float | Floats) -> tuple[Floats, Floats]:
        """The innovations' squares about the best line under AR(1), and what its slope saves.

        The residuals sum to zero and have no trend, so only their ends move that line.
        """
        size, _, slope, squares, lag_products, first, last = self
        half, rest = (size - 1) / 2, 1 - rho
        total = squares - 2 * rho * lag_products + rho**2 * (squares - first**2 - last**2)
        total -= (rho * (first + last)) ** 2 * rest / (size * rest + 2 * rho)
        lever = rho * (rest * half + 1)
        weight = rest**2 * size * (size**2 - 1) / 12 + 2 * lever * half
        tilt = lever * (last - first) / weight
        return np.maximum(total - tilt**2 * weight, 0), (slope + tilt) ** 2 * weight


def parameter_price(length: int) -> float:
    """Schwarz's ln(n), kept from falling so low that a short series would change by chance."""
    return log(max(length, 30))


class Model:
    """The best noise for a partition. `floor` is the least variance that it may have.

    `removed` is a curve that was taken out of the values first, at a cost of `spent` parameters.
    """

    def __init__(
        self,
        values: Floats,
        points: Indices,
        floor: float,
        removed: Floats | float = 0.0,
        spent: int = 0,
    ) -> None:
        self.values, self.points, self.floor = values, points, floor
        self.removed, self.spent = removed, spent
        self._price = parameter_price(len(values))
        self._edges = np.r_[0, points, len(values)]
        self._lines = _lines(values, self._edges[:-1], self._edges[1:])
        rho = _CORRELATIONS[:, None]
        squares, saved = self._lines.whitened_squares(rho)
        freedom = max(len(values) - 2 * len(self._lines.size), 1)
        rough = np.maximum(squares.sum(axis=1, keepdims=True) / freedom, floor)
        sloped = saved > self._price * rough
        squares = np.where(sloped, squares, squares + saved)
        variances = np.maximum(squares.sum(axis=1, keepdims=True) / len(values), floor)
        prices = self._segment_prices(self._lines.size, squares, sloped, rho, variances)
        scores = prices.sum(axis=1) + self._shared_prices(sloped.sum(axis=1))
        best = scores.argmin()
        #: Minus twice the log-likelihood, plus the price of the parameters; lower is better.
        self.score = float(scores[best])
        self.rho = float(_CORRELATIONS[best])
        self.variance = float(variances[best, 0])
        self.sloped: Flags = sloped[best]

    @property
    def long_run_variance(self) -> float:
        """The variance of a long sum of the noise, per value. Fitting hides some correlation."""
        if self.wanders or self._reversion <= 0:
            return np.inf
        return self.variance / self._reversion**2

    @property
    def wanders(self) -> bool:
        """Whether the noise cannot be told from a random walk."""
        return self.rho > 0 and self._reversion * len(self.values) < _UNIT_ROOT

    @property
    def _reversion(self) -> float:
        """1 - rho, less the share of it that comes from fitting the segments."""
        hidden = np.where(self.sloped, _HIDDEN_BY_A_LINE, 1 + 2 * self.rho).sum()
        return 1 - self.rho - hidden / len(self.values)

    @cached_property
    def fit(self) -> Floats:
        sizes = np.diff(self._edges)
        time = np.arange(len(self.values)) - np.repeat(self._edges[:-1] + (sizes - 1) / 2, sizes)
        slopes = np.repeat(self._lines.slope * self.sloped, sizes)
        return np.repeat(self._lines.mean, sizes) + slopes * time

    def with_points(self, points: Indices) -> "Model":
        return Model(self.values, points, self.floor, self.removed, self.spent)

    def less(self, curve: Floats, parameters: int) -> "Model":
        removed, spent = self.removed + curve, self.spent + parameters
        return Model(self.values - curve, self.points, self.floor, removed, spent)

    @property
    def fixed_price(self) -> float:
        """The part of the score that is paid for the segments and the curve, not for the noise."""
        return self._price * (self.spent + float((CHANGE_PRICE + self.sloped).sum()))

    def worth(self) -> Floats:
        """How far the score would rise without each point, the noise staying as it is."""
        apart = self._prices_between(self._edges[:-1], self._edges[1:])
        joined = self._prices_between(self._edges[:-2], self._edges[2:])
        return joined - apart[:-1] - apart[1:] + 2 * log(max(len(self.points), 1))

    def _shared_prices(self, slopes: Indices) -> Floats:
        """What no one segment pays for, at each correlation; `slopes` counts the sloped ones."""
        changes = len(self.points)
        # As in the corrected AIC, a parameter costs more where few values are left for the noise.
        fitted = 2 * changes + slopes + self.spent
        crowding = fitted / np.maximum(len(self.values) - 1 - fitted, 1)
        parameters = (_CORRELATIONS > 0) + self.spent + crowding * (fitted + changes)
        orders = lgamma(changes + 1)  # the order of the places tells nothing
        return self._price * parameters + 2 * (_log_choices(changes + 1, slopes) - orders)

    def _prices_between(self, starts: Indices, stops: Indices) -> Floats:
        lines = _lines(self.values, starts, stops)
        squares, saved = lines.whitened_squares(self.rho)
        odds_against = max((~self.sloped).sum() / (self.sloped.sum() + 1), 1)
        return np.minimum(
            self._segment_prices(lines.size, squares, True, self.rho, self.variance)
            + 2 * log(odds_against),
            self._segment_prices(lines.size, squares + saved, False, self.rho, self.variance),
        )

    def _segment_prices(
        self,
        size: Floats,
        squares: Floats,
        sloped: bool | Flags,
        rho: float | Floats,
        variance: float | Floats,
    ) -> Floats:
        own = np.maximum((squares + _PULL * variance) / (size + _PULL), self.floor)
        misfit = size * np.log(own) + _PULL * np.log(own / variance)
        misfit += (squares + _PULL * variance) / own - _PULL
        return misfit - np.log1p(-(rho**2)) + self._price * (CHANGE_PRICE + sloped)


def _log_choices(segments: int, sloped: Indices) -> Floats:
    """What it takes to say which segments slope: a lone slope among many levels is suspect."""
    return -special.betaln(sloped + 1, segments - sloped + 1) - log(segments + 1)


def _lines(values: Floats, starts: Indices, stops: Indices) -> Lines:
    return Lines(*_fit_lines(values, starts, stops).T)


@kernel()
def _fit_lines(values: Floats, starts: Indices, stops: Indices) -> Floats:
    rows = np.empty((len(starts), 7))
    for i in range(len(starts)):
        part = values[starts[i] : stops[i]]
        size, middle = float(len(part)), (len(part) - 1) / 2
        mean = slope = squares = lag_products = last = 0.0
        for t in range(len(part)):
            mean += part[t] - part[0]
            slope += (t - middle) * (part[t] - part[0])
        mean, slope = part[0] + mean / size, 12 * slope / (size * (size * size - 1))
        for t in range(len(part)):
            residual = part[t] - mean - slope * (t - middle)
            squares += residual * residual
            lag_products += residual * last
            last = residual
        first = part[0] - mean + slope * middle
        for field, value in enumerate((size, mean, slope, squares, lag_products, first, last)):
            rows[i, field] = value
    return rows
