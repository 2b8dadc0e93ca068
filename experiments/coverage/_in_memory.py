"""The engine without its files, which for thousands of tiny studies would take most of the time."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from cpdbench.config.experiment import load_experiment
from cpdbench.engine.evaluation import Evaluation
from cpdbench.engine.preparation import prepare
from cpdbench.engine.runner import Runner
from cpdbench.engine.stages import evaluate
from cpdbench.engine.workers import Workers
from cpdbench.store.blocks import BlockStore, Columns

_SEEDS_AT_ONCE = 100


class _MemoryStore(BlockStore):
    """For one worker, whose blocks arrive in order."""

    def __init__(self) -> None:
        super().__init__(Path())
        self._written: dict[str, list[tuple[range, Columns]]] = {}

    def missing(self, key: str, runs: int) -> list[range]:
        stored = sum(len(span) for span, _ in self._written.get(key, []))
        return [range(stored, runs)] if stored < runs else []

    def write(self, key: str, span: range, columns: Columns) -> None:
        self._written.setdefault(key, []).append((span, columns))

    def read(self, key: str, runs: int) -> Columns:
        blocks = [columns for _, columns in self._written[key]]
        return {name: np.concatenate([each[name] for each in blocks])[:runs] for name in blocks[0]}


def studies(seeds: int, **config: Any) -> Iterator[tuple[list[Evaluation], Runner]]:
    """For each seed, the cells of a config with one scenario, and the runner that holds them."""
    workers = Workers(jobs=1)
    for first in range(0, seeds, _SEEDS_AT_ONCE):
        experiment = load_experiment({**config, "seed": range(seeds)[first:][:_SEEDS_AT_ONCE]})
        runner = Runner(_MemoryStore(), workers)
        with workers.ready():
            evaluations = evaluate(
                experiment, prepare(experiment, experiment.cells, runner), runner
            )
        for scenario in experiment.scenarios:
            yield [each for each in evaluations if each.cell.scenario is scenario], runner
