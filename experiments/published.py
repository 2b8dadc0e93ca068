"""A paper's printed figures, as `published.csv` lists them. README.md explains the columns."""

import csv
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import Literal, Self

from pydantic import field_validator, model_validator

from cpdbench.errors import InputError
from cpdbench.parameters import Count, NonNegative, Number, Parameters


class Published(Parameters):
    """One row. Figures stay text, because their digits say how they were rounded."""

    line: int
    keys: dict[str, str]
    source: str
    metric: str
    value: str
    study: str = ""
    runs: Count | None = None
    tolerance: NonNegative | None = None
    relation: Literal[">=", "<="] | None = None
    over: Literal["min", "max", "mean"] | None = None
    scale: Number = 1.0
    offset: Number = 0.0
    status: Literal["misprint", "differs", "unverifiable"] | None = None
    corrected: str = ""
    reason: str = ""

    @field_validator("value", "corrected")
    @classmethod
    def _is_decimal(cls, text: str) -> str:
        try:
            if Decimal(text).is_finite():
                return text
        except InvalidOperation:
            pass
        raise InputError(f"expected a decimal number, not {text!r}")

    @model_validator(mode="after")
    def _is_explained(self) -> Self:
        if self.status and not self.reason:
            raise InputError(f"is required with the status {self.status}", "reason")
        if (self.status == "misprint") != bool(self.corrected):
            raise InputError("goes with the status misprint, and only with it", "corrected")
        if not self.study and self.status != "unverifiable":
            raise InputError("is required unless the status is unverifiable", "study")
        if self.scale == 0:
            raise InputError("must not be 0", "scale")
        return self

    @property
    def target(self) -> float:
        """The figure that ours must match."""
        return float(self.corrected or self.value)

    @property
    def rounding(self) -> float:
        """Half a unit in the last printed place. A bound is not a rounded figure."""
        last_place = int(Decimal(self.corrected or self.value).as_tuple().exponent)
        return 0.0 if self.relation else 0.5 * 10.0**last_place


def read_published(path: Path) -> list[Published]:
    figures = []
    with path.open(newline="", encoding="utf-8-sig") as file:
        rows = csv.DictReader(file, restval="")
        for row in rows:
            try:
                figures.append(_parse(row, rows.line_num))
            except InputError as error:
                raise InputError(f"{path}:{rows.line_num}: {error}") from None
    return figures


def _parse(row: dict[str, str], line: int) -> Published:
    if None in row:
        raise InputError("has more cells than the header; quote text that holds a comma")
    filled = {column.strip(): cell.strip() for column, cell in row.items() if cell.strip()}
    own = Published.model_fields.keys() - {"line", "keys"}
    keys = {column: cell for column, cell in filled.items() if column not in own}
    fields = {column: cell for column, cell in filled.items() if column in own}
    return Published.parse({"line": line, "keys": keys, **fields})
