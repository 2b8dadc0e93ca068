"""The law of the largest |t| in normal noise, for any length and level.

The splits of a series act like some smaller number of independent t tests. That number varies
slowly with length and level, so a small table of it interpolates well.
`make reproduce-tables PAPER=max_t_law` computes the table.
"""

from functools import cache
from math import expm1, log, log1p
from pathlib import Path

import numpy as np
from scipy import special

from cpdbench.arrays import Floats

TABLE = Path(__file__).with_name("effective_tests.csv")


def critical_value(alpha: float, length: int) -> float:
    """The value that the largest |t| reaches with probability `alpha`."""
    one_split = -expm1(log1p(-alpha) / _effective_tests(alpha, length))
    return abs(float(special.stdtrit(length - 2, one_split / 2)))


def tail_probability(t: float, length: int) -> float:
    """The inverse of `critical_value`."""
    alpha = one_split = 2 * float(special.stdtr(length - 2, -t))
    if not 0 < one_split < 1:
        return one_split
    for _ in range(12):  # the number of tests hardly depends on alpha, so this settles at once
        alpha = -expm1(log1p(-one_split) * _effective_tests(alpha, length))
    return alpha


def _effective_tests(alpha: float, length: int) -> float:
    scores, log_lengths, tests = _table()
    score = -special.ndtri(alpha / 2)
    at_level = [np.interp(score, scores, row) for row in tests]
    return float(np.interp(log(length), log_lengths, at_level))


@cache
def _table() -> tuple[Floats, Floats, Floats]:
    """Its columns' levels as normal scores, its rows' log lengths, and its cells."""
    cells = np.genfromtxt(TABLE, delimiter=",")
    return -special.ndtri(cells[0, 1:] / 2), np.log(cells[1:, 0]), cells[1:, 1:]
