"""An ensemble of features in place of detectors."""

from typing import Any

from cpdbench.detectors.charts.level import InControl
from cpdbench.detectors.ensemble.examples import Examples
from cpdbench.detectors.ensemble.model import Model
from cpdbench.detectors.ensemble.rich_model import RichModel
from cpdbench.detectors.ensemble.trained import Trained


class Rich(Trained):
    """Trained on features of level, spread and correlation, for faults in awkward noise."""

    kind = "rich"

    def fit(self, examples: Examples, level: InControl) -> Model:
        return RichModel.fit(examples, level)

    def expectations(self) -> dict[str, Any]:
        return {"rule": "rich"}

    def default_threshold(self, length: int | None) -> float:
        return 0.0
