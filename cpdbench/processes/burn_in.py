"""How long a recursion runs before its values are kept."""

from math import ceil, log

_SHORTEST = 200
_LONGEST = 20_000
_TRACE = 1e-4


def burn_in(persistence: float) -> int:
    """Steps until a start that fades by this factor a step has left almost no trace."""
    if persistence >= 1:
        return _LONGEST
    steps = ceil(log(_TRACE) / log(persistence)) if persistence > 0 else 0
    return min(max(steps, _SHORTEST), _LONGEST)
