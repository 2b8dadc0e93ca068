"""A series' critical value for a detector that only says whether it alarms."""

import math
from collections.abc import Callable

#: On the scale searched: the logarithm of the threshold, where it starts out positive.
_TOLERANCE = 1e-4
_REACH = 32


def critical_value(alarms: Callable[[float], bool], start: float, below: bool) -> float:
    """The strictest threshold that alarms, or with `below` the laxest that does not."""
    direction = -1 if below else 1

    def threshold(strictness: float) -> float:
        step = direction * strictness
        return start * math.exp(step) if start > 0 else start + math.sinh(step)

    alarms_at_start = alarms(start)
    near, far = 0.0, 0.5 if alarms_at_start else -0.5
    while alarms(threshold(far)) == alarms_at_start:
        if abs(far) >= _REACH:
            return direction * math.copysign(math.inf, far)
        near, far = far, 2 * far
    loud, quiet = sorted((near, far))
    while quiet - loud > _TOLERANCE:
        middle = (loud + quiet) / 2
        loud, quiet = (middle, quiet) if alarms(threshold(middle)) else (loud, middle)
    return threshold(quiet if below else loud)
