"""How the filter's kernels are compiled."""

from collections.abc import Callable
from typing import Any

from cpdbench.compiled import Function, kernel

#: They borrow their arrays and allocate nothing, so a step counts no references.
BORROWING: dict[str, Any] = {"_nrt": False}

#: For loops that store. LLVM picks their scalar or their vector form by where the arrays lie, so
#: with reassociation two calls could differ in the last bit.
FUSED = {"contract"}


def borrowing(
    fastmath: set[str] | bool = False, inline: bool = False
) -> Callable[[Function], Function]:
    """The flags are always given, since a kernel without any takes its first caller's.

    `inline` is for what runs at every step: a call copies each array of a model or a posterior.
    """
    return kernel(fastmath=fastmath, forceinline=inline, **BORROWING)
