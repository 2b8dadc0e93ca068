"""Outliers, then seasons, then levels and lines in correlated noise."""

from math import nan
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.detectors.auto.model import Model
from cpdbench.detectors.auto.outliers import without_outliers
from cpdbench.detectors.auto.seasons import Season, find_season
from cpdbench.detectors.auto.selection import best_model
from cpdbench.detectors.base import OfflineMethod
from cpdbench.detectors.events import Detection
from cpdbench.detectors.segmentation.scale import noise_sd, standardised
from cpdbench.panels import Curves, Panel


class Auto(OfflineMethod):
    """Changes of level, slope or spread in a series of which nothing is known."""

    kind = "auto"

    @property
    def tunable(self) -> bool:
        return False

    @property
    def min_length(self) -> int:
        return 6

    def default_threshold(self, length: int | None) -> float:
        return nan

    def change_points(self, series: Floats, threshold: float) -> Indices:
        return _read(series).model.points

    def detect(self, series: Floats, threshold: float) -> Detection:
        reading = _read(series)
        events = ((len(series) - 1, point) for point in reading.model.points)
        return Detection.of(events, [reading.assumptions()])

    def statistic(self, block: Floats) -> Floats:
        """At each change point, 1; elsewhere 0."""
        paths = np.zeros(block.shape)
        for path, series in zip(paths, block, strict=True):
            path[_read(series).model.points] = 1
        return paths

    def panels(self, series: Floats) -> list[Panel]:
        reading = _read(series)
        fit = reading.centre + reading.unit * (reading.model.fit + reading.model.removed)
        return [Curves("Fit", {"fit": fit}, over_series=True)]


class _Reading(NamedTuple):
    """`model` is of the series less `centre`, over `unit`, without its outliers."""

    model: Model
    season: Season | None
    outliers: int
    centre: float
    unit: float

    def assumptions(self) -> str:
        model = self.model
        if model.spent > (self.season.parameters if self.season else 0):
            shape = "a smooth trend"
        else:
            shape = "straight-line segments" if model.sloped.any() else "level segments"
        if model.wanders:
            noise = "noise that wanders like a random walk, so only prominent changes count"
        elif model.rho:
            noise = f"autocorrelated noise ({model.rho:.2f} at lag 1)"
        else:
            noise = "independent noise"
        parts = [f"Assumed {shape} in {noise}"]
        if self.season:
            parts.append(f"removed a cycle of about {round(self.season.period, 1):g} values")
        if self.outliers:
            parts.append(f"set aside {self.outliers} outlier{'s' * (self.outliers > 1)}")
        return "; ".join(parts) + "."


def _read(series: Floats) -> _Reading:
    unit = noise_sd(series, order=1)
    scaled = standardised(series, unit)
    values, outliers, shortest = without_outliers(scaled)
    model = best_model(values, shortest)
    season = find_season(values)
    if season and (adjusted := best_model(values, shortest, season)).score < model.score:
        model = adjusted
    else:
        season = None
    return _Reading(model, season, int(outliers), series[np.abs(scaled).argmin()], unit)
