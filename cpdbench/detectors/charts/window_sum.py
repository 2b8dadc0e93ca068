"""A sliding sum that never subtracts, so an enormous value leaves no trace once it has passed."""

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel


@kernel(inline="always")
def slide(x: float, window: int, memory: Floats) -> float:
    """Take `x`, and return the sum of the last `window` values.

    `memory[:window]` holds this lap's values so far, and after them the sums from each place to
    the end of the previous lap. Then come this lap's sum, and the place of the next value.
    """
    place = int(memory[window + 1])
    memory[place] = x
    lap = memory[window] = memory[window] + x
    if place + 1 < window:
        memory[window + 1] = place + 1
        return lap + memory[place + 1]
    for earlier in range(window - 2, 0, -1):
        memory[earlier] += memory[earlier + 1]
    memory[window] = memory[window + 1] = 0.0
    return lap
