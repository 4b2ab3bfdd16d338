"""The one way code is compiled.

Python calls a kernel, whose machine code is kept on disk. A helper is compiled only into the
kernels that call it. It cannot allocate, and in return counts no references to its arrays.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core.caching import FunctionCache
from numba.extending import register_jitable
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Function = TypeVar("Function", bound=Callable[..., Any])

EPSILON = float(np.finfo(np.float64).eps)
IN_ORDER, ANY_ORDER = {"contract"}, {"contract", "reassoc"}
OPTIONS: dict[str, Any] = {"error_model": "numpy", "no_cfunc_wrapper": True}


def _fingerprint() -> bytes:
    """Hash this folder, which holds all that a kernel may use from outside its own file."""
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.glob("[!.]*.py")):
        digest.update(path.read_bytes())
    return digest.digest()


SOURCES = _fingerprint()


class _Cache(FunctionCache):
    """numba's disk cache, which by itself notices edits to the kernel's own file only."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)  # type: ignore[no-untyped-call]
        index = self._cache_file
        index._source_stamp = index._source_stamp, SOURCES


def _kernel(function: Function, fastmath: set[str]) -> Function:
    compiled = numba.njit(nogil=True, fastmath=fastmath, **OPTIONS)(function)
    with suppress(RuntimeError):  # No folder is writable, so each process compiles for itself.
        compiled._cache = _Cache(function)
    return cast(Function, compiled)


def _helper(function: Function, fastmath: set[str]) -> Function:
    options = OPTIONS | {"fastmath": fastmath, "forceinline": True, "_nrt": False}
    return register_jitable(**options)(function)


def kernel(function: Function) -> Function:
    """Compile with the arithmetic in the order written, free of the GIL."""
    return _kernel(function, IN_ORDER)


def summing_kernel(function: Function) -> Function:
    """Compile with leave to reorder sums, which lets them run in vector registers."""
    return _kernel(function, ANY_ORDER)


def helper(function: Function) -> Function:
    """Let kernels call this function, with the arithmetic in the order written."""
    return _helper(function, IN_ORDER)


def summing_helper(function: Function) -> Function:
    """Let kernels call this function, with leave to reorder sums."""
    return _helper(function, ANY_ORDER)
