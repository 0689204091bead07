"""Numba decorators for loops that arrays cannot express. A kernel allocates nothing: its caller does.

Without Numba's compiler, kernels run as the Python that they are written in.
"""

import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numpy as np

try:
    import numba
except (ImportError, OSError):  # OSError is for an LLVM library that does not load
    HAS_COMPILER = False
else:
    HAS_COMPILER = not numba.config.DISABLE_JIT  # type: ignore[attr-defined]

Function = TypeVar("Function", bound=Callable[..., Any])


def _jit(**options: Any) -> Any:
    if not HAS_COMPILER:
        return lambda function: function
    # Counting references to the arrays (_nrt) would cost several times the arithmetic.
    options |= {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
    return numba.njit(**options)


def compiled(function: Function) -> Function:
    """For a function that only other kernels call."""
    return cast(Function, _jit(no_cpython_wrapper=True)(function))


def inlined(function: Function) -> Function:
    return cast(Function, _jit(no_cpython_wrapper=True, forceinline=True)(function))


def reordered(function: Function) -> Function:
    """Like `compiled`, but sums may be taken in any order, which lets the processor do several at once."""
    return cast(Function, _jit(no_cpython_wrapper=True, fastmath={"reassoc", "contract", "nsz"})(function))


def fused_entry_point(function: Function) -> Function:
    """Like `entry_point`, but a·b + c may be one step, rounded once. So may it in the kernels it calls."""
    return entry_point(function, fastmath={"contract"})


def entry_point(function: Function, **options: Any) -> Function:
    """Compiled on its first call, and kept on disk for later processes if some folder can be written."""
    if not HAS_COMPILER:
        return np.errstate(all="ignore")(function)  # compiled code gives inf and NaN without a warning
    # Numba notices changes to the function's own file only. Its cache is named after the function.
    beside = sorted(Path(function.__code__.co_filename).parent.glob("*.py"))
    function.__qualname__ += f"_{zlib.crc32(b''.join(path.read_bytes() for path in beside)):08x}"
    try:
        return cast(Function, _jit(nogil=True, cache=True, **options)(function))
    except RuntimeError:
        return cast(Function, _jit(nogil=True, **options)(function))
