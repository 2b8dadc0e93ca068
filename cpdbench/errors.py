"""The errors and the warning that users meet."""

import difflib
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

KeyPath = tuple[str | int, ...]


class InputError(ValueError):
    """A mistake in a config, a parameter or a series. The command line exits with status 2.

    `key` leads from the mapping being checked to the entry at fault, so that a config can
    name the line.
    """

    def __init__(self, reason: str, key: KeyPath | str = ()) -> None:
        super().__init__(reason, key)
        self.reason = reason
        self.key: KeyPath = (key,) if isinstance(key, str) else key

    def __str__(self) -> str:
        return f"{spell_key(self.key)}: {self.reason}" if self.key else self.reason

    @staticmethod
    @contextmanager
    def within(*key: str | int) -> Iterator[None]:
        """Mistakes found in this block lie under `key`."""
        try:
            yield
        except InputError as error:
            raise InputError(error.reason, (*key, *error.key)) from None


class RunError(RuntimeError):
    """Valid work could not be finished. The command line exits with status 1."""


class CpdbenchWarning(UserWarning):
    """A result was produced, but may not mean what its reader expects."""


def warn(message: str) -> None:
    warnings.warn(message, CpdbenchWarning, stacklevel=3)


def spell_key(key: KeyPath) -> str:
    """Write ("scenarios", 0, "sd") as scenarios[0].sd."""
    return "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in key).lstrip(".")


def unknown(what: str, given: object, choices: Iterable[str]) -> str:
    """Say that `given` is not among `choices`, and which of them is nearest."""
    valid = sorted(choices)
    nearest = difflib.get_close_matches(str(given).lower(), valid, n=1, cutoff=0.5)
    hint = f"; did you mean '{nearest[0]}'?" if nearest else "."
    return f"unknown {what} {given!r}{hint} Choose from: {', '.join(valid) or '(none)'}"
