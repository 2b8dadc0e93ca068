"""Which levels a method can take."""

from cpdbench.detectors.base import Method
from cpdbench.errors import InputError
from cpdbench.level import Level


def check_level(method: Method, level: Level) -> None:
    for key, value in level:
        if value is not None and not method.tunable:
            raise InputError(f"{method.kind} has no threshold, so it takes no {key}", key)
    if level.arl is not None and not method.online:
        raise InputError(
            f"{method.kind} is offline and has no run length; use alpha, or add scrub", "arl"
        )
    if level.threshold is not None:
        try:
            method.check_threshold(level.threshold)
        except InputError as error:  # whichever key the method named, it is this one
            raise InputError(error.reason, "threshold") from None
