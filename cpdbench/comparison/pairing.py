"""Which of two detectors' stored cells belong side by side."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import isclose
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from cpdbench.arrays import Floats, Indices
from cpdbench.errors import InputError, unknown
from cpdbench.level import Level
from cpdbench.metrics.catalogue import describe_metric
from cpdbench.metrics.estimates import Estimate
from cpdbench.metrics.paired import mean_difference, rate_difference
from cpdbench.store.reading import read_outcomes, read_results
from cpdbench.store.tables import OUTCOME_COLUMNS


class Side(NamedTuple):
    detector: str
    level: Level | None = None


@dataclass(frozen=True)
class Pair:
    """Two cells of one scenario. `a` and `b` hold each metric's values, run for run."""

    scenario: str
    #: Shared by the scenarios that have the same change-free law and length.
    null: str
    levels: tuple[Level, Level]
    a: dict[str, Floats]
    b: dict[str, Floats]

    @property
    def metrics(self) -> list[str]:
        return [metric for metric in self.a if metric in self.b]

    def means(self, metric: str) -> tuple[float, float]:
        return float(np.nanmean(self.a[metric])), float(np.nanmean(self.b[metric]))

    def difference(self, metric: str, tail: float) -> Estimate:
        a, b = self.a[metric], self.b[metric]
        if describe_metric(metric).unit == "rate":
            return rate_difference(a == 1, b == 1, tail)
        return mean_difference(a, b, tail)


def spell_level(level: Level) -> str:
    """As `--level-a` takes it."""
    return "".join(f"{key}={value:g}" for key, value in level if value is not None) or "default"


def read_pairs(folder: Path, a: Side, b: Side) -> list[Pair]:
    results = read_results(folder)
    summary = results.summary
    for side in (a, b):
        if side.detector not in set(summary["detector"]):
            raise InputError(unknown("detector", side.detector, summary["detector"].unique()))
    if a == b:
        raise InputError(
            f"A and B are both {a.detector!r}; name two detectors, "
            "or two levels of one with --level-a and --level-b"
        )
    cells_a, cells_b = (_read_cells(folder, summary, side) for side in (a, b))
    nulls = {scenario["name"]: scenario["null"] for scenario in results.manifest["scenarios"]}
    pairs = [
        Pair(name, null, levels, *_in_step(cells_a[name][levels[0]], cells_b[name][levels[1]]))
        for name, null in nulls.items()
        if name in cells_a and name in cells_b
        for levels in _match_levels(a, list(cells_a[name]), b, list(cells_b[name]))
    ]
    if not pairs:
        raise InputError(f"{a.detector!r} and {b.detector!r} ran on no scenario in common")
    return pairs


def _read_cells(
    folder: Path, summary: pd.DataFrame, side: Side
) -> dict[str, dict[Level, pd.DataFrame]]:
    """A detector's outcomes by scenario and level; at the chosen level only, if there is one."""
    outcomes = read_outcomes(folder, detector=side.detector)
    rows = summary[summary["detector"] == side.detector]
    # Real series may each have a default threshold of their own; the summary then has none.
    unnamed = ~outcomes["threshold"].isin(rows["threshold"].dropna())
    outcomes["threshold"] = outcomes["threshold"].mask(unnamed)
    cells: dict[str, dict[Level, pd.DataFrame]] = {}
    stored = {}
    for scenario, level, cell in _cells(outcomes):
        stored[spell_level(level)] = level
        if side.level is None or _same_level(level, side.level):
            cells.setdefault(scenario, {})[level] = cell
    if not cells and side.level is not None:
        raise InputError(f"{side.detector}: {unknown('level', spell_level(side.level), stored)}")
    return cells


def _cells(outcomes: pd.DataFrame) -> Iterator[tuple[str, Level, pd.DataFrame]]:
    """A calibrated cell goes by the level asked for, whatever threshold that led to."""
    calibrated = outcomes["alpha"].notna() | outcomes["arl"].notna()
    keyed = outcomes.assign(threshold=outcomes["threshold"].mask(calibrated))
    keys = ["threshold", "alpha", "arl"]
    groups = keyed.groupby(["scenario", *keys], dropna=False, sort=False, observed=True)
    for (scenario, *values), cell in groups:
        given = {key: value for key, value in zip(keys, values, strict=True) if pd.notna(value)}
        yield scenario, Level.model_construct(**given), cell


def _same_level(stored: Level, chosen: Level) -> bool:
    """To the six digits that messages show."""
    return all(
        getattr(stored, key) is not None and isclose(getattr(stored, key), value, rel_tol=5e-6)
        for key, value in chosen
        if value is not None
    )


def _match_levels(
    a: Side, levels_a: list[Level], b: Side, levels_b: list[Level]
) -> list[tuple[Level, Level]]:
    shared = [level for level in levels_a if level.calibrated and level in levels_b]
    if shared and a.detector != b.detector:
        return [(level, level) for level in shared]
    open_choices = [
        f"--level-{letter} for {side.detector} ({', '.join(map(spell_level, levels))})"
        for letter, side, levels in (("a", a, levels_a), ("b", b, levels_b))
        if len(levels) > 1
    ]
    if open_choices:
        options = " and ".join(open_choices)
        raise InputError(f"no common alpha or arl says which levels to compare; give {options}")
    return [(levels_a[0], levels_b[0])]


def _in_step(a: pd.DataFrame, b: pd.DataFrame) -> tuple[dict[str, Floats], dict[str, Floats]]:
    """`precision:` may have given one cell more runs than the other."""
    _, in_a, in_b = np.intersect1d(a["realisation"], b["realisation"], return_indices=True)
    return _values(a, in_a), _values(b, in_b)


def _values(cell: pd.DataFrame, rows: Indices) -> dict[str, Floats]:
    columns = {
        "arl" if name == "run_length" else name: cell[name].to_numpy(float, na_value=np.nan)[rows]
        for name in cell
        if name not in OUTCOME_COLUMNS
    }
    return {metric: values for metric, values in columns.items() if not np.isnan(values).all()}
