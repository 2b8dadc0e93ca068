"""The one way in which kernels are compiled."""

import inspect
import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import is_jitted

Function = TypeVar("Function", bound=Callable[..., Any])

#: The fast-math flags that let a loop vectorise while NaN and infinity keep their meaning.
VECTOR_MATH = {"reassoc", "contract", "nsz"}


def kernel(**options: Any) -> Callable[[Function], Function]:
    """`numba.njit`, cached on disk, free of the GIL, and with NumPy's division by zero."""

    def compile_lazily(function: Function) -> Function:
        settings = {"nogil": True, "error_model": "numpy", **options}
        function.__qualname__ += f"_{_sources_stamp(function):08x}"
        try:
            return cast(Function, numba.njit(cache=True, **settings)(function))
        except RuntimeError:  # neither the install nor the user's cache folder is writable
            return cast(Function, numba.njit(**settings)(function))

    return compile_lazily


def _sources_stamp(function: Callable[..., Any]) -> int:
    """Numba judges a cache by the kernel's own file, and would run stale code from any other.

    It finds the cache by the kernel's name, so the name carries a stamp of the kernel's folder,
    and of the folders of the kernels that its module imports.
    """
    imported = [value.py_func for value in function.__globals__.values() if is_jitted(value)]
    folders = {Path(inspect.getfile(each)).parent for each in (function, *imported)}
    return sum(map(_folder_stamp, folders)) % 2**32


@cache
def _folder_stamp(folder: Path) -> int:
    return zlib.crc32(b"".join(path.read_bytes() for path in sorted(folder.rglob("*.py"))))
