"""Smoothing around a cycle."""

from typing import Literal

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel

KernelName = Literal["gaussian", "laplace", "cosine"]


def kernel_height(name: KernelName, u: Floats) -> Floats:
    """Artemov's kernels at `u` bandwidths from their centre."""
    if name == "gaussian":
        return np.exp(-u * u / 4)
    if name == "laplace":
        return np.exp(-np.abs(u))
    # 2 (cos(u/2) - cos u) / (pi u^2) as a product, which has no cancellation near 0.
    return 3 / (4 * np.pi) * np.sinc(3 * u / (4 * np.pi)) * np.sinc(u / (4 * np.pi))


def phase_weights(name: KernelName, bandwidth: float, period: int) -> Floats:
    """The weight of the phase that lies 0, 1, ... steps ahead; they sum to 1.

    `bandwidth` is in radians: 0 smooths nothing, and infinity weighs all phases alike.
    """
    steps = np.arange(period)
    distance = np.minimum(steps, period - steps) * (2 * np.pi / period)
    heights = kernel_height(name, distance / max(bandwidth, 1e-12))
    heights[np.abs(heights) < 1e-9 * heights[0]] = 0
    return heights / heights.sum()


@kernel()
def smooth(by_phase: Floats, weights: Floats) -> Floats:
    period = len(by_phase)
    twice, smoothed = np.zeros(2 * period), np.zeros(period)
    for phase in range(period):
        twice[phase] = twice[period + phase] = by_phase[phase]
    for step in range(period):
        weight = weights[step]
        if weight != 0:
            ahead = twice[step : step + period]
            for phase in range(period):
                smoothed[phase] += weight * ahead[phase]
    return smoothed
