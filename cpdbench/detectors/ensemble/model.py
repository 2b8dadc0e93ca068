"""What an ensemble has learned: validated JSON data that can score a series."""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from cpdbench.arrays import Floats
from cpdbench.compiled import kernel
from cpdbench.detectors.base import Scorer
from cpdbench.detectors.charts.level import InControl
from cpdbench.parameters import Number, Parameters

Rule = Literal["majority", "weighted", "logistic", "rich"]

#: Features in progress: takes a series' next n values and returns (n, columns).
Extractor = Callable[[Floats], Floats]

_VALUES_AT_ONCE = 4096


class Model(Parameters):
    format_version: Literal[1]
    rule: Rule
    level: InControl
    weights: tuple[Number, ...] = ()
    intercept: Number = 0.0
    #: The entry of the filter on whose residuals it was trained. That filter's wrapper adds it.
    filter: Any = None

    @abstractmethod
    def extractor(self) -> Extractor: ...

    @property
    def min_length(self) -> int:
        return (self.level.learn or 0) + 1

    @property
    def accepts_gaps(self) -> bool:
        return False

    def stored(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude={"filter"})

    def combine(self, features: Floats) -> Floats:
        return _weighted_sums(features, np.array(self.weights), self.intercept)

    def scorer(self) -> Scorer:
        extract = self.extractor()

        def score(values: Floats) -> Floats:
            statistic = np.empty(len(values))
            for start in range(0, len(values), _VALUES_AT_ONCE):
                piece = slice(start, start + _VALUES_AT_ONCE)
                statistic[piece] = self.combine(extract(values[piece]))
            return statistic

        return score


@kernel()
def _weighted_sums(features: Floats, weights: Floats, intercept: float) -> Floats:
    """Unlike a matrix product, it rounds a row the same way however many rows there are."""
    sums = np.empty(len(features))
    for row in range(len(features)):
        total = intercept
        for column in range(len(weights)):
            total += weights[column] * features[row, column]
        sums[row] = total
    return sums
