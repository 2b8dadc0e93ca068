"""`ssa_frequency` on values that arrive in pieces: learn, watch, check, and learn again."""

from copy import copy
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.detectors.events import Detection
from cpdbench.detectors.ssa.rules import Reference, Rule
from cpdbench.detectors.streams import Stream
from cpdbench.errors import InputError
from cpdbench.signal.oscillation import esprit


class Watch:
    """The statistic in progress: NaN until the history is complete."""

    def __init__(self, rule: Rule) -> None:
        self.reference: Reference | None = None
        self._rule = rule
        self._kept = np.empty(0)

    @property
    def history_missing(self) -> int:
        return 0 if self.reference else self._rule.history - len(self._kept)

    def __call__(self, values: Floats) -> Floats:
        path = np.full(len(values), np.nan)
        series = np.concatenate([self._kept, values])
        learning = self.history_missing
        if self.reference is None:
            if len(values) < learning:
                self._kept = series
                return path
            self.reference = self._learn(series[: self._rule.history])
            path[learning - 1] = self.reference.opening
        test = self._rule.windows.test
        if watched := len(values) - learning:
            path[learning:] = self.reference.score(series[-(watched + test - 1) :])
        self._kept = series[-test:].copy()
        return path

    def _learn(self, history: Floats) -> Reference:
        """One wild value would hide the oscillation, so any such is overwritten by the median."""
        margin = len(history) // 20
        low, median, high = np.sort(history)[[margin, len(history) // 2, -1 - margin]]
        wild = (np.abs(history - median) > 3 * (high - low)) & (high > low)
        history[wild] = median
        reference = self._rule.learn(history)
        if not wild.any():
            return reference
        caveat = f"Wild values in the history were replaced by its median: {wild.sum()} of them."
        return reference._replace(caveats=(caveat, *reference.caveats))


class Check(NamedTuple):
    """An alarm stands if the next `length` values are `min_shift` off the old frequency."""

    length: int
    min_shift: float

    def passes(self, values: Floats, reference: Reference) -> bool:
        frequency = esprit(values - reference.level, self.length // 2)
        if frequency is None:
            return False
        return abs(frequency - reference.frequency) >= self.min_shift * (1 - 1e-9)


class FrequencyStream(Stream):
    """With a check, the change point is where the statistic crossed, and the alarm comes later."""

    _STRIDE = 4096
    #: Where the statistic crossed, while that alarm awaits its check.
    _suspect: int | None

    def __init__(self, rule: Rule, threshold: float, check: Check | None) -> None:
        self._rule = rule
        self._threshold = threshold
        self._check = check
        self._seen = 0
        self._first_history = True
        self._restart()

    def update(self, values: Floats) -> Detection:
        events: list[tuple[int, int]] = []
        notes: list[str] = []
        start = self._seen
        while (done := self._seen - start) < len(values):
            if self._watch.history_missing:
                self._learn(values[done : done + self._watch.history_missing], notes)
            elif self._suspect is None:
                self._scan(values[done : done + self._STRIDE])
            else:
                self._gather(values[done:])
            if self._suspect is not None and not self._evidence_missing:
                self._decide(self._suspect, events, notes)
        return Detection.of(events, notes)

    def finish(self) -> Detection:
        suspect, self._suspect = self._suspect, None
        if suspect is None or self._continues_dropped(suspect):
            return Detection()
        note = f"The change at {suspect} is unconfirmed: the series ended before its check."
        return Detection.of([(self._seen - 1, suspect)], [note])

    def _restart(self) -> None:
        self._watch = Watch(self._rule)
        self._suspect = None
        self._evidence = np.empty(0)
        self._dropped_at = -np.inf

    def _learn(self, piece: Floats, notes: list[str]) -> None:
        try:
            opening = self._watch(piece)[-1]
        except InputError as error:
            if self._first_history:
                raise
            self._seen += len(piece)
            first, last = self._seen - self._rule.history, self._seen - 1
            notes.append(f"Nothing was learned from the values {first} to {last}: {error}.")
            self._restart()
            return
        self._seen += len(piece)
        if reference := self._watch.reference:
            self._first_history = False
            notes += reference.caveats
        if opening >= self._threshold:
            self._suspect = self._seen - 1

    def _scan(self, piece: Floats) -> None:
        trial = copy(self._watch)
        crossed = trial(piece) >= self._threshold
        if crossed.any():
            piece = piece[: crossed.argmax() + 1]
            self._watch(piece)
            self._suspect = self._seen + len(piece) - 1
        else:
            self._watch = trial
        self._seen += len(piece)

    @property
    def _evidence_missing(self) -> int:
        return self._check.length - len(self._evidence) if self._check else 0

    def _gather(self, values: Floats) -> None:
        piece = values[: self._evidence_missing]
        self._watch(piece)
        self._evidence = np.concatenate([self._evidence, piece])
        self._seen += len(piece)

    def _decide(self, suspect: int, events: list[tuple[int, int]], notes: list[str]) -> None:
        assert self._watch.reference is not None
        if self._check is None or self._check.passes(self._evidence, self._watch.reference):
            events.append((self._seen - 1, suspect))
            self._restart()
            return
        if not self._continues_dropped(suspect):
            notes.append(f"The alarm at {suspect} was dropped: no shift of min_shift followed it.")
        self._suspect, self._evidence, self._dropped_at = None, np.empty(0), self._seen

    def _continues_dropped(self, suspect: int) -> bool:
        """Whether this is still the disturbance that the last check dismissed."""
        return self._check is not None and suspect - self._dropped_at < self._check.length
