"""Numbers as people write them: decimal commas, grouped thousands, signs and currencies."""

import re
import unicodedata
from collections.abc import Iterable, Sequence

import numpy as np

from cpdbench.arrays import Floats

_MISSING = re.compile(
    r"|[-–—.?*]+|na|n/a|n\.a\.|[-+]?nan|nat|<na>|null|none|nil|missing|\\n|н/д|#[\w/]+[!?]|#n/a|#н/д",
    re.IGNORECASE,
)
_ORNAMENT = re.compile(r"^[$€£¥₽₹]\s*|(?<=[-+(])[$€£¥₽₹]\s*|\s*(?:[$€£¥₽₹%]|руб\.?|р\.)(?=\)?$)")


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:(?:[{group} '’]\d{{2}})*[{group} '’]\d{{3}})+"
    if group == ".":  # groups of two are Indian, and with points would match dates
        grouped = r"[1-9]\d{0,2}(?:[. '’]\d{3})+"
    body = rf"(?:{grouped}|\d+)(?:[{mark}]\d*)?|[{mark}]\d+"
    return re.compile(rf"[-+]?(?:(?:{body})(?:e[-+]?\d+)?|inf|infinity)", re.IGNORECASE)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
#: Reads as a number with either decimal mark, and as another number with each.
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


def is_missing(cell: str) -> bool:
    return _MISSING.fullmatch(cell) is not None


def is_number(cell: str) -> bool:
    return bool(_marks_that_fit(_bare(cell)))


def read_numbers(cells: Sequence[str], decimal: str) -> Floats:
    """NaN wherever a cell is not a number with this decimal mark."""
    if decimal == ".":
        try:
            if "_" not in "".join(cells):  # Python alone reads 1_2 as 12
                return np.array(cells, dtype=float)
        except ValueError:
            pass
    pattern, plain = _PATTERNS[decimal], _TO_PLAIN[decimal]
    bare = map(_bare, cells)
    return np.array([float(c.translate(plain)) if pattern.fullmatch(c) else np.nan for c in bare])


def evident_decimal(cells: Iterable[str]) -> str | None:
    """The decimal mark, if some cells can be read with one only."""
    votes = {".": 0, ",": 0}
    for cell in cells:
        if ("." in cell or "," in cell) and len(marks := _marks_that_fit(_bare(cell))) == 1:
            votes[marks[0]] += 1
            if abs(votes["."] - votes[","]) >= 20:
                break
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def likely_decimal(cells: Sequence[str], delimiter: str | None) -> tuple[str, str | None]:
    """For cells with no evident mark: the likelier one, and a cell to query if there is doubt."""
    if not re.search("[.,]", "".join(cells)):
        return ".", None
    bare = [_bare(cell) for cell in cells]
    doubtful = next((cell for cell in bare if _TWO_WAYS.fullmatch(cell)), None)
    if doubtful is None:
        return ".", None
    # Beside 987, 1.023 is a thousand and 23.
    hundreds = any(re.fullmatch(r"[-+]?\d{3}", cell) for cell in bare)
    if "." in doubtful:
        return ("," if hundreds else "."), (doubtful if hundreds or delimiter == ";" else None)
    return ("." if hundreds or delimiter == "," else ","), doubtful


def _marks_that_fit(bare: str) -> list[str]:
    return [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(bare)]


def _bare(cell: str) -> str:
    """Without currency or per cent, and with an ordinary minus in front."""
    if cell[-1:].isdigit() and cell.isascii() and "$" not in cell:
        return cell
    cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("–", "-")
    cell = _ORNAMENT.sub("", cell.replace("∞", "inf"))
    if cell.startswith("(") and cell.endswith(")"):
        return f"-{cell[1:-1]}"
    return f"-{cell[:-1]}" if cell.endswith("-") else cell
