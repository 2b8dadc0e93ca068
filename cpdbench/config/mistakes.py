"""Collecting a config's mistakes, each with its file, line and key."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cpdbench.config.reading import line_of
from cpdbench.errors import InputError, KeyPath

_MOST_SHOWN = 10


def located(source: str, line: int | None, error: InputError) -> str:
    return f"{source}:{line}: {error}" if line else f"{source}: {error}"


class Mistakes:
    def __init__(self, source: str, config: Any) -> None:
        self._source = source
        self._config = config
        self._found: dict[tuple[int | None, KeyPath], str] = {}

    @contextmanager
    def at(self, key: KeyPath = (), entry: Any = None) -> Iterator[None]:
        """Note a mistake under `key` and carry on. `entry` is the expanded value there."""
        try:
            yield
        except InputError as error:
            whole = (*key, *error.key)
            line = line_of(entry, error.key) or line_of(self._config, whole)
            text = located(self._source, line, InputError(error.reason, whole))
            self._found.setdefault((line, whole), text)

    def refuse_if_any(self) -> None:
        if found := list(self._found.values()):
            rest = [f"and {len(found) - _MOST_SHOWN} more"] * (len(found) > _MOST_SHOWN)
            raise InputError("\n".join(found[:_MOST_SHOWN] + rest)) from None
