"""Slow, obvious versions of the charts: one side, on standardised values."""

from math import exp, fsum, log, sqrt

import numpy as np


def last(x, t, count):
    return fsum(x[max(0, t + 1 - count) : t + 1])


def cusum(x, k=0.5):
    return [max(0, *(last(x, t, n) - k * n for n in range(1, t + 2))) for t in range(len(x))]


def ewma(x, weight=0.1):
    sd = sqrt(weight / (2 - weight))
    return [
        fsum(weight * (1 - weight) ** (t - j) * x[j] for j in range(t + 1)) / sd
        for t in range(len(x))
    ]


def shewhart(x, window=20):
    return [last(x, t, window) / sqrt(window) for t in range(len(x))]


def window_difference(x, window=24):
    return [
        (last(x, t, window) - last(x, t - window, window)) / sqrt(2 * window)
        if t >= 2 * window - 1
        else 0
        for t in range(len(x))
    ]


def glr(x, window=24):
    return [
        max(max(0, last(x, t, n)) ** 2 / (2 * n) for n in range(1, min(window, t + 1) + 1))
        for t in range(len(x))
    ]


def shiryaev_roberts(x, shift=1):
    r = 0
    return [log(r := (1 + r) * exp(shift * value - shift**2 / 2)) for value in x]


def posterior(x, shift=1, p=0.05):
    odds = 0
    return [log(odds := (odds + p) * exp(shift * value - shift**2 / 2) / (1 - p)) for value in x]


def kalman(x, q=0.01):
    """Innovations by whitening the differences, whose covariance the model gives."""
    n = len(x) - 1
    covariance = (2 + q) * np.eye(n) - np.eye(n, k=1) - np.eye(n, k=-1)
    return [0, *np.linalg.solve(np.linalg.cholesky(covariance), np.diff(x))]
