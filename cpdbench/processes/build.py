"""From a config's entry to a process."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from cpdbench.processes import PROCESSES
from cpdbench.processes.base import Process


def build_process(entry: Any) -> Process:
    """`entry` is a name, or a mapping of `process` and its parameters."""
    if isinstance(entry, Process):
        return entry
    from cpdbench.processes.drawn import DrawnProcess, find_ranges

    PROCESSES.split(entry)
    ranges = dict(find_ranges(entry))
    return DrawnProcess.around(entry, ranges) if ranges else build_fixed_process(entry)


def build_fixed_process(entry: Any) -> Process:
    """An entry that is known to hold no ranges."""
    name, parameters = PROCESSES.split(entry)
    if isinstance(name, str) and ":" in name:
        from cpdbench.processes.plugin import build_plugin

        return build_plugin(name, parameters)
    return PROCESSES[name].parse(parameters)


#: The type of a parameter that is itself a process.
AnyProcess = Annotated[Process, BeforeValidator(build_process)]
