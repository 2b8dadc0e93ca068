"""Normal and uniform priors, and their posteriors.

The log-likelihood of coefficients c is c @ score - c @ information @ c / 2.
"""

from typing import Any, Self

import numpy as np
from pydantic import model_validator

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.parameters import Number, Parameters
from cpdbench.signal import arguments

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(40)
#: A density is integrated down to this far below its peak, in logarithms.
_DEPTH = 32.0


def prior_precision(covariance: Any, size: int) -> Floats:
    """From a matrix, a variance for each coefficient, or one for them all."""
    matrix = arguments.finite(covariance, "covariance")
    if matrix.shape not in ((), (size,), (size, size)):
        raise InputError(
            f"expected one variance, {size} of them, or a {size} by {size} matrix, "
            f"not the shape {matrix.shape}",
            "covariance",
        )
    matrix = matrix if matrix.ndim == 2 else np.eye(size) * matrix
    if not np.allclose(matrix, matrix.T, atol=0) or np.linalg.eigvalsh(matrix).min() <= 0:
        raise InputError("should be symmetric and positive definite", "covariance")
    return inverse(matrix)


def inverse(matrices: Floats) -> Floats:
    """Of positive definite matrices, whose rows may be of very different sizes."""
    sizes = np.sqrt(np.diagonal(matrices, axis1=-2, axis2=-1))
    scale = sizes[..., None] * sizes[..., None, :]
    return np.linalg.inv(matrices / scale) / scale


class Uniform(Parameters):
    low: Number
    high: Number

    @model_validator(mode="after")
    def _ordered(self) -> Self:
        if self.high <= self.low:
            raise InputError(f"should be above low ({self.low:g}), not {self.high:g}", "high")
        return self

    def posterior(self, score: Floats, information: float) -> tuple[Floats, Floats]:
        """The mean and variance of a truncated normal, for each score.

        By quadrature about its peak: the closed form loses every digit when the peak is far
        outside the interval, or the interval is narrow.
        """
        peak = np.clip(score / information, self.low, self.high)
        slope = score - information * peak
        reach = 2 * _DEPTH / (np.abs(slope) + np.sqrt(slope**2 + 2 * _DEPTH * information))
        left, right = np.maximum(self.low - peak, -reach), np.minimum(self.high - peak, reach)
        offsets = left[..., None] + (right - left)[..., None] * ((_NODES + 1) / 2)
        mass = _WEIGHTS * np.exp(offsets * (slope[..., None] - information / 2 * offsets))
        mean = np.average(offsets, axis=-1, weights=mass)
        return peak + mean, np.average((offsets - mean[..., None]) ** 2, axis=-1, weights=mass)
