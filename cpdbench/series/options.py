"""What a user can say about a file. Each option settles one thing that is otherwise inferred."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, field_validator

from cpdbench.errors import InputError
from cpdbench.parameters import Parameters, Whole

#: Delimiters that stand for runs of blanks, and for one cell a line.
BLANKS, UNDIVIDED = " ", ""

_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": BLANKS, "none": UNDIVIDED}

#: The name of a column, sheet or series, which YAML may have read as a number.
Name = Annotated[str, BeforeValidator(lambda name: str(name) if type(name) is int else name)]


class ReadOptions(Parameters):
    """How to read a file of series."""

    time_column: Name | None = None
    """The column of dates or other labels, by name or 0-based position; `none` for no column."""
    order: Literal["time", "file"] | None = None
    """Where times do not rise: sort the rows by time, or take them as the file has them."""
    skip_gaps: bool = False
    """Pass over cells that hold no finite number, instead of refusing them."""
    date_order: Literal["dmy", "mdy"] | None = None
    """Whether 01/02/2024 has the day or the month first."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    delimiter: str | None = None
    """The character between cells, or `tab`, `space` or `none`."""
    header: Whole | None = None
    """The line, counted from 1, that holds the columns' names; 0 if none does."""
    encoding: str | None = None
    """The text's encoding, such as cp1250."""
    sheet: Name | None = None
    """The sheet of a workbook, by name or 0-based position."""

    @field_validator("delimiter")
    @classmethod
    def _one_character(cls, given: str | None) -> str | None:
        delimiter = given and _DELIMITERS.get(given, given)
        if delimiter and (len(delimiter) > 1 or delimiter in '"\r\n'):
            raise InputError(f"expected one character, or tab, space or none, not {given!r}")
        return delimiter

    def spell(self, key: str, value: Any = "") -> str:
        """An option as this user would type it, for a message."""
        return f"`{key}: {str(value).lower() if value is True else value}`".replace(": `", "`")
