"""A sliding sum that never subtracts, so an enormous value leaves no trace once it has passed."""

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel


@kernel(inline="always")
def slide(x: float, place: int, window: int, memory: Floats) -> float:
    """Take `x` at this place of the current lap, and return the sum of the last `window` values.

    `memory[:window]` holds this lap's values up to `place`, and after it the sums from each
    place to the end of the previous lap. `memory[window]` is this lap's sum.
    """
    memory[place] = x
    lap = memory[window] = memory[window] + x
    if place + 1 < window:
        return lap + memory[place + 1]
    for earlier in range(window - 2, 0, -1):
        memory[earlier] += memory[earlier + 1]
    memory[window] = 0.0
    return lap
