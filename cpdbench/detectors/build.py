"""From a config's entry to a method, with its filter and sliding window around it."""

from collections.abc import Callable
from typing import Annotated, Any

from pydantic import BeforeValidator

from cpdbench.detectors import METHODS
from cpdbench.detectors.base import Method
from cpdbench.errors import InputError


def build_method(entry: Any) -> Method:
    """`entry` is a name, or a mapping of `method`, its parameters, `scrub` and `filter`."""
    if isinstance(entry, Method):
        return entry
    name, parameters = METHODS.split(entry)
    scrub, filter_entry = parameters.pop("scrub", None), parameters.pop("filter", None)
    if isinstance(name, str) and ":" in name:
        from cpdbench.detectors.plugin import build_plugin

        method = build_plugin(name, parameters)
    else:
        method = METHODS[name].parse(parameters)
    if scrub is not None:
        from cpdbench.detectors.scrub import scrubbed

        method = _within("scrub", scrubbed, method, scrub)
    if filter_entry is not None:
        from cpdbench.detectors.filtered import filtered

        method = _within("filter", filtered, method, filter_entry)
    return method


def _within(key: str, wrap: Callable[[Method, Any], Method], inner: Method, entry: Any) -> Method:
    try:
        return wrap(inner, entry)
    except InputError as error:
        raise InputError(error.reason, (key, *error.key)) from None


#: The type of a parameter that is itself a method.
AnyMethod = Annotated[Method, BeforeValidator(build_method)]
