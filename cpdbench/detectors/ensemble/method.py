"""Several online detectors as one."""

from typing import Any, Self

from pydantic import model_validator

from cpdbench.arrays import Floats
from cpdbench.detectors.charts.level import InControl
from cpdbench.detectors.ensemble.examples import Examples
from cpdbench.detectors.ensemble.members import CLASSICAL, Member, Members, build_member
from cpdbench.detectors.ensemble.model import Model, Rule
from cpdbench.detectors.ensemble.rich_model import RichModel
from cpdbench.detectors.ensemble.trained import Trained
from cpdbench.detectors.ensemble.votes import Lags, Objective, VoteModel
from cpdbench.errors import InputError


class Ensemble(Trained):
    """Online detectors combined by majority vote or by trained weights."""

    kind = "ensemble"
    members: Members = ()
    """Online detectors; by default shewhart, cusum, shiryaev_roberts, window_difference and
    posterior, all two-sided. One without a threshold gets it from training."""
    rule: Rule = "logistic"
    """How they are combined; rich is the method of that name, and has no members."""
    lags: Lags = 0
    """How many earlier votes of each member get a weight too (weighted and logistic)."""
    objective: Objective = "smoothed_loss"
    """What the logistic rule's weights minimise."""

    @model_validator(mode="after")
    def _suits_rule(self) -> Self:
        if self.trained:
            return self
        if self.lags and self.rule in ("majority", "rich"):
            raise InputError(f"is for the rules weighted and logistic, not {self.rule}", "lags")
        if self.objective == "log_loss" and self.rule in ("majority", "weighted"):
            raise InputError(f"log_loss is for the rule logistic, not {self.rule}", "objective")
        if self.members and self.rule == "rich":
            raise InputError("rich has features of its own, and takes none", "members")
        return self

    @property
    def given_members(self) -> tuple[Member, ...]:
        return self.members

    @property
    def voters(self) -> tuple[Member, ...]:
        if self.members or self.rule == "rich":
            return self.members
        return tuple(map(build_member, CLASSICAL))

    @property
    def _is_plain_vote(self) -> bool:
        """Whether it is a majority of members whose thresholds are given, with nothing to train."""
        given = bool(self.members) and all(member.threshold is not None for member in self.members)
        return self._model is None and self.rule == "majority" and given

    @property
    def needs_training(self) -> bool:
        return super().needs_training and not self._is_plain_vote

    @property
    def model(self) -> Model:
        return (
            VoteModel.majority(self.members, self.level) if self._is_plain_vote else super().model
        )

    def fit(self, examples: Examples, level: InControl) -> Model:
        if self.rule == "rich":
            return RichModel.fit(examples, level)
        vote = VoteModel.majority(self.voters, level, examples)
        if self.rule == "majority":
            return vote
        return vote.with_weights(examples, self.rule, self.lags, self.objective)

    def expectations(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("rule", "lags") if key in self.model_fields_set}

    def default_threshold(self, length: int | None) -> float:
        rule = self.rule if self.needs_training else self.model.rule
        return 1.0 if rule in ("majority", "weighted") else 0.0

    @property
    def min_length(self) -> int:
        if not self.needs_training:
            return super().min_length
        needs = [voter.at_level(self.level).method.min_length for voter in self.voters]
        return max(needs, default=super().min_length)

    @property
    def accepts_gaps(self) -> bool:
        if self.needs_training:
            return any(member.method.accepts_gaps for member in self.members)
        return super().accepts_gaps

    def for_unknown_data(self, length: int | None) -> Self:
        return self.learning(length) if self._is_plain_vote else self

    def misfit(self, change_free: Floats) -> str | None:
        if not self._is_plain_vote:
            return None
        warnings = (voter.at_level(self.level).method.misfit(change_free) for voter in self.voters)
        return next(filter(None, warnings), None)
