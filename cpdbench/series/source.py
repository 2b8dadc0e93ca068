"""One series from a user's file, as a config names it."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
from pydantic import model_validator

from cpdbench.arrays import Floats
from cpdbench.parameters import UserPath
from cpdbench.series.formats import naming
from cpdbench.series.options import Name, ReadOptions
from cpdbench.series.table import read_table


class Series(NamedTuple):
    name: str
    values: Floats
    times: Sequence[str] | None


class SeriesFile(ReadOptions):
    """A file and the column to take from it. A bare path stands for its only series."""

    path: UserPath
    """A text, Parquet, NumPy, Excel or JSON file."""
    column: Name | None = None
    """The series, by name or 0-based position, if the file has several."""

    @model_validator(mode="before")
    @classmethod
    def _accept_bare_path(cls, given: Any) -> Any:
        return {"path": given} if isinstance(given, str | PathLike) else given

    def load(self) -> Series:
        """The values are all finite: with `skip_gaps`, rows that have none are left out."""
        table = read_table(self.path, self)
        with naming(self.path):
            column = table.choose_one(self.column)
            values = table.values(column)
        rows = np.flatnonzero(np.isfinite(values))
        times = None if table.times is None else [table.times[row] for row in rows]
        return Series(column.name, values[rows], times)
