"""What the studies that draw figures share."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from cpdbench.arrays import Floats

BEFORE = 0.1
CHANGE_AT = 300


def frequency_change(after: float, length: int = 700) -> Floats:
    t = np.arange(length)
    return np.sin(2 * np.pi * np.where(t < CHANGE_AT, BEFORE, after) * t)


def save(figure: Figure, out: Path, name: str) -> None:
    for suffix in ("pdf", "png"):
        undated = {"CreationDate": None} if suffix == "pdf" else None
        figure.savefig(out / f"{name}.{suffix}", dpi=150, metadata=undated)
