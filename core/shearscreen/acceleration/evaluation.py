"""Calls a function with records of arrays: as a compiled replay where that pays, otherwise in NumPy."""

import contextlib
import functools
import os
from collections.abc import Callable, Iterator, Sequence
from contextvars import ContextVar
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from shearscreen.acceleration.operations import MOST_LANES
from shearscreen.acceleration.pinned import PinnedArrays, Selection, address, arrays_in, rebuilt, rows_of
from shearscreen.acceleration.tape import UntraceableError

__all__ = ["PinnedArrays", "UntraceableError", "accelerated", "tracing_required", "worth_tracing"]

Result = TypeVar("Result")

FEWEST_ROWS = 1000  # of an input; with fewer, NumPy has finished before tracing has paid for itself
NUMPY_BLOCK = 8192  # stations; it bounds the memory of NumPy's intermediate arrays

_required = ContextVar("tracing_required", default=False)


def _setting() -> str:
    text = os.environ.get("SHEARSCREEN_ACCELERATE", "").strip().lower()
    return "0" if text in ("false", "no", "off") else text


def worth_tracing(rows: int) -> bool:
    """Ask once for a whole input. A replay differs from NumPy in the last bits, so partitions must agree."""
    return _setting() == "always" or (_setting() != "0" and rows >= FEWEST_ROWS)


@contextlib.contextmanager
def tracing_required() -> Iterator[None]:
    """For tests: all calls in this thread are traced, and one that cannot be raises UntraceableError."""
    token = _required.set(True)
    try:
        yield
    finally:
        _required.reset(token)


def accelerated(
    function: Callable[..., Result], *arguments: Any, trace: bool = True, elementwise: bool = False
) -> Result:
    """`function(*arguments)`, as new arrays that have the arguments' last axis, and without NumPy's warnings.

    The arguments are what `PinnedArrays` takes, or what its `take` gives. The function is traced once for all
    that equal it, so it must depend on nothing else. It runs in NumPy if it cannot be traced exactly, without
    `trace`, under SHEARSCREEN_ACCELERATE=0, and without Numba's compiler.

    `elementwise` promises that no station's result depends on another, so NumPy may take a few at a time.
    """
    given = [one if isinstance(one, Selection) else PinnedArrays(one).take(None) for one in arguments]
    (size,) = {argument.size for argument in given}
    if _required.get() or (trace and _setting() != "0"):
        try:
            return _replay_of(function, given)(given, size)
        except UntraceableError:
            if _required.get():
                raise
    # Outside the handler, so that an error of the function's own appears as it does in NumPy.
    return _in_numpy(function, given, size, NUMPY_BLOCK if elementwise else size)


def _in_numpy(function: Callable[..., Result], given: list[Selection], size: int, block: int) -> Result:
    parts = []
    for start in range(0, size, block) if size else [0]:
        with np.errstate(all="ignore"):
            found = function(*(argument.copied(slice(start, start + block)) for argument in given))
        parts.append([_at_every_station(array, min(block, size - start)) for array in arrays_in(found)])
    result: Result = rebuilt(found, map(_joined, zip(*parts, strict=True)))
    return result


def _at_every_station(values: Any, size: int) -> NDArray[Any]:
    array = np.atleast_1d(values)
    return np.broadcast_to(array, (*array.shape[:-1], size)) if array.shape[-1] == 1 else array


def _joined(blocks: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """A block in which `may_hold` skipped some work may lack the axis of the load cases."""
    if len(blocks) == 1:
        return blocks[0].copy()
    leading = np.broadcast_shapes(*(block.shape[:-1] for block in blocks))
    return np.concatenate([np.broadcast_to(block, (*leading, block.shape[-1])) for block in blocks], axis=-1)


class _Replay(Generic[Result]):
    """A function's machine code for arguments of one layout."""

    def __init__(self, function: Callable[..., Result], examples: list[Selection]) -> None:
        # Only what runs a program waits for LLVM.
        from shearscreen.acceleration.machine import MachineCode
        from shearscreen.acceleration.recordings import recorded

        (_, self._constants, self._results, self._like), code = recorded(function, examples)
        self._code, self._constants_at = MachineCode(code), address(self._constants)

    def __call__(self, arguments: list[Selection], size: int) -> Result:
        if 0 < size < MOST_LANES:
            arguments = [argument.repeated_to(MOST_LANES) for argument in arguments]
        room = arguments[0].size
        results = [np.empty((*shape, room), dtype) for shape, dtype in self._results]
        indices = [0 if one.places is None else address(one.places) for one in arguments]
        addresses = np.concatenate([*(one.rows() for one in arguments), rows_of(results), indices])
        if size and not self._code.run(address(addresses), self._constants_at, room):
            raise UntraceableError("An argument has integers that are too large to be replayed exactly.")
        if room > size:
            results = [array[..., :size].copy() for array in results]
        result: Result = rebuilt(self._like, iter(results))
        return result


@functools.lru_cache(maxsize=256)
def _replays(function: Callable[..., Any]) -> dict[Any, _Replay[Any] | str]:
    """By the arguments' layout: the replay, or why there is none."""
    return {}


def _replay_of(function: Callable[..., Result], given: list[Selection]) -> _Replay[Result]:
    from shearscreen.acceleration.kernels import HAS_COMPILER

    if not HAS_COMPILER:
        raise UntraceableError("Numba's compiler is not available.")
    try:
        replays = _replays(function)
    except TypeError as error:
        raise UntraceableError("The function has no hash, by which to find its replay again.") from error
    layout = tuple((argument.pinned.kind, argument.places is None) for argument in given)
    if (replay := replays.get(layout)) is None:
        try:
            replay = replays[layout] = _Replay(function, given)
        except Exception as error:  # NumPy will show whether it is a fault of the function's own
            replays[layout] = reason = str(error)
            raise UntraceableError(reason) from error
    if isinstance(replay, str):
        raise UntraceableError(replay)
    return replay
