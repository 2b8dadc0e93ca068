"""A list where one value is expected stands for each of its items in turn."""

import itertools
import math
import typing
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from cpdbench import limits
from cpdbench.config.reading import Entry, Items
from cpdbench.detectors import METHODS
from cpdbench.errors import InputError, KeyPath
from cpdbench.filters import FILTERS
from cpdbench.parameters import Parameters, parse_number
from cpdbench.processes import PROCESSES
from cpdbench.registry import Registry

_NEVER_SWEPT = {"parameters", "uniform", "data", "name", "label", "scenarios"}
_TITLE_KEYS = ("label", "process", "method")


class Variant(NamedTuple):
    value: Any
    #: The dotted paths in which it differs from its siblings.
    swept: tuple[str, ...] = ()


def expand(entry: Any, model: type[Parameters] | None = None, key: KeyPath = ()) -> list[Variant]:
    """Every combination of the sweeps in `entry`. `model` tells which keys take lists."""
    if not isinstance(entry, Mapping):
        return [Variant(entry)]
    registry = _registry(entry, key)
    if registry and _is_list(entry[registry.key]):
        # Which keys take lists depends on the name, so the names are swept first.
        named = [Entry.like(entry, {**entry, registry.key: n}.items()) for n in entry[registry.key]]
        return _alternatives(named, None, key)
    if registry:
        model = None
        with suppress(InputError):  # a plug-in, or a mistake that validation will name
            model = registry[entry[registry.key]]

    choices = []
    for name, value in entry.items():
        field = model.model_fields.get(name) if model else None
        choices.append(_choices(value, field and field.annotation, (*key, name)))
    return _combinations(choices, key, lambda new: Entry.like(entry, zip(entry, new, strict=True)))


def _combinations(
    choices: list[list[Variant]], key: KeyPath, assemble: Callable[[list[Any]], Any]
) -> list[Variant]:
    refuse_large_sweep(math.prod(map(len, choices)), key)
    return [
        Variant(
            assemble([choice.value for choice in chosen]),
            tuple(path for choice in chosen for path in choice.swept),
        )
        for chosen in itertools.product(*choices)
    ]


def refuse_large_sweep(size: int, key: KeyPath = ()) -> None:
    if size > limits.SWEEP:
        raise InputError(f"expands to {size:,} combinations; the limit is {limits.SWEEP:,}", key)


def leaves(value: Any, key: KeyPath = ()) -> dict[str, Any]:
    """An expanded entry by dotted paths. A process or method stands at its own path by title."""
    path = ".".join(map(str, key))
    if _holds_entries(value):
        value = dict(enumerate(value))
    if not isinstance(value, Mapping):
        if _is_list(value):
            return {path: str(list(value))}
        with suppress(InputError):
            value = parse_number(value) if isinstance(value, str) and "/" in value else value
        return {path: value}
    titles = [str(value[name]) for name in _TITLE_KEYS if value.get(name) is not None]
    found = {path or "method": titles[0]} if titles else {}
    for name, item in value.items():
        if name not in (*_TITLE_KEYS, "name"):
            found |= leaves(item, (*key, name))
    return found


def differing(flattened: Sequence[Mapping[str, Any]]) -> list[str]:
    paths = dict.fromkeys(path for flat in flattened for path in flat)
    return [path for path in paths if any(f.get(path) != flattened[0].get(path) for f in flattened)]


def _choices(value: Any, annotation: Any, key: KeyPath) -> list[Variant]:
    if key[-1] in _NEVER_SWEPT:
        return [Variant(value)]
    if _list_depth(value) > _expected_depth(annotation):
        return _alternatives(value, _model_in(annotation), key)
    if _holds_entries(value):
        choices = [expand(item, None, (*key, place)) for place, item in enumerate(value)]
        return _combinations(choices, key, partial(Items.like, value))
    return expand(value, _model_in(annotation), key)


def _alternatives(items: Sequence, model: type[Parameters] | None, key: KeyPath) -> list[Variant]:
    if not items:
        raise InputError("an empty list leaves nothing to run", key)
    variants: list[Variant] = []
    for item in items:
        variants += expand(item, model, key)
        refuse_large_sweep(len(variants), key)

    # Titles tell most alternatives apart; their parameters, those that share a title.
    own = ".".join(map(str, key)) or "method"
    flattened = [leaves(variant.value, key) for variant in variants]
    namesakes: dict[str, list[dict[str, Any]]] = {}
    for flat in flattened:
        namesakes.setdefault(repr(flat.get(own)), []).append(flat)
    apart = {title: differing(group) for title, group in namesakes.items()}
    return [
        Variant(value, tuple(dict.fromkeys([own, *swept, *apart[repr(flat.get(own))]])))
        for (value, swept), flat in zip(variants, flattened, strict=True)
    ]


def _registry(entry: Mapping, key: KeyPath) -> Registry | None:
    if "process" in entry:
        return PROCESSES
    if "method" in entry:
        return FILTERS if key[-1:] == ("filter",) else METHODS
    return None


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple)


def _holds_entries(value: Any) -> bool:
    """Such as segments, each of which may have sweeps of its own."""
    return _is_list(value) and any(isinstance(item, Mapping) for item in value)


def _list_depth(value: Any) -> int:
    return 1 + max(map(_list_depth, value), default=0) if _is_list(value) else 0


def _expected_depth(annotation: Any) -> int:
    inner = max(map(_expected_depth, typing.get_args(annotation)), default=0)
    return inner + (typing.get_origin(annotation) in (tuple, list))


def _model_in(annotation: Any) -> type[Parameters] | None:
    if typing.get_origin(annotation) is None:
        is_model = isinstance(annotation, type) and issubclass(annotation, Parameters)
        return annotation if is_model else None
    return next(filter(None, map(_model_in, typing.get_args(annotation))), None)
