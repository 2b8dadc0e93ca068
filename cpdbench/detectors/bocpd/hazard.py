"""The prior on when changes come: the same probability at every step."""

import math

from cpdbench.compiled import kernel

#: Even odds of a change within 500 values, as in Tatyanenko 2024.
DEFAULT_HAZARD = 1 - 0.5 ** (1 / 500)


@kernel()
def log_odds(hazard: float) -> float:
    """The weight of the run that a step opens, against that of all the runs that go on."""
    return math.log(hazard / (1 - hazard))


def odds_of_change(hazard: float, steps: int) -> float:
    """The prior odds of some change within this many steps."""
    return math.expm1(min(-steps * math.log1p(-hazard), 600.0))
