"""Explanations with no change at all that a single line in AR(1) noise would not offer."""

from math import log

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.auto.model import Model, parameter_price

_DEGREES = (2, 3, 4, 5)
_SMOOTHINGS = np.arange(0.1, 0.95, 0.1)


def smooth_curve(straight: Model) -> Model:
    """The best polynomial trend, in AR(1) noise. `straight` is the model with no change."""
    values = straight.values
    basis = np.polynomial.legendre.legvander(np.linspace(-1, 1, len(values)), max(_DEGREES))
    orthonormal = np.linalg.qr(basis)[0]
    weights = values @ orthonormal
    curves = (
        straight.less(orthonormal[:, : degree + 1] @ weights[: degree + 1], parameters=degree)
        for degree in _DEGREES
    )
    return min(curves, key=lambda curve: curve.score)


def drifting_level_score(straight: Model) -> float:
    """The score of ARMA(1, 1) noise: a level that drifts at random, seen through white noise."""
    residuals = straight.values - straight.fit
    n = len(residuals)
    squares = min(_innovation_squares(residuals, smoothing) for smoothing in _SMOOTHINGS)
    variance = max(squares / n, straight.floor)
    misfit = n * log(variance) + squares / variance
    return misfit + straight.fixed_price + 3 * parameter_price(n)


@kernel()
def _innovation_squares(residuals: Floats, smoothing: float) -> float:
    """Undo the moving average, then fit the autoregression by least squares."""
    undone = squares = products = 0.0
    for t in range(len(residuals)):
        # It starts as if the series had long stood at its first value.
        earlier = undone if t else residuals[0] / (1 - smoothing)
        undone = residuals[t] + smoothing * earlier
        squares += undone * undone
        products += undone * earlier
    lagged = squares - undone * undone + (residuals[0] / (1 - smoothing)) ** 2
    return squares - products * products / lagged if lagged > 0 else 0.0
