"""Numbers as text, rounded to the digits that their errors support."""

from math import ceil, floor, inf, isfinite, isnan, log10, nan
from typing import NamedTuple

MISSING = "–"
#: Significant digits of a figure that has no error.
_EXACT_DIGITS = 4


class Rounded(NamedTuple):
    value: str
    #: The standard error, a bound such as "≥0.996", or empty.
    error: str = ""

    def __str__(self) -> str:
        return f"{self.value} ({self.error})" if self.error else self.value


def rounded(value: float, se: float = nan) -> Rounded:
    """The error keeps two digits if it starts with 1 or 2, else one; the value ends with it."""
    if not isfinite(value) or not 0 < se < inf or se < 1e-12 * abs(value):
        return Rounded(exact(value, _EXACT_DIGITS), "∞" if se == inf and isfinite(value) else "")
    decimals = _decimals(se)
    size = max(abs(value), se)
    if 1e-4 <= size < 1e7:
        return Rounded(_fixed(value, decimals), _fixed(se, decimals))
    power = max(floor(log10(size)), -300)
    scaled = (f"{_fixed(part / 10.0**power, decimals + power)}e{power}" for part in (value, se))
    return Rounded(*scaled)


def rounded_rate(value: float, se: float, low: float, high: float, runs: float) -> Rounded:
    """About as fine as one run. A rate of 0 or 1 is not certain, so it shows its interval's end."""
    if not (runs >= 1 and isfinite(value + se + low + high) and low < high):
        return rounded(value, se)
    decimals = 2 if runs <= 100 else max(3, round(log10(runs)))
    if se > 0:
        first_digit = -int(f"{se:.0e}".partition("e")[2])
        decimals = min(max(decimals, first_digit), _decimals(se))
        return Rounded(_fixed(value, decimals), _fixed(se, decimals))
    scale = 10**decimals
    sign, bound = ("≤", ceil(high * scale)) if value == 0 else ("≥", floor(low * scale))
    return Rounded(_fixed(value, decimals), sign + _fixed(bound / scale, decimals))


def exact(value: float, digits: int = 10) -> str:
    """A setting, or a figure with no error, in its shortest form."""
    if isnan(value):
        return MISSING
    if not isfinite(value):
        return "∞" if value > 0 else "-∞"
    if 10**digits <= abs(value) < 1e7:
        return f"{value:.0f}"
    mantissa, _, power = f"{value + 0.0:.{digits}g}".partition("e")
    return f"{mantissa}e{int(power)}" if power else mantissa


def _decimals(se: float) -> int:
    """The place of the error's first digit, or of its second if the first is small."""
    mantissa, _, power = f"{se:.1e}".partition("e")
    return (float(mantissa) < 3) - int(power)


def _fixed(value: float, decimals: int) -> str:
    return f"{round(float(value), decimals) + 0.0:.{max(decimals, 0)}f}"  # + 0.0 turns -0 into 0
