"""Predictive models. A new one is a file that follows `contract.Model`, and a line in `MODELS`."""

from cpdbench.detectors.bocpd.models.contract import Model
from cpdbench.detectors.bocpd.models.exponential import Exponential
from cpdbench.detectors.bocpd.models.gaussian import Gaussian
from cpdbench.detectors.bocpd.models.general import General
from cpdbench.detectors.bocpd.models.heuristic import Heuristic, LegacyHeuristic
from cpdbench.detectors.bocpd.models.legacy import LegacyGaussian

MODELS: dict[str, type[Model]] = {
    "gaussian": Gaussian,
    "exponential": Exponential,
    "heuristic": Heuristic,
    "general": General,
}

#: What replaces a model under `variance_update: legacy`.
LEGACY_MODELS: dict[str, type[Model]] = {"gaussian": LegacyGaussian, "heuristic": LegacyHeuristic}
