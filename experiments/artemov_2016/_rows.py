"""What the trend studies share: their summary rows, their test series and their figures."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from cpdbench.arrays import Floats
from cpdbench.metrics import estimates

SEED = 2016
#: The trend of the paper's example: a week of five-minute values.
DAILY_WAVE = 1.5 * np.sin(2 * np.pi * np.arange(2016) / 288)

Row = dict[str, Any]


def mean_row(metric: str, values: Floats, **keys: Any) -> Row:
    return {**keys, "metric": metric, **estimates.mean(values)._asdict()}


def exact_row(metric: str, value: float, **keys: Any) -> Row:
    return {**keys, "metric": metric, "value": value, "se": 0.0}


def root_mean_square(errors: Floats) -> Floats:
    """Of each series."""
    return np.sqrt(np.mean(errors**2, axis=-1))


def save(figure: Figure, out: Path, name: str) -> None:
    out.mkdir(parents=True, exist_ok=True)
    figure.savefig(out / f"{name}.pdf", metadata={"CreationDate": None})
    figure.savefig(out / f"{name}.png", dpi=130)
