"""Picking one thing of a study by the name that a user typed."""

from collections.abc import Mapping
from typing import TypeVar

from cpdbench.errors import InputError, unknown

Thing = TypeVar("Thing")


def choose(what: str, name: str | None, things: Mapping[str, Thing]) -> Thing:
    """The name may be left out where there is only one."""
    if name is None and len(things) == 1:
        return next(iter(things.values()))
    if name is None:
        raise InputError(f"say which with --{what}: {', '.join(map(repr, things))}")
    if name not in things:
        raise InputError(unknown(what, name, things))
    return things[name]
