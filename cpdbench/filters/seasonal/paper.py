"""The paper's forecast: the profile, times its amplitude over the latest values."""

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.filters.sample import Sample
from cpdbench.filters.seasonal.smoothing import total
from cpdbench.signal.seasonal import Settings, fit


class PaperModel:
    def __init__(self, sample: Sample, settings: Settings, window: int) -> None:
        _, self._profile, self._sd = fit(sample.values, settings, sample.least_sd)
        self._terms = np.zeros((2, min(window, len(sample.values))))
        self._amplitude = 1.0
        self._seen = 0
        self(sample.values)

    def __call__(self, values: Floats) -> tuple[Floats, Floats]:
        forecast, sd, self._amplitude = _follow(
            values, self._seen, self._profile, self._sd, self._terms, self._amplitude
        )
        self._seen += len(values)
        return forecast, sd


@kernel()
def _follow(
    values: Floats, seen: int, profile: Floats, noise_sd: Floats, terms: Floats, amplitude: float
) -> tuple[Floats, Floats, float]:
    """`terms` is a ring of the numerator's and denominator's terms."""
    forecast, sd = np.empty(len(values)), np.empty(len(values))
    for t in range(len(values)):
        phase, slot = (seen + t) % len(profile), (seen + t) % terms.shape[1]
        forecast[t], sd[t] = amplitude * profile[phase], noise_sd[phase]
        pull = profile[phase] / noise_sd[phase] ** 2
        # A gap stands in as its own forecast, which leaves the amplitude where it was.
        terms[0, slot] = pull * (forecast[t] if np.isnan(values[t]) else values[t])
        terms[1, slot] = pull * profile[phase]
        # Summed afresh, because a running sum would never recover from an enormous value.
        information = total(terms[1])
        if information > 0:
            amplitude = total(terms[0]) / information
    return forecast, sd, amplitude
