"""Estimates of theta in path(t) = path(t0) + theta @ (g(t) - g(t0)) + sigma(t) B(t - t0).

B is fractional Brownian motion with a known Hurst index, t0 is the first of `times`, and `path`
is (n,) or (runs, n). g is t, ..., t^degree, or the functions in `basis`. `sigma` and each of these
may be a function of the times or its values at them. With `scaled="increments"`, sigma(t)
multiplies the increments of B instead of B itself.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.signal import arguments
from cpdbench.signal.drift.priors import Uniform, inverse, prior_precision
from cpdbench.signal.drift.sampled import OverTime, Scaled, likelihood


class Coefficients(NamedTuple):
    """`estimate` is (d,) or (runs, d); `covariance`, that of its error, is (d, d)."""

    estimate: Floats
    covariance: Floats


class Slope(NamedTuple):
    """The posterior's mean and variance: one of each for a path."""

    estimate: Floats
    variance: Floats


def maximum_likelihood(
    path: Any,
    times: Any,
    *,
    hurst: float,
    degree: int | None = None,
    basis: Sequence[OverTime] | None = None,
    sigma: float | OverTime = 1.0,
    scaled: Scaled = "path",
) -> Coefficients:
    """The unbiased estimate of least variance, with its exact covariance."""
    score, information = likelihood(path, times, hurst, degree, basis, sigma, scaled)
    _refuse_dependence(information, "degree" if basis is None else "basis")
    covariance = inverse(information)
    return Coefficients(score @ covariance, covariance)


def bayes_normal(
    path: Any,
    times: Any,
    *,
    hurst: float,
    mean: Any = 0.0,
    covariance: Any = 1.0,
    degree: int | None = None,
    basis: Sequence[OverTime] | None = None,
    sigma: float | OverTime = 1.0,
    scaled: Scaled = "path",
) -> Coefficients:
    """The posterior's mean and covariance, under a normal prior with this mean and covariance."""
    score, information = likelihood(path, times, hurst, degree, basis, sigma, scaled)
    size, centre = len(information), arguments.finite(mean, "mean")
    if centre.shape not in ((), (size,)):
        raise InputError(f"expected one number or {size}, not the shape {centre.shape}", "mean")
    precision = prior_precision(covariance, size)
    posterior = inverse(information + precision)
    return Coefficients((score + precision @ np.broadcast_to(centre, size)) @ posterior, posterior)


def bayes_uniform(
    path: Any,
    times: Any,
    *,
    hurst: float,
    low: float,
    high: float,
    basis: Sequence[OverTime] | None = None,
    sigma: float | OverTime = 1.0,
    scaled: Scaled = "path",
) -> Slope:
    """The posterior of a single coefficient, by default t's, that is uniform on low to high."""
    prior = Uniform.parse({"low": low, "high": high})
    score, information = likelihood(path, times, hurst, None, basis, sigma, scaled)
    if len(information) > 1:
        raise InputError(f"a uniform prior takes one function, not {len(information)}", "basis")
    _refuse_dependence(information, "basis")
    return Slope(*prior.posterior(score[..., 0], information[0, 0]))


def _refuse_dependence(information: Floats, key: str) -> None:
    sizes = np.sqrt(np.diag(information))
    if not sizes.all():
        raise InputError(
            "a constant cannot be estimated from increments: leave it out, as the path's first "
            "value gives it",
            key,
        )
    if np.linalg.eigvalsh(information / np.outer(sizes, sizes)).min() < 1e-14:
        raise InputError(
            "these times cannot tell the drift's functions apart: there are too few of them, or "
            "one function is (nearly) a combination of the others and a constant",
            key,
        )
