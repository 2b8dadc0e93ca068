"""An experiment once it is validated and expanded: what the engine runs."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from cpdbench.config.settings import Settings
from cpdbench.detectors.base import Method
from cpdbench.level import Level
from cpdbench.metrics.scoring import Scoring
from cpdbench.processes.base import Process
from cpdbench.processes.sample import Scenario, Shape
from cpdbench.processes.simulated import Simulated


@dataclass(frozen=True, eq=False)
class ScenarioPlan:
    name: str
    #: The name without its swept values.
    entry: str
    #: One simulated scenario, or one recorded one for each real series that is scored.
    parts: tuple[Scenario, ...]
    #: What a trained detector may learn from; never a part of real data that is scored.
    lessons: tuple[Scenario, ...]
    seed: int
    #: Per part.
    runs: int
    scoring: Scoring
    #: Its parameters by dotted path, of which the swept ones become columns.
    leaves: dict[str, Any]

    @property
    def shape(self) -> Shape:
        return self.parts[0].shape

    @property
    def processes(self) -> list[Process]:
        return self.parts[0].processes if isinstance(self.parts[0], Simulated) else []

    @property
    def titles(self) -> tuple[str | None, str | None]:
        """The `before` and `after` of the results."""
        titles = [process.title for process in self.processes]
        return next(iter(titles), None), ", ".join(titles[1:]) or None


@dataclass(frozen=True, eq=False)
class DetectorPlan:
    name: str
    entry: str
    method: Method
    levels: tuple[Level, ...]
    leaves: dict[str, Any]


class Cell(NamedTuple):
    scenario: ScenarioPlan
    detector: DetectorPlan

    @property
    def selectors(self) -> tuple[str, ...]:
        """The options that pick this cell on the command line."""
        return "--scenario", self.scenario.name, "--detector", self.detector.name

    def __str__(self) -> str:
        return f"detector '{self.detector.name}' on scenario '{self.scenario.name}'"


@dataclass(frozen=True)
class Experiment:
    name: str
    cells: tuple[Cell, ...]
    settings: Settings
    #: The summary's columns for swept parameters.
    sweeps: tuple[str, ...]
    #: The config with its overrides, the text it came from, and where its paths start.
    config: dict[str, Any]
    text: str
    folder: Path

    @property
    def scenarios(self) -> list[ScenarioPlan]:
        return list(dict.fromkeys(cell.scenario for cell in self.cells))

    @property
    def detectors(self) -> list[DetectorPlan]:
        return list(dict.fromkeys(cell.detector for cell in self.cells))
