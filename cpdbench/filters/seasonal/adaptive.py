"""The default seasonal model: a drifting level, plus a drifting amplitude times a profile."""

from functools import lru_cache

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.errors import warn
from cpdbench.filters.sample import Sample
from cpdbench.filters.seasonal.kalman import OUTLIER, follow, initial_state
from cpdbench.filters.seasonal.profile import phase_means
from cpdbench.filters.seasonal.smoothing import best_profile, noise_by_phase, total
from cpdbench.signal.phases import KernelName, phase_weights


class AdaptiveModel:
    def __init__(
        self,
        sample: Sample,
        period: int,
        kernel_name: KernelName,
        bandwidth: float | None,
        forget: float,
        window: int,
    ) -> None:
        candidates = _candidates(period, kernel_name, bandwidth)
        self._model, unseen = _learn(sample.values, sample.least_sd, forget, window, *candidates)
        if unseen:
            warn(
                f"the seasonal filter's learning sample has only gaps at {unseen} of the {period} "
                "phases, so later values at those phases are not judged"
            )

    def __call__(self, values: Floats) -> tuple[Floats, Floats]:
        return follow(values, *self._model)


@lru_cache(maxsize=32)
def _candidates(period: int, name: KernelName, bandwidth: float | None) -> tuple[Floats, Floats]:
    """The weights to choose among for the profile, and for the noise."""
    halving = 0.5 ** np.arange(20)
    finest = 0.25 * 2 * np.pi / period  # narrower kernels hardly reach the next phase
    for_profile = [*(h for h in 0.16 * halving if h > finest), 0.0]
    for_noise = [np.inf, *(h for h in 0.64 * halving if h > finest), 0.0]
    if bandwidth is not None:
        for_profile = [bandwidth]
    return (
        np.array([phase_weights(name, h, period) for h in for_profile]),
        np.array([phase_weights("gaussian", h, period) for h in for_noise]),
    )


@kernel()
def _learn(
    sample: Floats,
    least_sd: float,
    forget: float,
    window: int,
    for_profile: Floats,
    for_noise: Floats,
) -> tuple[tuple[Floats, Floats, Floats, float], int]:
    """The arguments of `follow` at the sample's end, and the number of phases without a value."""
    period, least = for_profile.shape[1], least_sd * least_sd
    means, squares, counts, uncertainty = phase_means(sample, period, forget)
    seen, freedom = np.zeros(period), np.zeros(period)
    for phase in range(period):
        seen[phase] = counts[phase] > 0
        freedom[phase] = counts[phase] - seen[phase]
    noise = noise_by_phase(squares, freedom, for_noise, least)
    shape, weights = best_profile(means, noise, uncertainty, seen, for_profile)
    amplitude = _normalise(shape, seen, least_sd)

    variance = total(noise) / period
    # At this wander the level moves by 2 / window of each error, like a mean of that many values.
    wander = 4 * variance / float(window) ** 4.0
    first = 0
    while np.isnan(sample[first]):
        first += 1
    state = initial_state(sample[first] - amplitude * shape[first % period], amplitude, variance)
    forecast, sd = follow(sample, state, shape, noise, wander)

    # The profile has seen these values and will not have seen later ones, whose errors are larger.
    profile_error = uncertainty * total(weights * weights)
    own_share = weights[0] * total(seen) / total(counts)
    optimism = (1 + profile_error) / max(1 - 2 * own_share + profile_error, 0.1)
    squares, counts = _forecast_errors(sample, forecast, sd, noise, optimism)
    noise = noise_by_phase(squares, counts, for_noise, least)
    return (state, shape, noise, wander), period - int(total(seen))


@kernel()
def _normalise(profile: Floats, seen: Floats, least: float) -> float:
    """Divide by the root mean square, and return it. A phase that was never seen becomes NaN."""
    size = max(np.sqrt(total(profile * profile) / total(seen)), least)
    for phase in range(len(profile)):
        profile[phase] = profile[phase] / size if seen[phase] else np.nan
    return size


@kernel()
def _forecast_errors(
    sample: Floats, forecast: Floats, sd: Floats, noise: Floats, optimism: float
) -> tuple[Floats, Floats]:
    """Sums of squares and counts by phase. A forecast counts less the less the state was known."""
    squares, counts = np.zeros(len(noise)), np.zeros(len(noise))
    for start in range(0, len(sample), len(noise)):
        for phase in range(min(len(noise), len(sample) - start)):
            t = start + phase
            precision = 1 / sd[t] ** 2
            surprise = (sample[t] - forecast[t]) ** 2 * precision
            if not np.isnan(surprise):
                share = noise[phase] * precision
                squares[phase] += optimism * share * noise[phase] * min(surprise, 4 * OUTLIER**2)
                counts[phase] += share
    return squares, counts
