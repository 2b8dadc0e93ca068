"""A finished study, as reports see it."""

from dataclasses import dataclass
from typing import Any

import pandas as pd


@dataclass(frozen=True)
class Results:
    """The tables and the manifest of docs/results.md. A table that does not apply is empty."""

    summary: pd.DataFrame
    thresholds: pd.DataFrame
    curves: pd.DataFrame
    manifest: dict[str, Any]
