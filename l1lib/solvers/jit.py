"""The one way kernels are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]
Kernel = TypeVar("Kernel", bound=Callable[..., Any])

EPSILON = float(np.finfo(np.float64).eps)


def _compile(function: Kernel, fastmath: set[str]) -> Kernel:
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "fastmath": fastmath}
    try:
        return cast(Kernel, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # No folder is writable, so each process compiles for itself.
        return cast(Kernel, numba.njit(**options)(function))


def kernel(function: Kernel) -> Kernel:
    """Compile with the arithmetic in the order written, free of the GIL."""
    return _compile(function, {"contract"})


def summing_kernel(function: Kernel) -> Kernel:
    """Compile with leave to reorder sums, which lets them run in vector registers."""
    return _compile(function, {"contract", "reassoc"})
