"""Detection on values that arrive in pieces."""

from abc import ABC, abstractmethod
from collections.abc import Callable

from cpdbench.arrays import Floats
from cpdbench.detectors.crossing import under_alarm
from cpdbench.detectors.events import Detection


class Stream(ABC):
    """Reports the same events however the values are chunked, indexed from the first value."""

    @abstractmethod
    def update(self, values: Floats) -> Detection:
        """Take the next values, possibly none, and return the events that they complete."""

    def finish(self) -> Detection:
        """The series has ended: return the events that were waiting for more values."""
        return Detection()


class RestartingStream(Stream):
    """Alarms where a statistic crosses its threshold, and starts it afresh at the next value."""

    # Scores past an alarm are thrown away, so the look-ahead starts short and doubles.
    _FIRST_STRIDE = 256
    _LONGEST_STRIDE = 65_536

    def __init__(
        self, start: Callable[[], Callable[[Floats], Floats]], threshold: float, below: bool
    ) -> None:
        self._start = start
        self._threshold = threshold
        self._below = below
        self._score = start()
        self._stride = self._FIRST_STRIDE
        self._seen = 0

    def update(self, values: Floats) -> Detection:
        alarms = []
        done = 0
        while done < len(values):
            piece = values[done : done + self._stride]
            crossed = under_alarm(self._score(piece), self._threshold, self._below)
            if crossed.any():
                done += int(crossed.argmax()) + 1
                alarms.append(self._seen + done - 1)
                self._score = self._start()
                self._stride = self._FIRST_STRIDE
            else:
                done += len(piece)
                self._stride = min(2 * self._stride, self._LONGEST_STRIDE)
        self._seen += len(values)
        return Detection(list(alarms), alarms)
