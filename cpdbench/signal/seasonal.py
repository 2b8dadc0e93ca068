"""Artemov's quasi-periodic model: a slowly varying amplitude times a profile, plus noise."""

from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import Field

from cpdbench.arrays import Floats
from cpdbench.errors import InputError
from cpdbench.parameters import Count, NonNegative, Parameters
from cpdbench.signal import arguments
from cpdbench.signal.phases import KernelName, phase_weights, smooth

__all__ = ["quasi_periodic"]

Period = Annotated[Count, Field(ge=2, le=10**6)]
Forgetting = Annotated[NonNegative, Field(lt=1)]

_PASSES = 5
_LEAST_AMPLITUDE = 0.02


class QuasiPeriodic(NamedTuple):
    """`amplitude` has an entry a value, and mean 1; `profile` and `noise_sd` have one a phase."""

    amplitude: Floats
    profile: Floats
    noise_sd: Floats

    @property
    def trend(self) -> Floats:
        return self.amplitude * np.resize(self.profile, len(self.amplitude))


class Settings(Parameters):
    period: Period
    kernel: KernelName
    bandwidth: NonNegative | None
    forget: Forgetting
    window: Count | None


def quasi_periodic(
    x: Any,
    period: int,
    *,
    kernel: KernelName = "gaussian",
    bandwidth: float | None = None,
    forget: float = 0.1,
    window: int | None = None,
) -> QuasiPeriodic:
    """Fit the model to a whole series. The parameters are those of the `seasonal` filter."""
    settings = Settings.parse(
        {"period": period, "kernel": kernel, "bandwidth": bandwidth}
        | {"forget": forget, "window": window}
    )
    values = arguments.series(x, "x", 2 * settings.period)
    return fit(values, settings, 1e-13 * np.abs(values).max())


def default_window(period: int) -> int:
    """A quarter of a period, but long enough not to swallow a change before it is seen."""
    return max(period // 4, 48)


def fit(values: Floats, settings: Settings, least_sd: float) -> QuasiPeriodic:
    """`values` may have gaps."""
    period, present = settings.period, ~np.isnan(values)
    known = np.where(present, values, 0)
    phases = np.arange(len(values)) % period
    bandwidth = 0.04 if settings.bandwidth is None else settings.bandwidth
    profile_weights = phase_weights(settings.kernel, bandwidth, period)
    # Always Gaussian: the cosine kernel's negative weights could give a negative variance.
    noise_bandwidth = max(bandwidth, 0.1, 2 * 2 * np.pi / period)  # at least two steps
    noise_weights = phase_weights("gaussian", noise_bandwidth, period)
    recency = (1 - settings.forget) ** (np.arange(len(values))[::-1] / period)
    window = min(settings.window or default_window(period), len(values))
    if not (seen := np.bincount(phases, present, period)).all():
        raise InputError(f"the paper's seasonal model has no value at phase {seen.argmin()}")

    def by_phase(terms: Floats, shares: Floats, weights: Floats) -> Floats:
        top = np.bincount(phases, terms * shares, period).astype(float)
        bottom = np.bincount(phases, shares, period).astype(float)
        return smooth(top, weights) / smooth(bottom, weights)

    amplitude = np.ones(len(values))
    for _ in range(_PASSES):
        profile = by_phase(known / amplitude, recency * present, profile_weights)
        errors = known - amplitude * profile[phases]
        variance = by_phase(errors**2, present * 1.0, noise_weights)
        variance = np.maximum(variance, max(least_sd**2, 1e-4 * variance.mean(), 1e-300))
        pull = (profile / variance)[phases] * present
        amplitude = _amplitudes(pull * known, pull * profile[phases], window)
        profile, amplitude = profile * amplitude.mean(), amplitude / amplitude.mean()
    return QuasiPeriodic(amplitude, profile, np.sqrt(variance))


def _amplitudes(products: Floats, information: Floats, window: int) -> Floats:
    """Least squares over each trailing window. One without information keeps the last value."""
    top, bottom = (np.convolve(part, np.ones(window), "valid") for part in (products, information))
    informed = np.flatnonzero(bottom > 1e-12 * bottom.max())
    amplitudes = top[informed] / bottom[informed]
    if not len(informed) or amplitudes.min() <= _LEAST_AMPLITUDE * amplitudes.mean():
        raise InputError(
            "the paper's seasonal model divides by the amplitude, which comes near zero here: the "
            "profile is close to zero for a whole window. Raise `window`, or use `model: adaptive`"
        )
    latest = np.searchsorted(informed + window - 1, np.arange(len(products)), "right") - 1
    return amplitudes[np.maximum(latest, 0)]
