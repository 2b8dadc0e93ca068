"""A detector of frequency changes that sets its own threshold."""

import math
from bisect import bisect_left
from contextlib import suppress
from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from cpdbench.arrays import NONE, Floats
from cpdbench.detectors.base import OnlineMethod, Scorer
from cpdbench.detectors.crossing import first_crossings
from cpdbench.detectors.events import Detection, FirstEvents
from cpdbench.detectors.ssa.pictures import heterogeneity_panels
from cpdbench.detectors.ssa.pivot import score_threshold
from cpdbench.detectors.ssa.rules import CalibratedRule, LinearRule, Rule
from cpdbench.detectors.ssa.watch import Check, FrequencyStream, Watch
from cpdbench.detectors.streams import Stream
from cpdbench.errors import InputError, warn
from cpdbench.panels import Panel
from cpdbench.parameters import Count, NonNegative, Positive, Whole
from cpdbench.signal.heterogeneity import Windows

_DEFAULT_ALPHA = 0.05
_STREAM_HISTORY = 200
_SHORTEST_HISTORY = 24
_LONGEST_DEFAULT_BASE = 1000
_ANY_LENGTH = 2**40
_LINEAR_ONLY = ("frequency", "noise_sd", "amplitude", "base", "test")


class SsaFrequency(OnlineMethod):
    """A change in the frequency of a noisy sinusoid, by SSA, with a threshold of its own."""

    kind = "ssa_frequency"
    max_delay: Whole = 30
    """The delay within which a change should be found."""
    min_shift: Annotated[Positive, Field(lt=0.5)] = 0.02
    """The smallest change of frequency that matters, in cycles per value."""
    rule: Literal["calibrated", "linear"] = "calibrated"
    """calibrated holds the false-alarm level at 0.05; linear is Kononykhin's, and holds none."""
    history: Annotated[Count, Field(ge=_SHORTEST_HISTORY)] | None = None
    """Change-free values to learn from; by default a quarter of the series, 200 on a stream."""
    confirm: Annotated[Count, Field(ge=8)] | None = None
    """Keep an alarm only if this many further values show a shift of min_shift; 50 suits."""
    window: Annotated[Count, Field(ge=4)] | None = None
    """The length of a lagged vector; by default the rule chooses it."""
    base: Count | None = None
    """linear: the length of the stretch that gives the subspace; by default 2/3 of the history."""
    test: Count | None = None
    """linear: the length of the stretch that is judged; by default 0.6 of the base."""
    frequency: Annotated[Positive, Field(lt=0.5)] | None = None
    """linear: the frequency before the change, if known."""
    noise_sd: NonNegative | None = None
    """linear: the standard deviation of the noise, if known."""
    amplitude: Positive = 1.0
    """linear: the sinusoid's amplitude, to go with noise_sd."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        for key in _LINEAR_ONLY if self.rule == "calibrated" else ():
            if getattr(self, key) != type(self).model_fields[key].default:
                raise InputError("is for rule: linear; the calibrated rule does without", key)
        self._rule_for(_ANY_LENGTH)
        return self

    @property
    def min_length(self) -> int:
        return _shortest_series(self)

    def default_threshold(self, length: int | None) -> float:
        if self.rule == "linear":
            return float(self.max_delay)
        horizon = length or 4 * (self.history or _STREAM_HISTORY)
        return self._score_threshold(_DEFAULT_ALPHA, horizon)

    def null_threshold(self, alpha: float, length: int) -> float | None:
        return None if self.rule == "linear" else self._score_threshold(alpha, length)

    def draw_null(self, rng: np.random.Generator, runs: int, length: int) -> Floats:
        frequency, noise_sd = self._null()
        phases = rng.uniform(0, 2 * np.pi, (runs, 1))
        signal = self.amplitude * np.sin(2 * np.pi * frequency * np.arange(length) + phases)
        return signal + noise_sd * rng.standard_normal((runs, length))

    @property
    def null_name(self) -> str:
        if self.rule == "calibrated":
            return "a sinusoid in white normal noise"
        return "a sinusoid of frequency {:g} in normal noise of sd {:g}".format(*self._null())

    def for_endless_series(self) -> Self:
        rule = self._rule_for(None)
        base = rule.windows.base if self.rule == "linear" else None
        return self.model_copy(update={"history": rule.history, "base": base})

    def statistic(self, block: Floats) -> Floats:
        paths, failures = self._paths(block)
        if failures:
            warn(f"{self.kind} has no statistic for some series: {failures[0]}")
        return paths

    def critical_values(self, block: Floats) -> Floats:
        return np.fmax.reduce(self._paths(block)[0], axis=1, initial=-np.inf)

    def first_events(self, block: Floats, thresholds: Floats) -> FirstEvents:
        paths, _ = self._paths(block)
        alarms = first_crossings(paths, thresholds, below=False)
        points = alarms.copy()
        if self.confirm:
            for level, run in np.argwhere(alarms != NONE):
                events = iter(self.detect(block[run], thresholds[level]))
                alarms[level, run], points[level, run] = next(events, (NONE, NONE))
        return FirstEvents(alarms, points)

    def scorer(self) -> Scorer:
        return Watch(self._rule_for(None))

    def stream(self, threshold: float) -> Stream:
        return self._stream(self._rule_for(None), threshold)

    def detect(self, series: Floats, threshold: float) -> Detection:
        rule = self._rule_for(len(series))
        stream = self._stream(rule, threshold)
        note = f"The first {rule.history} values, and as many after each alarm, were learned from."
        return Detection(notes=[note]) + stream.update(series) + stream.finish()

    def misfit(self, change_free: Floats) -> str | None:
        _, failures = self._paths(change_free)
        if not failures:
            return None
        if len(failures) > 0.9 * len(change_free):
            raise failures[0]
        share = len(failures) / len(change_free)
        return f"{self.kind} cannot watch about {share:.0%} of the series: {failures[0]}"

    def panels(self, series: Floats) -> list[Panel]:
        rule = self._rule_for(len(series))
        level = np.median(series[: rule.history]) if self.rule == "calibrated" else 0.0
        return heterogeneity_panels(series - level, rule.windows)

    def _paths(self, block: Floats) -> tuple[Floats, list[InputError]]:
        """The statistic, which is NaN for a series whose history is of no use; and why."""
        rule = self._rule_for(block.shape[1])
        paths, failures = np.full(block.shape, np.nan), []
        for path, series in zip(paths, block, strict=True):
            try:
                path[:] = Watch(rule)(series)
            except InputError as failure:
                failures.append(failure)
        return paths, failures

    def _stream(self, rule: Rule, threshold: float) -> Stream:
        check = Check(self.confirm, self.min_shift) if self.confirm else None
        return FrequencyStream(rule, threshold, check)

    def _score_threshold(self, alpha: float, length: int) -> float:
        self.check_length(length)
        rule = self._rule_for(length)
        return score_threshold(alpha, length - rule.history, rule.windows.window, rule.history)

    def _null(self) -> tuple[float, float]:
        noise_sd = self.amplitude / 2 if self.noise_sd is None else self.noise_sd
        return self.frequency or 0.1, noise_sd

    def _rule_for(self, length: int | None) -> Rule:
        """The rule with its lengths settled. A stream counts as four histories long."""
        if self.history or length is None:
            length = 4 * (self.history or _STREAM_HISTORY)
        if self.rule == "linear":
            return self._linear_rule(length)
        history = length // 4
        # Long enough to tell frequencies min_shift apart, and to average some noise away.
        resolving = max(round(min(0.8 / self.min_shift, history)), 30)
        window = self.window or max(8, min(3 * self.max_delay // 2, resolving, history // 3))
        if 2 * window > history:
            raise InputError(f"should be at most half the history ({history} values)", "window")
        base = min(history, max(_LONGEST_DEFAULT_BASE, 2 * window))  # only pictures use it
        return CalibratedRule(history, Windows(base, window, window))

    def _linear_rule(self, length: int) -> LinearRule:
        base = self.base or min(length // 6, _LONGEST_DEFAULT_BASE)
        test = self.test or 6 * base // 10
        windows = Windows(base, test, self.window or 9 * min(base, test) // 10)
        if self.max_delay >= test:
            raise InputError(
                f"should be below test ({test}), not {self.max_delay}; "
                "lower it, or raise `test` or `history`",
                "max_delay",
            )
        floor = None
        if self.noise_sd is not None:
            floor = (self.noise_sd / math.hypot(self.amplitude / math.sqrt(2), self.noise_sd)) ** 2
        nothing_to_estimate = floor is not None and self.frequency is not None
        history = length // 4
        if nothing_to_estimate and not self.history:
            history = max(base, test, _SHORTEST_HISTORY)
        if base > history or test + (floor is None) > history:
            key = "base" if base > history else "test"
            raise InputError(f"does not fit in the history of {history} values", key)
        return LinearRule(history, windows, self.min_shift, self.frequency, floor)


@lru_cache(maxsize=256)
def _shortest_series(method: SsaFrequency) -> int:
    """Default lengths grow with the series, so search for the first at which they all fit."""

    def fits(length: int) -> bool:
        with suppress(InputError):
            return _SHORTEST_HISTORY <= method._rule_for(length).history < length
        return False

    return bisect_left(range(_ANY_LENGTH), True, key=fits)
