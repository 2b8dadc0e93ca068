"""The prior on when changes come: the same probability at every step."""

from cpdbench.detectors.bocpd.borrowing import borrowing

#: Even odds of a change within 500 values, as in Tatyanenko 2024.
DEFAULT_HAZARD = 1 - 0.5 ** (1 / 500)


@borrowing()
def odds(hazard: float) -> float:
    """The weight of the run that a step opens, against that of all the runs that go on."""
    return hazard / (1 - hazard)
