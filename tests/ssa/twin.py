"""The definitions, one full SVD per value."""

import numpy as np
from scipy.linalg import hankel, svd


def trajectory(x, window):
    return hankel(x[:window], x[window - 1 :])


def index(base, test, window, rank=2):
    """NaN where the subspace is not unique."""
    left, singular, _ = svd(trajectory(base, window), lapack_driver="gesvd")
    if singular[rank - 1] - singular[rank] < 1e-9 * singular[0]:
        return np.nan
    lagged = trajectory(test, window)
    return 1 - np.sum((left[:, :rank].T @ lagged) ** 2) / np.sum(lagged**2)


def first_position(name, base, test):
    return {"diagonal": base + test, "symmetric": base}.get(name, max(base, test))


def function(x, name, base, test, window, rank=2):
    path = np.full(len(x), np.nan)
    for n in range(first_position(name, base, test), len(x) + 1):
        pair = {
            "row": (x[:base], x[n - test : n]),
            "column": (x[n - base : n], x[:test]),
            "diagonal": (x[n - test - base : n - test], x[n - test : n]),
            "symmetric": (x[n - base : n], x[n - base : n]),
        }[name]
        path[n - 1] = index(*pair, window, rank)
    return path


def row(x, base, test, window):
    """As the thesis has it: from the first test stretch on, even if the base reaches further."""
    basis = svd(trajectory(x[:base], window), lapack_driver="gesvd")[0][:, :2]
    lagged = [trajectory(x[n - test : n], window) for n in range(test, len(x) + 1)]
    indices = [1 - np.sum((basis.T @ vectors) ** 2) / np.sum(vectors**2) for vectors in lagged]
    return np.r_[np.full(test - 1, np.nan), indices]


def two_tones(length, change_at, before=0.1, after=0.2, noise_sd=0.0, seed=0):
    t = np.arange(length)
    signal = np.sin(2 * np.pi * np.where(t < change_at, before, after) * t)
    return signal + noise_sd * np.random.default_rng(seed).standard_normal(length)
