"""From a config's entry to a method, with its filter and sliding window around it."""

from typing import Any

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

        method: Method = build_plugin(name, parameters)
    else:
        method = METHODS[name].parse(parameters)
    if filter_entry is None:
        filter_entry = method.own_filter
    if scrub is not None:
        from cpdbench.detectors.scrub import scrubbed

        with InputError.within("scrub"):
            method = scrubbed(method, scrub)
    if filter_entry is not None:
        from cpdbench.detectors.filtered import filtered

        with InputError.within("filter"):
            method = filtered(method, filter_entry)
    return method
