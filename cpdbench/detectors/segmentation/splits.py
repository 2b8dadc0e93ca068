"""The cost of a partition, and what one more split would save."""

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.compiled import kernel
from cpdbench.detectors.segmentation.costs import extend


@kernel()
def _growing_costs(values: Floats, code: int, backwards: bool) -> Floats:
    """The cost of the first k values, or the last k, for each k from 0 to the length."""
    costs = np.zeros(len(values) + 1)
    level = slope = squares = 0.0
    for t in range(len(values)):
        value = values[len(values) - 1 - t if backwards else t]
        level, slope, squares, cost = extend(code, float(t), level, slope, squares, value)
        costs[t + 1] = cost
    return costs


def partition_cost(values: Floats, code: int, points: Indices) -> float:
    return sum(_growing_costs(part, code, False)[-1] for part in np.split(values, points))


@kernel()
def split_gains(values: Floats, code: int, min_size: int) -> Floats:
    """What a split at each index saves; minus infinity where a side would be too short."""
    n = len(values)
    heads, tails = _growing_costs(values, code, False), _growing_costs(values, code, True)
    gains = np.full(n, -np.inf)
    for k in range(min_size, n - min_size + 1):
        gains[k] = heads[n] - heads[k] - tails[n - k]
    return gains
