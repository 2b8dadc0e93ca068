"""Classes by the names that configs use, imported only when asked for."""

import importlib
from collections.abc import Iterator, Mapping
from typing import Any, Generic, TypeVar

from cpdbench.errors import InputError, unknown
from cpdbench.parameters import Parameters

Member = TypeVar("Member", bound=Parameters)


class Registry(Generic[Member]):
    """`places` maps each name to "module:Class" within `package`; `key` is where configs put it."""

    def __init__(self, noun: str, key: str, package: str, places: dict[str, str]) -> None:
        self.noun = noun
        self.key = key
        self._package = package
        self._places = places

    def __iter__(self) -> Iterator[str]:
        return iter(self._places)

    def __getitem__(self, name: Any) -> type[Member]:
        if not isinstance(name, str) or name not in self._places:
            raise InputError(unknown(self.noun, name, self._places), self.key)
        module, _, attribute = self._places[name].partition(":")
        return getattr(importlib.import_module(f"{self._package}.{module}"), attribute)

    def split(self, entry: Any) -> tuple[Any, dict[str, Any]]:
        """An entry's name and its other keys. A bare name stands for an entry with none."""
        if isinstance(entry, str):
            return entry, {}
        if not isinstance(entry, Mapping):
            example = f"{{{self.key}: {next(iter(self))}}}"
            raise InputError(f"expected a {self.noun} such as {example}, not {entry!r:.80}")
        if self.key not in entry:
            raise InputError(f"is required. Choose from: {', '.join(self)}", self.key)
        return entry[self.key], {key: value for key, value in entry.items() if key != self.key}

    def build(self, entry: Any) -> Member:
        name, parameters = self.split(entry)
        return self[name].parse(parameters)
