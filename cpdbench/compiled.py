"""The one way in which kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

#: The fast-math flags that let a loop vectorise while NaN and infinity keep their meaning.
VECTOR_MATH = {"reassoc", "contract", "nsz"}


def kernel(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit`, cached on disk, free of the GIL, and with NumPy's division by zero.

    Numba judges a cache by the kernel's own file alone: after editing a kernel that another
    file calls, run `make clean`.
    """

    def compile_lazily(function: Function) -> Function:
        settings = {"nogil": True, "error_model": "numpy", **options}
        try:
            return cast(Function, numba.njit(cache=True, **settings)(function))
        except RuntimeError:  # neither the install nor the user's cache folder is writable
            return cast(Function, numba.njit(**settings)(function))

    return compile_lazily
