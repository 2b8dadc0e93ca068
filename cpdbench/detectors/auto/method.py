"""Outliers, then seasons, then levels and lines in correlated noise."""

from math import nan
from typing import NamedTuple

import numpy as np

from cpdbench.arrays import Floats, Indices
from cpdbench.detectors.auto.model import Model, parameter_price
from cpdbench.detectors.auto.outliers import without_outliers
from cpdbench.detectors.auto.seasons import Season, find_season
from cpdbench.detectors.auto.selection import best_model
from cpdbench.detectors.base import OfflineMethod
from cpdbench.detectors.events import Detection
from cpdbench.detectors.segmentation.scale import noise_sd, standardised
from cpdbench.panels import Curves, Panel

#: A spectral line has a frequency, an amplitude and a phase.
_LINE_PARAMETERS = 3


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
        """At each change point, how far it improves the BIC; 0 elsewhere."""
        paths = np.zeros(block.shape)
        for path, series in zip(paths, block, strict=True):
            model = _read(series).model
            path[model.points] = model.worth()
        return paths

    def panels(self, series: Floats) -> list[Panel]:
        reading = _read(series)
        fit = reading.centre + reading.unit * reading.model.fit
        return [Curves("Fit", {"fit": fit}, over_series=True)]


class _Reading(NamedTuple):
    """`model` is of the series less `centre`, over `unit`, without its outliers and season."""

    model: Model
    season: Season | None
    outliers: int
    spread: float
    centre: float
    unit: float

    def assumptions(self) -> str:
        model = self.model
        shape = "straight-line" if model.sloped.any() else "level"
        if model.rho == 0:
            noise = "independent noise"
        elif model.rho < 0.9:
            noise = f"autocorrelated noise ({model.rho:.2f} at lag 1)"
        else:
            noise = "noise that wanders, so that only large changes can be told from it"
        parts = [f"Assumed {shape} segments in {noise}"]
        if self.season:
            parts.append(f"removed a cycle of about {1 / min(self.season.frequencies):.4g} values")
        if self.outliers:
            parts.append(f"set aside {self.outliers} outlier{'s' * (self.outliers > 1)}")
        return "; ".join(parts) + "."


def _read(series: Floats) -> _Reading:
    unit = noise_sd(series, order=1)
    scaled = standardised(series, unit)
    values, outliers, shortest = without_outliers(scaled)
    spread = float(values.var()) or 1.0
    model = best_model(values, shortest, spread)
    if season := find_season(values):
        adjusted = best_model(values - season.values, shortest, spread)
        price = _LINE_PARAMETERS * len(season.frequencies) * parameter_price(len(values))
        if adjusted.score + price < model.score:
            model = adjusted
        else:
            season = None
    centre = series[np.abs(scaled).argmin()]
    return _Reading(model, season, int(outliers), spread, centre, unit)
