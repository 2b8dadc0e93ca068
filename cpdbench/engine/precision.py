"""How many runs a cell needs for its intervals to be as narrow as asked."""

import math
from collections.abc import Sequence

from cpdbench.config.settings import Precision
from cpdbench.metrics.catalogue import describe_metric
from cpdbench.metrics.estimates import Estimate

_SMALLEST_STEP, _LARGEST_STEP = 1.05, 10.0


def widest_interval(estimates: Sequence[dict[str, Estimate]], precision: Precision) -> float:
    """Over a cell's levels and watched metrics. One that no run defines cannot be narrowed."""
    names = list(estimates[0])
    shares = [name for name in names if describe_metric(name).unit in ("rate", "share")]
    watched = precision.metrics or shares or ["arl"]
    found = [level[name] for level in estimates for name in watched if name in level]
    widths = [e.high - e.low for e in found if e.runs]
    return max((math.inf if math.isnan(width) else width for width in widths), default=0.0)


def runs_wanted(runs: int, width: float, precision: Precision) -> int:
    if width <= precision.width:
        return runs
    step = min(max(min(width / precision.width, 100) ** 2, _SMALLEST_STEP), _LARGEST_STEP)
    return max(min(math.ceil(runs * step), precision.max_runs), runs)
