"""BOCPD's parameters, and the method that they make."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, cast

import numpy as np
from pydantic import Field, model_validator

from cpdbench.arrays import Flags, Floats
from cpdbench.detectors.base import OnlineMethod, Scorer
from cpdbench.detectors.bocpd import passes
from cpdbench.detectors.bocpd.diagnostics import diagnostics
from cpdbench.detectors.bocpd.filter import NEVER, allocate, warn_if_slow
from cpdbench.detectors.bocpd.first_events import first_events
from cpdbench.detectors.bocpd.hazard import DEFAULT_HAZARD
from cpdbench.detectors.bocpd.models import general
from cpdbench.detectors.bocpd.models.heuristic import Heuristic
from cpdbench.detectors.bocpd.rules import RULES
from cpdbench.detectors.bocpd.stream import BocpdStream
from cpdbench.detectors.bocpd.support import ADVICE, SupportCheck
from cpdbench.detectors.events import FirstEvents
from cpdbench.detectors.streams import Stream
from cpdbench.errors import InputError
from cpdbench.panels import Panel
from cpdbench.parameters import Count, Probability, Whole

#: Of any span that a parameter names; sums of them must not overflow.
_LONGEST = 10**9

#: The `detect` command uses the linear-time form beyond this length.
_LONG_SERIES = 10_000


class Bocpd(OnlineMethod):
    """Bayesian online change-point detection: alarms when no change has become improbable."""

    kind = "bocpd"

    model: Literal["gaussian", "exponential", "heuristic", "general"] = "gaussian"
    """The law of a segment: heuristic picks one of the first two, and general assumes none."""
    learn: Annotated[Count, Field(ge=2, le=1_000_000)] = 50
    """The values at the start of each segment that only set the prior (general: 20)."""
    hazard: Probability = DEFAULT_HAZARD
    """The prior probability of a change at each step."""
    rule: Literal["threshold", "drop", "map_drop"] = "threshold"
    """Alarm on the probability of no change, its one-step fall, or that of the likeliest run."""
    localiser: Literal["mode", "median", "none"] = "mode"
    """The run length that gives the change point (general: median); none reports the alarm."""
    wait: Annotated[Whole, Field(le=_LONGEST)] = 0
    """The further values to take after an alarm before localising it (general: 2)."""
    skip: Annotated[Whole, Field(le=_LONGEST)] = 0
    """The values after a change point to pass over before learning again."""
    window: Annotated[Count, Field(le=_LONGEST)] | None = None
    """Linear time: replace the filter once it covers this many values (general: 1000)."""
    preparation: Count | None = None
    """The values that the replacement has seen by then; by default half the window."""
    variance_update: Literal["textbook", "legacy"] = "textbook"
    """legacy repeats the Gaussian update of pysatl-cpd, which divides by 2k + 1 for 2k + 2."""

    @model_validator(mode="before")
    @classmethod
    def _fill_defaults_of_general(cls, given: Any) -> Any:
        if not isinstance(given, Mapping) or given.get("model") != "general":
            return given
        filled = {"learn": 20, "localiser": "median", "window": 1000, **given}
        if filled["localiser"] != "none":
            filled.setdefault("wait", 2)  # one far value raises an alarm, but does not place it
        if "window" not in given and isinstance(filled["learn"], int | float):
            filled["window"] = max(filled["window"], 10 * filled["learn"])
        return filled

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.wait and self.localiser == "none":
            raise InputError("waiting serves the localiser, and there is none", "wait")
        if self.window is None:
            if self.preparation is not None:
                raise InputError("belongs to the linear-time form: give a window", "preparation")
        elif self.overlap <= self.learn:
            key, least = (
                ("preparation", self.learn) if self.preparation else ("window", 2 * self.learn + 1)
            )
            raise InputError(f"should be above {least}, since learn is {self.learn}", key)
        elif self.overlap >= self.window:
            raise InputError(f"should be below the window ({self.window})", "preparation")
        return self

    @property
    def overlap(self) -> int:
        """`preparation`, or its default."""
        return self.preparation or (self.window or 0) // 2

    @property
    def copy_restarts(self) -> bool:
        """Whether the filter in preparation restarts on its own alarms, as in the paper.

        That can swallow a change which the main filter was about to report.
        """
        return self.model != "general"

    def hands_over(self, length: int) -> bool:
        """Whether a series of this length outlasts the first filter."""
        return self.window is not None and length > self.window

    @property
    def alarms_below(self) -> bool:
        return self.rule == "threshold"

    @property
    def min_length(self) -> int:
        return self.learn + 1

    def default_threshold(self, length: int | None) -> float:
        if self.model == "general" and self.rule == "threshold":
            return general.DEFAULT_THRESHOLD
        return RULES[self.rule].default_threshold

    def check_threshold(self, threshold: float) -> None:
        highest = RULES[self.rule].highest_threshold
        if not 0 < threshold < highest:
            span = "above 0" if highest == np.inf else f"between 0 and {highest:g}"
            raise InputError(f"should be {span} for bocpd's {self.rule} rule, not {threshold:g}")

    def scorer(self) -> Scorer:
        return BocpdStream(self, NEVER).score

    def stream(self, threshold: float) -> Stream:
        return BocpdStream(self, threshold)

    def statistic(self, block: Floats) -> Floats:
        length = block.shape[1]
        SupportCheck(self).check(block)
        if self.hands_over(length):
            return super().statistic(block)
        warn_if_slow(self, length)
        paths = np.empty_like(block)
        passes.fill_paths(*allocate(self, length), RULES[self.rule].code, block, paths)
        return paths

    def first_events(self, block: Floats, thresholds: Floats) -> FirstEvents:
        SupportCheck(self).check(block)
        return first_events(self, block, thresholds)

    def observations(self, block: Floats) -> dict[str, Floats | Flags]:
        if self.model != "heuristic":
            return {}
        model, posterior = allocate(self, 0)
        exponential = np.empty(len(block), dtype=bool)
        passes.fill_choices(cast(Heuristic, model), posterior, block, exponential)
        return {"gaussian_chosen": ~exponential, "exponential_chosen": exponential}

    def panels(self, series: Floats) -> list[Panel]:
        return diagnostics(self, series)

    def misfit(self, change_free: Floats) -> str | None:
        if self.model == "exponential" and change_free.min() < 0:
            raise InputError(f"these series have negative values: {ADVICE}")
        return None

    def draw_null(self, rng: np.random.Generator, runs: int, length: int) -> Floats:
        if self.model == "exponential":
            return rng.standard_exponential((runs, length))
        return super().draw_null(rng, runs, length)

    @property
    def null_name(self) -> str:
        return "exponential noise" if self.model == "exponential" else super().null_name

    def for_unknown_data(self, length: int | None) -> Self:
        if "window" in self.model_fields_set or (length is not None and length <= _LONG_SERIES):
            return self
        return self.model_copy(update={"window": max(500, 10 * self.learn)})
