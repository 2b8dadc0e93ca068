"""The compiled loop that all charts share: learning, standardising, stopping and restarting."""

from collections.abc import Callable
from math import isnan, nan
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.compiled import kernel
from cpdbench.detectors.charts.level import mean_and_sd

#: Standardised values are cut off here, so that every statistic stays finite.
FARTHEST = 1e30

#: A chart's recursion: (standardised value, values since the start, memory, settings, whether it
#: is two-sided) -> statistic. It updates the memory, which starts as zeros.
Step = Callable[[float, int, Floats, Floats, bool], float]


class State(NamedTuple):
    """A chart in progress."""

    settings: Floats
    two_sided: bool
    #: The mean and sd as given, NaN where they are to be learned.
    given: Floats
    #: The mean and sd in use.
    level: Floats
    sample: Floats
    memory: Floats
    #: One number: the values seen since the last start.
    seen: Indices


#: `drive` with one chart's step compiled in.
Runner = Callable[[Floats, State, float, bool], Floats]


# Inlined into each chart's own kernel: numba cannot cache a kernel that receives a function.
@kernel(inline="always")
def drive(step: Step, block: Floats, state: State, threshold: float, restart: bool) -> Floats:
    """The statistic of each row. The first row continues `state`, and the others start afresh.

    On reaching `threshold` the chart restarts, or else leaves the rest of that row unwritten.
    """
    settings, two_sided, given, level, sample, memory, seen = state
    paths = np.empty(block.shape)
    learn, count = len(sample), seen[0]
    mean, sd = level[0], level[1]
    for run in range(len(block)):
        if run > 0:
            count = 0
        for t in range(block.shape[1]):
            value = block[run, t]
            if count == 0:
                memory[:] = 0.0
            count += 1
            if count <= learn:
                sample[count - 1], paths[run, t] = value, nan
                if count == learn:
                    mean, sd = mean_and_sd(sample)
                    mean = mean if isnan(given[0]) else given[0]
                    sd = sd if isnan(given[1]) else given[1]
                continue
            # After a constant learning sample, the same value is 0 and any other is far out.
            x = 0.0 if value == mean else min(max((value - mean) / sd, -FARTHEST), FARTHEST)
            score = paths[run, t] = step(x, count - learn - 1, memory, settings, two_sided)
            if score >= threshold:
                count = 0
                if not restart:
                    break
    seen[0], level[0], level[1] = count, mean, sd
    return paths
