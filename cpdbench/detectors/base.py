"""What every method is: validated parameters over an array kernel, with no threshold of its own.

Series arrive checked: finite, C-contiguous, writable float64, at least `min_length` long. A
method never writes to them, and a row's result never depends on the other rows of its block.
"""

from abc import abstractmethod
from collections.abc import Callable
from typing import Self

import numpy as np

from cpdbench.arrays import NONE, Flags, Floats, Indices
from cpdbench.detectors.crossing import first_crossings
from cpdbench.detectors.events import Detection, FirstEvents
from cpdbench.detectors.streams import RestartingStream, Stream
from cpdbench.errors import InputError
from cpdbench.panels import Panel
from cpdbench.parameters import Parameters

#: A statistic in progress: takes a series' next values and returns the statistic at each.
Scorer = Callable[[Floats], Floats]


class Method(Parameters):
    """Derive from `OnlineMethod` or `OfflineMethod`; override what the defaults do not suit."""

    sibling_keys = ("name", "threshold", "alpha", "arl", "filter", "scrub", "scenarios")

    @abstractmethod
    def statistic(self, block: Floats) -> Floats:
        """(runs, n) in and out; NaN where undefined; no restarts."""

    @abstractmethod
    def detect(self, series: Floats, threshold: float) -> Detection:
        """Every event of one series, with restarts."""

    @abstractmethod
    def default_threshold(self, length: int | None) -> float:
        """For series of this length (None: endless). NaN if the method is not `tunable`."""

    @property
    def online(self) -> bool:
        return False

    @property
    def tunable(self) -> bool:
        """Whether it takes a threshold at all."""
        return True

    @property
    def has_statistic(self) -> bool:
        """False only for a user's detector that gives nothing but change points."""
        return True

    @property
    def alarms_below(self) -> bool:
        """Whether it alarms strictly below the threshold, instead of on reaching it."""
        return False

    @property
    def accepts_gaps(self) -> bool:
        """Whether skipped values should reach it as NaN, because their places matter."""
        return False

    @property
    def refuses_gaps_itself(self) -> bool:
        """Whether `detect` notices a value that is not finite, which saves a pass to look."""
        return False

    @property
    def min_length(self) -> int:
        return 1

    def check_length(self, length: int) -> None:
        if length < self.min_length:
            raise InputError(
                f"{self.kind} needs at least {self.min_length} values, and the series has {length}"
            )

    def check_threshold(self, threshold: float) -> None:
        """Raise `InputError` for a threshold outside the statistic's range."""

    def first_events(self, block: Floats, thresholds: Floats) -> FirstEvents:
        """The first event of `detect` for each row. `thresholds` come in any order."""
        found = np.full((2, len(thresholds), len(block)), NONE)
        for level, threshold in enumerate(thresholds):
            for run, series in enumerate(block):
                found[:, level, run] = next(iter(self.detect(series, threshold)), NONE)
        return FirstEvents(*found)

    def first_events_given(self, block: Floats, paths: Floats, thresholds: Floats) -> FirstEvents:
        """`first_events` for a caller that has the statistic already."""
        return self.first_events(block, thresholds)

    def critical_values(self, block: Floats) -> Floats:
        """For each row, the threshold at which it goes from some event to none."""
        if self.alarms_below:
            return np.fmin.reduce(self.statistic(block), axis=1, initial=np.inf)
        return np.fmax.reduce(self.statistic(block), axis=1, initial=-np.inf)

    @property
    def searches_critical_values(self) -> bool:
        """Whether `critical_values` costs many detections, so is worth asking of few series."""
        return False

    def null_threshold(self, alpha: float, length: int) -> float | None:
        """The threshold for `alpha` on `draw_null` by formula or table; None to simulate it."""
        return None

    def draw_null(self, rng: np.random.Generator, runs: int, length: int) -> Floats:
        """The change-free series that `alpha` and `arl` refer to where there is no scenario."""
        return rng.standard_normal((runs, length))

    @property
    def null_name(self) -> str:
        return "normal noise"

    def for_unknown_data(self, length: int | None) -> Self:
        """The method as the `detect` command uses it, on data of unknown level and scale."""
        return self

    def for_endless_series(self) -> Self:
        """The method with nothing left to the series' length, as run lengths need."""
        return self

    def misfit(self, change_free: Floats) -> str | None:
        """A warning if such series break its assumptions; `InputError` if it cannot take them."""
        return None

    def observations(self, block: Floats) -> dict[str, Floats | Flags]:
        """Facts of its own about each row; a study reports their means as extra metrics."""
        return {}

    def panels(self, series: Floats) -> list[Panel]:
        """Diagnostics to plot beside the series and the statistic."""
        return []

    @property
    def own_filter(self) -> object:
        """The entry of the filter that it was trained behind, and runs behind by default."""
        return None

    @property
    def needs_training(self) -> bool:
        return False

    def train(self, examples: list[tuple[Floats, Flags]], costs: tuple[float, float]) -> dict:
        """Learn from (block, changed) pairs and return JSON data for `with_training`.

        `costs` weigh normal time under alarm, and changed time without one.
        """
        raise NotImplementedError(f"{self.kind} is not trained")

    def with_training(self, learned: dict) -> Self:
        raise NotImplementedError(f"{self.kind} is not trained")


class OfflineMethod(Method):
    """Sees the whole series and decides at its last index."""

    @abstractmethod
    def change_points(self, series: Floats, threshold: float) -> Indices:
        """In rising order; never 0 or the series' length."""

    def detect(self, series: Floats, threshold: float) -> Detection:
        last = len(series) - 1
        return Detection.of((last, point) for point in self.change_points(series, threshold))


class OnlineMethod(Method):
    """Judges each value from those up to it. By default its change point is its alarm."""

    @abstractmethod
    def scorer(self) -> Scorer:
        """A fresh statistic, whose values do not depend on how the series is cut into calls."""

    @property
    def online(self) -> bool:
        return True

    def statistic(self, block: Floats) -> Floats:
        return np.stack([self.scorer()(series) for series in block])

    def stream(self, threshold: float) -> Stream:
        return RestartingStream(self.scorer, threshold, self.alarms_below)

    def detect(self, series: Floats, threshold: float) -> Detection:
        stream = self.stream(threshold)
        return stream.update(series) + stream.finish()

    def first_events(self, block: Floats, thresholds: Floats) -> FirstEvents:
        return self._at_crossings(self.statistic(block), thresholds)

    def first_events_given(self, block: Floats, paths: Floats, thresholds: Floats) -> FirstEvents:
        if type(self).first_events is not OnlineMethod.first_events:  # it has a rule of its own
            return self.first_events(block, thresholds)
        return self._at_crossings(paths, thresholds)

    def _at_crossings(self, paths: Floats, thresholds: Floats) -> FirstEvents:
        alarms = first_crossings(paths, thresholds, self.alarms_below)
        return FirstEvents(alarms, alarms)
