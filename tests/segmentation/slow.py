"""Slow, obvious twins of the kernels."""

from functools import cache
from itertools import combinations, pairwise

import numpy as np
from scipy import stats


def t_values(x):
    """|t| of the splits at 1..n-1."""
    n = len(x)
    sides = [(x[:k], x[k:]) for k in range(1, n)]
    pooled = np.array([(len(a) * a.var() + len(b) * b.var()) / (n - 2) for a, b in sides])
    gaps = np.array([a.mean() - b.mean() for a, b in sides])
    k = np.arange(1, n)
    return np.abs(gaps) / np.sqrt(pooled * (1 / k + 1 / (n - k)))


def segment_cost(x, cost):
    if cost == "mean":
        return len(x) * x.var()
    if cost == "meanvar":
        return len(x) * np.log(x.var())
    time = np.arange(len(x))
    return 0.0 if len(x) < 3 else ((x - np.polyval(np.polyfit(time, x, 1), time)) ** 2).sum()


def every_partition(x, cost, min_size):
    """The cost of each set of change points that leaves no segment too short."""
    n = len(x)
    between = cache(lambda start, stop: segment_cost(x[start:stop], cost))
    costs = {}
    for count in range(n // min_size):
        for points in combinations(range(1, n), count):
            segments = list(pairwise((0, *points, n)))
            if all(stop - start >= min_size for start, stop in segments):
                costs[points] = sum(between(*segment) for segment in segments)
    return costs


def unpruned_optimum(x, cost, min_size, penalty):
    best = {0: (0.0, [])}
    for stop in range(min_size, len(x) + 1):
        best[stop] = min(
            (total + segment_cost(x[start:stop], cost) + penalty, [*points, start])
            for start, (total, points) in best.items()
            if stop - start >= min_size
        )
    return best[len(x)][1][1:]


def binary_segmentation(x, cost, min_size, penalty):
    gains = {
        k: segment_cost(x, cost) - segment_cost(x[:k], cost) - segment_cost(x[k:], cost)
        for k in range(min_size, len(x) - min_size + 1)
    }
    if not gains or max(gains.values()) < penalty:
        return []
    k = max(gains, key=gains.get)
    later = binary_segmentation(x[k:], cost, min_size, penalty)
    return [*binary_segmentation(x[:k], cost, min_size, penalty), k, *(k + j for j in later)]


def papers_scan(x, width, threshold):
    """For a length that the even `width` divides."""

    def test(start):
        t = t_values(x[start : start + width])
        return [start + 1 + int(t.argmax())] if t.max() >= threshold else []

    segments = [test(start) for start in range(0, len(x), width)]
    borders = [
        test((i + 1) * width - width // 2)
        for i, (left, right) in enumerate(pairwise(segments))
        if not left and not right
    ]
    return sorted(point for found in segments + borders for point in found)


def steps(rng, levels, sizes, sd=1.0):
    means = np.repeat(levels, sizes)
    return means + sd * rng.standard_normal(len(means))


def plausible(count, runs, rate):
    """Whether `count` of `runs` is within four standard errors or so of the rate."""
    return stats.binomtest(int(count), runs, rate).pvalue > 1e-4
