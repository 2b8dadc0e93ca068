"""Artemov's ensembles: the members' votes, counted or weighted."""

import json
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import Field, field_serializer, model_validator

from cpdbench.arrays import Floats
from cpdbench.detectors.charts.level import InControl
from cpdbench.detectors.ensemble.examples import Examples
from cpdbench.detectors.ensemble.fitting import best_cut, fit_log_loss, fit_smoothed_loss
from cpdbench.detectors.ensemble.members import Member, Members
from cpdbench.detectors.ensemble.model import Extractor, Model, Rule
from cpdbench.errors import InputError
from cpdbench.parameters import Number, Whole

Lags = Annotated[Whole, Field(le=50)]
Objective = Literal["smoothed_loss", "log_loss"]

#: A weighted vote counts at most this much, so that an enormous value cannot swamp the training.
_STRONGEST_VOTE = 30.0
_LARGEST_EVIDENCE = 1e100


class VoteModel(Model):
    """A member's vote is 0 where its evidence is at its origin, and 1 where it is at its cut."""

    members: Members
    origins: tuple[Number, ...]
    cuts: tuple[Number, ...]
    #: The weights are those of all members at lag 0, then at lag 1, and so on.
    lags: Lags = 0

    @model_validator(mode="after")
    def _complete(self) -> Self:
        count = len(self.members)
        if not len(self.origins) == len(self.cuts) == count:
            raise InputError(f"the model is for {len(self.cuts)} members, not {count}")
        if any(cut <= origin for cut, origin in zip(self.cuts, self.origins, strict=True)):
            raise InputError("each should be above its origin", "cuts")
        if self.rule != "majority" and len(self.weights) != count * (self.lags + 1):
            raise InputError("there should be one for each member and lag", "weights")
        return self

    @field_serializer("members")
    def _as_typed(self, members: tuple[Member, ...]) -> list[Any]:
        return [json.loads(member.entry) for member in members]

    @classmethod
    def majority(
        cls, members: tuple[Member, ...], level: InControl, examples: Examples | None = None
    ) -> Self:
        """The examples set the cuts of the members that have no threshold."""
        scales = [_scale(member.at_level(level), examples) for member in members]
        origins, cuts = zip(*scales, strict=True)
        return cls(
            format_version=1,
            rule="majority",
            level=level,
            members=members,
            origins=origins,
            cuts=cuts,
        )

    def with_weights(self, examples: Examples, rule: Rule, lags: int, objective: Objective) -> Self:
        lagged = self.model_copy(update={"rule": rule, "lags": lags})
        table = examples.table(lambda series: lagged.extractor()(series))
        if objective == "log_loss":
            weights, intercept = fit_log_loss(table)
        else:
            weights, intercept = fit_smoothed_loss(table, logistic=rule == "logistic")
        fitted = {"weights": tuple(weights.tolist()), "intercept": intercept}
        return lagged.model_copy(update=fitted)

    @property
    def voters(self) -> list[Member]:
        return [member.at_level(self.level) for member in self.members]

    @property
    def min_length(self) -> int:
        return max(voter.method.min_length for voter in self.voters)

    @property
    def accepts_gaps(self) -> bool:
        return any(member.method.accepts_gaps for member in self.members)

    def extractor(self) -> Extractor:
        scorers = [voter.scorer() for voter in self.voters]
        origins = np.array(self.origins)[:, None]
        spans = np.array(self.cuts)[:, None] - origins
        earlier = np.zeros((len(scorers), self.lags))
        cap = _LARGEST_EVIDENCE if self.rule == "majority" else _STRONGEST_VOTE

        def lagged_votes(values: Floats) -> Floats:
            nonlocal earlier
            with np.errstate(over="ignore"):
                votes = (np.array([score(values) for score in scorers]) - origins) / spans
            silent = np.isnan(votes)
            votes[silent] = 0
            votes = np.hstack([earlier, votes.clip(-cap, cap)])
            earlier = votes[:, len(values) :]
            starts = range(self.lags, -1, -1)
            features = np.vstack([votes[:, start : start + len(values)] for start in starts])
            features[:, silent.all(axis=0)] = np.nan
            return np.ascontiguousarray(features.T)

        return lagged_votes

    def combine(self, features: Floats) -> Floats:
        if self.rule != "majority":
            return super().combine(features)
        # The lower median reaches 1 exactly when more than half of the votes do.
        return np.sort(features, axis=1)[:, (len(self.members) - 1) // 2]


def _scale(member: Member, examples: Examples | None) -> tuple[float, float]:
    """A member's origin and cut. The origin is 0, unless its evidence alarms at or below that."""
    if (cut := member.given_cut()) is not None:
        return (0.0 if cut > 0 else cut - max(1.0, -cut)), cut
    assert examples is not None, "only a vote with given thresholds goes untrained"
    table = examples.table(lambda series: _evidence_column(member, series))
    evidence = table.features[:, 0]
    known = evidence[evidence > -_LARGEST_EVIDENCE]
    if len(known):
        for origin in (0.0, float(known.min())):
            if (cut := best_cut(evidence, table, above=origin)) is not None:
                return origin, cut
    return 0.0, _LARGEST_EVIDENCE  # it never stirred in training, and so gets no say


def _evidence_column(member: Member, series: Floats) -> Floats:
    evidence = np.fmax(member.scorer()(series), -_LARGEST_EVIDENCE)  # undefined: no alarm
    return np.minimum(evidence, _LARGEST_EVIDENCE)[:, None]
