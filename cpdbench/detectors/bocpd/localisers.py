"""Localisers: where the change was, once an alarm says that there was one."""

from cpdbench.arrays import NONE
from cpdbench.detectors.bocpd.borrowing import borrowing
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


@borrowing()
def locate(localiser: int, posterior: Posterior, waited: int) -> int:
    """The change point, as an index into the segment, `waited` values after the alarm.

    Both leave out the oldest run, which is no change. The median also leaves out the runs that
    began during the wait, so that a second change cannot take the place of the first.
    """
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
    return seen - _median_length(posterior, waited, steps - 1)


@borrowing()
def _median_length(posterior: Posterior, shortest: int, longest: int) -> int:
    half = 0.0
    for length in range(shortest, longest + 1):
        half += probability(posterior, length) / 2
    for length in range(shortest, longest):
        half -= probability(posterior, length)
        if half <= 0:
            return length
    return longest
