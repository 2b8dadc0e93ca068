"""A method that scores with a model, which comes from training or from a file."""

import json
from abc import abstractmethod
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import PrivateAttr, model_validator
from threadpoolctl import threadpool_limits

from cpdbench.arrays import Flags, Floats
from cpdbench.detectors.base import OnlineMethod, Scorer
from cpdbench.detectors.charts.level import InControl
from cpdbench.detectors.ensemble.examples import Examples
from cpdbench.detectors.ensemble.members import Member, names_code
from cpdbench.detectors.ensemble.model import Model
from cpdbench.detectors.ensemble.rich_model import RichModel
from cpdbench.detectors.ensemble.votes import VoteModel
from cpdbench.errors import InputError
from cpdbench.parameters import Number, Positive, UserPath, digest


class Trained(InControl, OnlineMethod):
    mean: Number | None = None
    """The in-control level; by default the median of the normal training values."""
    sd: Positive | None = None
    """The in-control sd; by default from the quartiles of the normal training values."""
    trained: UserPath | None = None
    """A file from a study's models folder, to use in place of training."""

    _model: Model | None = PrivateAttr(default=None)

    @abstractmethod
    def fit(self, examples: Examples, level: InControl) -> Model: ...

    @abstractmethod
    def expectations(self) -> dict[str, Any]:
        """What its user has said about the model, which a model from a file must bear out."""

    @property
    def given_members(self) -> tuple[Member, ...] | None:
        return None

    @model_validator(mode="after")
    def _read_file(self) -> Self:
        if self.trained is None or self._model is not None:
            return self
        try:
            model = self._parse_model(_read_json(self.trained))
        except InputError as error:
            raise InputError(f"cannot use {self.trained}: {error}", "trained") from None
        for key, expected in self.expectations().items():
            if (found := getattr(model, key, None)) != expected:
                raise InputError(f"{self.trained} has {key} {found}, not {expected}", "trained")
        self._model = model.model_copy(update={"level": self.level.completed_by(model.level)})
        return self

    def _parse_model(self, stored: dict[str, Any]) -> Model:
        if stored.get("rule") == "rich":
            return RichModel.parse(stored)
        if self.given_members:
            return VoteModel.parse({**stored, "members": self.given_members})
        if isinstance(entries := stored.get("members"), list) and any(map(names_code, entries)):
            raise InputError(
                "a member is a user's own code, which a model file is not trusted to run; "
                f"give the members again beside it: members: {json.dumps(entries)}"
            )
        return VoteModel.parse(stored)

    @property
    def level(self) -> InControl:
        return InControl(mean=self.mean, sd=self.sd, learn=self.learn)

    @property
    def model(self) -> Model:
        if self._model is None:
            raise InputError(f"{self.kind} has not been trained")
        return self._model

    @property
    def own_filter(self) -> Any:
        return self._model.filter if self._model else None

    @property
    def needs_training(self) -> bool:
        return self._model is None

    def train(self, examples: list[tuple[Floats, Flags]], costs: tuple[float, float]) -> dict:
        labelled = Examples(examples, costs)
        with threadpool_limits(1):  # the rounding of a matrix product depends on its threads
            return self.fit(labelled, self.level.completed_by(labelled.normal_level())).stored()

    def with_training(self, learned: dict) -> Self:
        copy = self.model_copy()
        copy._model = self._parse_model(learned)
        return copy

    def identity(self) -> dict[str, Any]:
        if self._model is None:
            return super().identity()
        return {"@": f"{self.kind} {self.revision}", "model": digest(self._model)}

    def scorer(self) -> Scorer:
        return self.model.scorer()

    @property
    def min_length(self) -> int:
        return (self.learn or 0) + 1 if self.needs_training else self.model.min_length

    @property
    def accepts_gaps(self) -> bool:
        return not self.needs_training and self.model.accepts_gaps

    def draw_null(self, rng: np.random.Generator, runs: int, length: int) -> Floats:
        return self.model.level.draw_in_control(rng, runs, length)


def _read_json(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(error.strerror or "it cannot be read") from None
    except (ValueError, RecursionError):
        raise InputError("it is not JSON") from None
    if not isinstance(stored, dict) or not {"format_version", "rule"} <= stored.keys():
        raise InputError("it is not a model from a study's models folder")
    if stored["format_version"] != 1:
        raise InputError(f"its format, {stored['format_version']!r}, needs a newer cpdbench")
    return stored
