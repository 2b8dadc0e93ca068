"""The four detection functions as an online method."""

from functools import partial
from itertools import chain, repeat
from typing import Self

import numpy as np
from pydantic import model_validator

from cpdbench.arrays import Floats
from cpdbench.detectors.base import OnlineMethod, Scorer
from cpdbench.detectors.events import Detection
from cpdbench.detectors.ssa.pictures import heterogeneity_panels
from cpdbench.detectors.streams import RestartingStream, Stream
from cpdbench.errors import InputError
from cpdbench.panels import Panel
from cpdbench.parameters import Count
from cpdbench.signal.heterogeneity import Function, Windows, function_from, refuse_silent_base
from cpdbench.signal.subspace import normalised


class Ssa(OnlineMethod):
    """Changes in an oscillating signal: the share of its energy that leaves an SSA subspace."""

    kind = "ssa"
    function: Function = "row"
    """What is compared: the latest values with the first base (row), the first values with the
    latest base (column), the latest with the base before them (diagonal), or a base with itself
    (symmetric)."""
    base: Count = 100
    """The length of the stretch that gives the subspace."""
    test: Count | None = None
    """The length of the stretch that is judged; by default that of the base."""
    window: Count | None = None
    """The length of a lagged vector; by default half the shorter of base and test."""
    rank: Count = 2
    """The subspace's dimension: 2 for each sinusoid, and 1 more for a level other than 0."""

    @model_validator(mode="after")
    def _windows_fit(self) -> Self:
        self.windows()
        return self

    def windows(self) -> Windows:
        test = self.test or self.base
        return Windows(self.base, test, self.window or min(self.base, test) // 2, self.rank)

    @property
    def min_length(self) -> int:
        return self.windows().span(self.function)

    def default_threshold(self, length: int | None) -> float:
        return 0.5

    def check_threshold(self, threshold: float) -> None:
        if not 0 <= threshold <= 1:
            raise InputError(
                f"the heterogeneity index lies from 0 to 1, so {threshold:g} is no use"
            )

    def scorer(self) -> Scorer:
        return _FunctionScorer(self.windows(), self.function, refuse_silence=True)

    def stream(self, threshold: float) -> Stream:
        # A signal that falls silent later is a finding, and must not cost the events before it.
        is_first = chain([True], repeat(False))
        start = partial(_FunctionScorer, self.windows(), self.function)
        return RestartingStream(lambda: start(next(is_first)), threshold, below=False)

    def detect(self, series: Floats, threshold: float) -> Detection:
        found = super().detect(series, threshold)
        notes = []
        if found.alarms[:1] == [self.min_length - 1]:
            notes.append(
                "The first alarm came with the very first index, so it may mark no change: "
                f"{self.rank} components do not describe this series to within {threshold:g}. "
                "Raise the threshold, or the rank (2 for each sinusoid, and 1 for a level)."
            )
        base = normalised(series[: self.base])
        if not found and abs(base.mean()) > base.std():
            notes.append(
                "Most of the series' energy is in its level, which keeps the index low. "
                "Subtract the level, or lower the threshold."
            )
        return found + Detection(notes=notes)

    def panels(self, series: Floats) -> list[Panel]:
        return heterogeneity_panels(series, self.windows())


class _FunctionScorer:
    """A detection function looks at the first values and the latest, so only those are kept."""

    def __init__(self, windows: Windows, function: Function, refuse_silence: bool) -> None:
        self._windows = windows
        self._function = function
        self._refuse_silence = refuse_silence
        self._kept = np.empty(0)

    def __call__(self, values: Floats) -> Floats:
        series = np.concatenate([self._kept, values])
        if self._refuse_silence and len(self._kept) < self._windows.base <= len(series):
            refuse_silent_base(series[: self._windows.base])
        path = function_from(series, self._windows, self._function, len(self._kept))
        span = self._windows.span(self._function)
        self._kept = np.concatenate([series[:span], series[max(span, len(series) - span) :]])
        return path
