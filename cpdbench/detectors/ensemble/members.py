"""An ensemble's members, and their statistics on one scale."""

import json
from collections.abc import Mapping
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator

from cpdbench.arrays import Floats
from cpdbench.detectors import METHODS
from cpdbench.detectors.base import OnlineMethod, Scorer
from cpdbench.detectors.build import build_method
from cpdbench.detectors.charts.base import Chart
from cpdbench.detectors.charts.level import InControl
from cpdbench.detectors.levels import check_level
from cpdbench.errors import InputError
from cpdbench.level import Level
from cpdbench.parameters import Parameters

#: The five detectors that Artemov (2016) combines, here watching both sides.
CLASSICAL = tuple(
    {"method": name, "sides": 2}
    for name in ("shewhart", "cusum", "shiryaev_roberts", "window_difference", "posterior")
)


class Member(Parameters):
    #: The entry as it was typed, in JSON, from which a stored model builds the method again.
    entry: str
    method: OnlineMethod
    threshold: float | None

    def identity(self) -> dict[str, Any]:
        return {"method": self.method.identity(), "threshold": self.threshold}

    def at_level(self, level: InControl) -> Self:
        """A chart takes from `level` what it is not told itself."""
        if not isinstance(self.method, Chart):
            return self
        return self.model_copy(update={"method": self.method.completed_by(level)})

    def evidence(self, statistic: Floats) -> Floats:
        """Its statistic, turned so that higher is more alarming."""
        if isinstance(self.method, Chart):
            return self.method.evidence(statistic)
        return -statistic if self.method.alarms_below else statistic

    def given_cut(self) -> float | None:
        """The least evidence that alarms at the threshold given for it."""
        if self.threshold is None:
            return None
        cut = float(self.evidence(np.array([self.threshold]))[0])
        return float(np.nextafter(cut, np.inf)) if self.method.alarms_below else cut

    def scorer(self) -> Scorer:
        """Its evidence. Gaps, which another member may have asked for, are kept from it."""
        score = self.method.scorer()

        def evidence(values: Floats) -> Floats:
            present = ~np.isnan(values)
            if self.method.accepts_gaps or present.all():
                return self.evidence(score(values))
            statistic = np.full(len(values), np.nan)
            if present.any():
                statistic[present] = score(values[present])
            return self.evidence(statistic)

        return evidence


def build_member(entry: Any) -> Member:
    """`entry` is a detector's entry, with at most a `threshold` for its level."""
    if isinstance(entry, Member):
        return entry
    name, parameters = METHODS.split(entry)
    if name in ("ensemble", "rich"):
        raise InputError("an ensemble cannot be a member of another")
    for key in ("alpha", "arl", "scenarios"):
        if key in parameters:
            raise InputError("belongs to the ensemble as a whole, not to a member", key)
    parameters.pop("name", None)
    level = Level.parse({"threshold": parameters.pop("threshold", None)})
    method = build_method({"method": name, **parameters})
    if not isinstance(method, OnlineMethod):
        raise InputError(f"{name} is offline, and a member must be online; give it scrub")
    if method.needs_training or not method.has_statistic:
        raise InputError(f"{name} cannot be a member: it has no statistic ready to vote with")
    check_level(method, level)
    return Member(entry=json.dumps(entry, default=str), method=method, threshold=level.threshold)


def names_code(entry: Any) -> bool:
    """Whether building this entry would import a user's own code."""
    name = entry.get("method") if isinstance(entry, Mapping) else entry
    return isinstance(name, str) and ":" in name


def _at_least_one(entries: Any) -> Any:
    if isinstance(entries, list | tuple) and not entries:
        raise InputError("should list at least one detector")
    return entries


Members = Annotated[
    tuple[Annotated[Member, BeforeValidator(build_member)], ...], BeforeValidator(_at_least_one)
]
