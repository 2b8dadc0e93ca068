"""One filter on one segment of a series, with room that grows as the segment does."""

import math
from typing import TYPE_CHECKING

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.bocpd.localisers import LOCALISERS, locate
from cpdbench.detectors.bocpd.models import LEGACY_MODELS, MODELS
from cpdbench.detectors.bocpd.models.contract import Model
from cpdbench.detectors.bocpd.passes import advance, fill_probabilities
from cpdbench.detectors.bocpd.posterior import LANES, Posterior
from cpdbench.detectors.bocpd.rules import RULES
from cpdbench.errors import warn

if TYPE_CHECKING:
    from cpdbench.detectors.bocpd.method import Bocpd

#: As a threshold: the detector is off.
NEVER = math.nan

_SLOW_LENGTH = 50_000


def allocate(method: "Bocpd", length: int) -> tuple[Model, Posterior]:
    """What the kernels need for segments of up to `length` values."""
    models = MODELS | LEGACY_MODELS if method.variance_update == "legacy" else MODELS
    slots = length + LANES
    model = models[method.model].sized(method.learn, slots)
    return model, Posterior.sized(method.hazard, method.learn, slots)


def warn_if_slow(method: "Bocpd", length: int) -> None:
    if length > _SLOW_LENGTH and method.window is None:
        warn(
            f"bocpd's time grows with the square of a segment's length, here over {_SLOW_LENGTH:,}"
            " values; give it a window (such as window: 500) for linear time"
        )


class Filter:
    """Indices count from the start of the whole series."""

    def __init__(self, method: "Bocpd") -> None:
        self._method = method
        self._rule = RULES[method.rule].code
        self._make_room(1024)
        #: Where the segment starts.
        self.start = 0
        #: The index of the next value to absorb.
        self.position = 0

    def restart(self, start: int) -> None:
        self.start = self.position = start

    def advance(self, segment: Floats, threshold: float = NEVER) -> tuple[Floats, bool]:
        """Go on through `segment`, which begins at `start`, to its end or to an alarm.

        Returns the statistic at each value absorbed, and whether the last raised an alarm.
        """
        first = done = self.position - self.start
        path = np.empty(len(segment) - first)
        while True:
            done, alarmed = self._run(segment[: self._room], done, threshold, path[done - first :])
            if alarmed or done == len(segment):
                self.position = self.start + done
                return path[: done - first], alarmed
            warn_if_slow(self._method, done + 1)
            self._make_room(8 * self._room)
            self._run(segment[:done], 0, NEVER, np.empty(done))

    def change_point(self, alarm: int) -> int:
        waited = self.position - 1 - alarm
        return self.start + locate(LOCALISERS[self._method.localiser], self._posterior, waited)

    def run_lengths(self) -> Floats:
        """The probability of each run length, from 0 up."""
        chances = np.empty(self.position - self.start - self._method.learn + 1)
        fill_probabilities(self._posterior, chances)
        return chances

    def _run(self, segment: Floats, done: int, threshold: float, path: Floats) -> tuple[int, bool]:
        return advance(self._model, self._posterior, self._rule, segment, done, threshold, path)

    def _make_room(self, length: int) -> None:
        self._room = length
        self._model, self._posterior = allocate(self._method, length)
