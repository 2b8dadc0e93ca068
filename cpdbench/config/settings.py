"""The keys of a config outside its scenarios and detectors."""

from collections.abc import Mapping
from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field, field_validator, model_validator

from cpdbench import limits
from cpdbench.errors import InputError, unknown
from cpdbench.metrics.catalogue import METRICS
from cpdbench.metrics.scoring import Scoring
from cpdbench.parameters import Count, Parameters, Positive
from cpdbench.processes.build import AnyProcess

Item = TypeVar("Item")


def listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _text(value: Any) -> Any:
    return str(value) if isinstance(value, int | float) else value


#: A list, which may be written as its one item.
Several = Annotated[tuple[Item, ...], BeforeValidator(listed)]
Name = Annotated[str, Field(min_length=1), BeforeValidator(_text)]
Runs = Annotated[Count, Field(le=limits.RUNS)]


class Calibration(Parameters):
    runs: Runs = 10_000
    """Change-free realisations behind each alpha or arl."""
    under: Several[AnyProcess] = ()
    """One threshold for all of these processes, in place of each scenario's own `before`."""


class Training(Parameters):
    runs: Runs = 200
    """Realisations to learn from, per scenario."""
    pooled: bool = False
    """Learn once from all the scenarios together."""


class Precision(Parameters):
    width: Positive
    """The widest acceptable 95% interval, from `low` to `high`."""
    max_runs: Runs = 100_000
    """The cap on a cell's realisations."""
    metrics: Several[str] = ()
    """The metrics that must be that precise; by default the rates and shares, or else arl."""

    @model_validator(mode="before")
    @classmethod
    def _from_width(cls, given: Any) -> Any:
        return given if isinstance(given, Mapping) else {"width": given}

    @field_validator("metrics")
    @classmethod
    def _known(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        for name in names:
            if name not in METRICS:
                raise InputError(unknown("metric", name, METRICS))
        return names


class Table(Parameters):
    name: Name
    """The stem of its files."""
    metric: Several[str]
    rows: Several[str] = ()
    columns: Several[str] = ()
    where: dict[str, Several[Any]] = Field(default_factory=dict)
    """Keep the summary's rows with these values."""
    caption: Name | None = None


class Sampling(Parameters):
    """The settings that belong to each scenario, and so can be swept with it."""

    seed: Annotated[int, Field(ge=0)] = 0
    runs: Runs = 1000
    """Realisations per scenario."""
    scoring: Scoring = Scoring()


class Settings(Parameters):
    sibling_keys = ("scenarios", "detectors", *Sampling.model_fields)

    name: Name | None = None
    """The study's name; by default the file's stem."""
    calibration: Calibration = Calibration()
    training: Training = Training()
    precision: Precision | None = None
    """Add runs to each cell until its intervals are this narrow."""
    tables: Several[Table] = ()


class ScenarioKeys(Parameters):
    name: Name | None = None
    runs: Runs | None = None
    """In place of the config's own."""


class DetectorKeys(Parameters):
    name: Name | None = None
    scenarios: Several[Name] = ()
    """Run on the scenario entries with these names only."""
