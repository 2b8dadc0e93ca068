"""Localisers: where the change was, once an alarm says that there was one."""

from cpdbench.arrays import NONE
from cpdbench.compiled import kernel
from cpdbench.detectors.bocpd.models.contract import BORROWING
from cpdbench.detectors.bocpd.posterior import (
    DEPARTURE,
    STEPS,
    TOTAL,
    Posterior,
    likeliest,
    probability,
)

MODE, MEDIAN, AT_ALARM = range(3)
LOCALISERS = {"mode": MODE, "median": MEDIAN, "none": AT_ALARM}


@kernel(**BORROWING)
def locate(localiser: int, posterior: Posterior) -> int:
    """The change point, as an index into the segment. The oldest run, no change, is left out."""
    steps = int(posterior.scalars[STEPS])
    seen = len(posterior.sample) + steps
    if posterior.scalars[TOTAL] == 0:
        return seen  # an impossible value belongs to neither regime
    if localiser == AT_ALARM:
        return seen - 1
    if posterior.scalars[DEPARTURE] != NONE:
        return int(posterior.scalars[DEPARTURE])
    if localiser == MODE:
        return seen - likeliest(posterior, steps - 1)
    return seen - _median_length(posterior, steps - 1)


@kernel(**BORROWING)
def _median_length(posterior: Posterior, longest: int) -> int:
    half = 0.0
    for length in range(longest + 1):
        half += probability(posterior, length) / 2
    for length in range(longest):
        half -= probability(posterior, length)
        if half <= 0:
            return length
    return longest
