"""Records of arrays, flattened into what a replay reads and writes."""

import ctypes
import itertools
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from shearscreen.arrays import ArrayRecord, Ints

_kinds: dict[Any, int] = {}
_numbers = itertools.count()


def arrays_in(value: Any) -> list[Any]:
    """Of an array, or of records, tuples and dicts of them."""
    if type(value) is np.ndarray:
        return [value]
    if isinstance(value, ArrayRecord):
        value = tuple([getattr(value, name) for name in value.__dataclass_fields__])
    elif isinstance(value, dict):
        value = tuple(value.values())
    if not isinstance(value, tuple):
        return [value]
    return [array for part in value for array in ((part,) if type(part) is np.ndarray else arrays_in(part))]


def rebuilt(like: Any, arrays: Iterator[Any]) -> Any:
    """The reverse of `arrays_in`."""
    if isinstance(like, ArrayRecord):
        record, old = object.__new__(type(like)), vars(like)
        new = vars(record)
        for name in like.__dataclass_fields__:
            part = old[name]
            new[name] = next(arrays) if part is None or type(part) is np.ndarray else rebuilt(part, arrays)
        return record
    if isinstance(like, dict):
        return {key: rebuilt(part, arrays) for key, part in like.items()}
    if isinstance(like, tuple):
        return getattr(like, "_make", tuple)([rebuilt(part, arrays) for part in like])
    return next(arrays)


def address(array: NDArray[Any]) -> int:
    """Of a contiguous array."""
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array.data))  # several times quicker than the other
    except (TypeError, ValueError):  # it is read-only, or empty
        return int(array.ctypes.data)


def rows_of(arrays: Iterable[NDArray[Any]], start: int = 0) -> Ints:
    """The address of position `start` in each row of some contiguous arrays."""
    rows: list[int] = []
    for array in arrays:
        if array.nbytes:
            first = address(array) + start * array.itemsize
            rows += range(first, first + array.nbytes, array.shape[-1] * array.itemsize)
    return np.array(rows, np.int64)


class PinnedArrays:
    """An array, or a record, tuple or dict of arrays that share their last axis, located for machine code.

    What goes into many calls is worth pinning once.
    """

    def __init__(self, values: Any) -> None:
        self.values, self.arrays = values, [np.ascontiguousarray(array) for array in arrays_in(values)]
        (self.size,) = {array.shape[-1] for array in self.arrays}
        self.layout = tuple([(array.shape[:-1], array.dtype) for array in self.arrays])

    @cached_property
    def kind(self) -> int:
        """Equal for equal layouts, and quicker to look up."""
        return _kinds.setdefault(self.layout, next(_numbers))

    @cached_property
    def rows(self) -> Ints:
        return rows_of(self.arrays)

    def blank(self, size: int) -> "PinnedArrays":
        """Like this one, with room for `size` positions."""
        arrays = (np.empty((*array.shape[:-1], size), array.dtype) for array in self.arrays)
        return PinnedArrays(rebuilt(self.values, arrays))

    def put(self, start: int, values: Any) -> None:
        for array, part in zip(self.arrays, arrays_in(values), strict=True):
            array[..., start : start + part.shape[-1]] = part

    def take(self, index: Ints | None) -> "Selection":
        """Like an array's, but without a copy. None takes all."""
        if index is None:
            return Selection(self, None, self.size)
        index = np.ascontiguousarray(index, np.int64)
        # Machine code checks no bounds. Read without its sign, a negative index is too large as well.
        if index.size and index.view(np.uint64).max() >= self.size:
            raise IndexError("An index is out of range.")
        return Selection(self, index, len(index))

    def neighbours(self, step: int = 1) -> tuple["Selection", "Selection"]:
        """All but the last `step` positions, and all but the first. They are read faster than by an index."""
        return Selection(self, None, self.size - step), Selection(self, None, self.size - step, start=step)


class Selection(NamedTuple):
    """Some positions of pinned arrays."""

    pinned: PinnedArrays
    places: Ints | None  # None for those from `start` on
    size: int
    start: int = 0

    def rows(self) -> Ints:
        return rows_of(self.pinned.arrays, self.start) if self.start else self.pinned.rows

    def repeated_to(self, size: int) -> "Selection":
        again = np.arange(size) % self.size
        if self.places is not None:
            return Selection(self.pinned, self.places[again], size)
        arrays = tuple(array.take(self.start + again, -1) for array in self.pinned.arrays)
        return Selection(PinnedArrays(arrays), None, size)

    def copied(self, part: slice) -> Any:
        """As ordinary arrays, which a function may change without harm."""
        if self.places is None:
            whole = slice(self.start, self.start + self.size)
            arrays = [array[..., whole][..., part].copy() for array in self.pinned.arrays]
        else:
            places = self.places[part]
            arrays = [array.take(places, -1) for array in self.pinned.arrays]
        return rebuilt(self.pinned.values, iter(arrays))
