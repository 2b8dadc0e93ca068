"""The leading left singular vectors of trajectory matrices.

An oscillation stands far above the noise, so a few steps of subspace iteration find it. They
start cold, and their result counts only where an error bound proves it; LAPACK does the rest.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from cpdbench.arrays import Flags, Floats, Indices
from cpdbench.compiled import VECTOR_MATH, kernel

_LARGEST_ANGLE = 1e-12
_MOST_STEPS = 40
_STEPS_TO_FIND_A_GAP = 6
#: Below this ratio of eigenvalues, squaring the trajectory matrix costs too many digits.
_WELL_CONDITIONED = 1e-4
#: Below this ratio of singular values, a direction is rounding error.
_NEGLIGIBLE = 1e-12


def leading_subspace(stretch: Floats, window: int, rank: int) -> Floats:
    """Orthonormal rows, (rank, window). Rows beyond the stretch's own rank are zero."""
    return leading_subspaces(stretch, np.zeros(1, np.int64), len(stretch), window, rank)[0]


def leading_subspaces(
    series: Floats, starts: Indices, length: int, window: int, rank: int
) -> Floats:
    """The subspace of the `length` values from each start: (starts, rank, window)."""
    bases = np.empty((len(starts), rank, window))
    proven = _iterate_each(series, starts, length, bases)
    for which in np.flatnonzero(~proven):
        stretch = series[starts[which] : starts[which] + length]
        bases[which] = _by_lapack(normalised(stretch), window, rank)
    return bases


def full_svd(matrix: Floats) -> tuple[Floats, Floats, Floats]:
    """By QR iteration, as divide and conquer can fail to converge on a noise-free series."""
    from scipy.linalg import svd

    return svd(matrix, full_matrices=False, check_finite=False, lapack_driver="gesvd")


@kernel()
def normalised(stretch: Floats) -> Floats:
    """Scaled so that squares neither overflow nor vanish."""
    peak = 0.0
    for value in stretch:
        peak = max(peak, abs(value))
    return stretch / (peak if peak > 0 else 1.0)


def _by_lapack(stretch: Floats, window: int, rank: int) -> Floats:
    from scipy.linalg.lapack import dsyevr

    products = _lag_products(stretch, window)
    values, vectors, found, _, failed = dsyevr(
        products.T, range="I", il=window - rank + 1, iu=window, lower=1, overwrite_a=1
    )
    if not failed and found == rank and values[0] > _WELL_CONDITIONED * values[rank - 1]:
        return vectors.T
    _, singular, vectors = full_svd(sliding_window_view(stretch, window))
    return vectors[:rank] * (singular[:rank, None] > _NEGLIGIBLE * singular[0])


@kernel()
def _iterate_each(series: Floats, starts: Indices, length: int, bases: Floats) -> Flags:
    _, rank, window = bases.shape
    chirps = np.empty((rank, window))  # a start with some of every frequency in it
    for row in range(rank):
        for lag in range(window):
            chirps[row, lag] = np.sin((row + 1.0) * (lag + 1.0) ** 2)
    proven = np.empty(len(starts), np.bool_)
    for which, start in enumerate(starts):
        products = _lag_products(normalised(series[start : start + length]), window)
        proven[which] = _iterate(products, chirps.copy(), bases[which])
    return proven


@kernel()
def _lag_products(stretch: Floats, window: int) -> Floats:
    """X X' for the trajectory matrix X. Each entry follows from its upper left neighbour."""
    count = len(stretch) - window + 1
    products = np.empty((window, window))
    for lag in range(window):
        products[0, lag] = products[lag, 0] = _dot(stretch[:count], stretch[lag : lag + count])
    leaving, entering = stretch[: window - 1], stretch[count:]
    for row in range(window - 1):
        above, below = products[row], products[row + 1, 1:]
        left, entered = leaving[row], entering[row]
        for lag in range(window - 1):
            below[lag] = above[lag] - left * leaving[lag] + entered * entering[lag]
    return products


@kernel(fastmath=VECTOR_MATH)
def _iterate(products: Floats, images: Floats, basis: Floats) -> bool:
    """Fill `basis`, and say whether the Davis-Kahan bound proves it the leading subspace."""
    rank, window = basis.shape
    whole = _dot(products.ravel(), products.ravel())
    residual = np.empty(window)
    for step in range(_MOST_STEPS):
        _orthonormalise(images, basis)
        smallest_inside, inside, error = np.inf, 0.0, 0.0
        for row in range(rank):
            for lag in range(window):
                total = 0.0
                for other in range(window):
                    total += products[lag, other] * basis[row, other]
                images[row, lag] = residual[lag] = total
            gershgorin = 0.0
            for other in range(rank):
                entry = _remove(residual, basis[other])
                gershgorin += entry if other == row else -abs(entry)
                inside += entry * entry
            smallest_inside = min(smallest_inside, gershgorin)
            error += _dot(residual, residual)
        # No eigenvalue outside the subspace exceeds the Frobenius norm that is left there.
        gap = smallest_inside - np.sqrt(abs(whole - inside) + 1e-14 * whole)
        if np.sqrt(error) < _LARGEST_ANGLE * gap:
            return True
        if step >= _STEPS_TO_FIND_A_GAP and not gap > 0:
            break
    return False


@kernel()
def _orthonormalise(vectors: Floats, basis: Floats) -> None:
    for row in range(len(vectors)):
        vector = vectors[row]
        for earlier in range(2 * row):  # twice over, to be orthogonal to rounding error
            _remove(vector, basis[earlier % row])
        scale = 1 / np.sqrt(_dot(vector, vector))
        for lag in range(len(vector)):
            basis[row, lag] = scale * vector[lag]


@kernel()
def _remove(vector: Floats, direction: Floats) -> float:
    """Take a unit direction out of a vector, and return how much there was of it."""
    amount = _dot(vector, direction)
    for lag in range(len(vector)):
        vector[lag] -= amount * direction[lag]
    return amount


@kernel(fastmath=VECTOR_MATH)
def _dot(left: Floats, right: Floats) -> float:
    total = 0.0
    for at in range(len(left)):
        total += left[at] * right[at]
    return total
