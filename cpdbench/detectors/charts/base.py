"""What the charts have in common. A chart adds its parameters and one compiled step."""

from abc import abstractmethod
from math import inf, nan
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator

from cpdbench.arrays import Floats
from cpdbench.detectors.base import OnlineMethod, Scorer
from cpdbench.detectors.charts.driver import FARTHEST, Runner, State
from cpdbench.detectors.charts.level import InControl, level_misfit
from cpdbench.detectors.crossing import first_crossings
from cpdbench.detectors.events import Detection, FirstEvents
from cpdbench.detectors.streams import Stream
from cpdbench.errors import InputError

Sides = Annotated[Literal[1, 2], BeforeValidator(lambda v: int(v) if v in ("1", "2") else v)]


class Recursion(NamedTuple):
    run: Runner
    settings: Floats | list[float]
    #: How many numbers the step remembers.
    memory: int


class Chart(InControl, OnlineMethod):
    sides: Sides = 2
    """2 watches for a rise or a fall, 1 for a rise only."""

    #: The threshold when none is asked for.
    usual_threshold: ClassVar[float]
    #: False for a chart that compares values with each other, so that `mean` hardly matters.
    watches_level: ClassVar[bool] = True

    @abstractmethod
    def recursion(self) -> Recursion: ...

    @property
    def signed(self) -> bool:
        """Whether the statistic can be negative."""
        return self.sides == 1

    def evidence(self, statistic: Floats) -> Floats:
        """The statistic on a scale that suits an ensemble, where 0 means no sign of a change."""
        return statistic

    @property
    def min_length(self) -> int:
        return (self.learn or 0) + 1

    def default_threshold(self, length: int | None) -> float:
        return self.usual_threshold

    def check_threshold(self, threshold: float) -> None:
        if threshold <= 0 and not self.signed:
            raise InputError(
                f"should be above 0, not {threshold:g}: {self.kind} would alarm at every value"
            )

    def statistic(self, block: Floats) -> Floats:
        run, state = self._start()
        return run(block, state, inf, False)

    def first_events(self, block: Floats, thresholds: Floats) -> FirstEvents:
        run, state = self._start()
        paths = run(block, state, float(thresholds.max(initial=-inf)), False)
        alarms = first_crossings(paths, thresholds, below=False)
        return FirstEvents(alarms, alarms)

    def scorer(self) -> Scorer:
        run, state = self._start()
        return lambda values: run(values[None], state, inf, False)[0]

    def stream(self, threshold: float) -> Stream:
        return _ChartStream(*self._start(), float(threshold))

    def detect(self, series: Floats, threshold: float) -> Detection:
        return self.stream(threshold).update(series)

    def draw_null(self, rng: np.random.Generator, runs: int, length: int) -> Floats:
        return self.draw_in_control(rng, runs, length)

    def for_unknown_data(self, length: int | None) -> Self:
        return self.learning(length)

    def misfit(self, change_free: Floats) -> str | None:
        mean, sd = self.mean or 0.0, self.sd or 1.0
        with np.errstate(over="ignore"):
            standardised = np.clip((change_free - mean) / sd, -FARTHEST, FARTHEST)
        wrong_mean, wrong_sd = level_misfit(standardised)
        wrong_mean &= self.watches_level and (self.mean is not None or not self.learn)
        wrong_sd &= self.sd is not None or not self.learn
        if not (wrong_mean or wrong_sd):
            return None
        assumed = [f"mean {mean:g}"] * wrong_mean + [f"sd {sd:g}"] * wrong_sd
        return (
            f"{self.kind} assumes {' and '.join(assumed)}, but the change-free values have mean "
            f"{mean + sd * standardised.mean():.3g} and sd {sd * standardised.std():.3g}; "
            "give it mean and sd, or learn"
        )

    def _start(self) -> tuple[Runner, State]:
        run, settings, memory = self.recursion()
        return run, State(
            settings=np.asarray(settings, dtype=float),
            two_sided=self.sides == 2,
            given=np.array([nan if self.mean is None else self.mean, self.sd or nan]),
            level=np.array([self.mean or 0.0, self.sd or 1.0]),
            sample=np.empty(self.learn or 0),
            memory=np.zeros(memory),
            seen=np.zeros(1, dtype=np.int64),
        )


class _ChartStream(Stream):
    """Restarts inside the kernel, so that frequent alarms cost nothing extra."""

    def __init__(self, run: Runner, state: State, threshold: float) -> None:
        self._run = run
        self._state = state
        self._threshold = threshold
        self._seen = 0

    def update(self, values: Floats) -> Detection:
        path = self._run(values[None], self._state, self._threshold, True)[0]
        alarms = (self._seen + np.flatnonzero(path >= self._threshold)).tolist()
        self._seen += len(values)
        return Detection(list(alarms), alarms)
