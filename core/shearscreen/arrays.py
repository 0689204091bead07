"""Array types, and the few array operations that the whole library shares."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]
Bools = NDArray[np.bool_]
Texts = NDArray[Any]


@dataclass(frozen=True)
class ArrayRecord:
    """A dataclass whose fields are arrays (or other records) that share their last axis."""

    def take(self, index: Ints) -> Self:
        """The same record for the chosen positions only."""
        taken = object.__new__(type(self))  # several times quicker than a frozen class's __init__
        own, new = vars(self), vars(taken)
        for name in self.__dataclass_fields__:
            value = own[name]
            new[name] = value.take(index) if isinstance(value, ArrayRecord) else value.take(index, -1)
        return taken

    def put(self, index: Ints, part: Self) -> None:
        """Writes another record into the chosen positions; their fields must be arrays."""
        for name in self.__dataclass_fields__:
            getattr(self, name)[..., index] = getattr(part, name)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        """One after another; their fields must be arrays."""
        return cls(
            *(np.concatenate([vars(p)[name] for p in parts], axis=-1) for name in cls.__dataclass_fields__)
        )


def as_array(values: Any) -> NDArray[Any]:
    """Tells the type checker what NumPy's hints lose track of. Unlike `np.asarray`, it converts nothing."""
    return cast("NDArray[Any]", values)


def may_hold(mask: Any) -> bool:
    """True unless `mask` is provably false everywhere.

    It is only for skipping needless work: the caller's result must be right if the answer is always true.
    An array type that stands in for numbers can answer through a method of this name.
    """
    if type(mask) is np.ndarray:
        return bool(np.count_nonzero(mask))  # a tenth of the time of `any` on a few stations
    return bool(mask.may_hold() if hasattr(mask, "may_hold") else np.any(mask))


def only_where(needed: Any, values: Callable[[], Any], otherwise: Any) -> NDArray[Any]:
    """`np.where(needed, values(), otherwise)`, without the call if nothing needs it.

    An array type that stands in for numbers can take over through a method of this name.
    """
    if hasattr(needed, "only_where"):
        return as_array(needed.only_where(values, otherwise))
    return as_array(np.where(needed, values() if may_hold(needed) else otherwise, otherwise))


def ratio(numerator: Floats | float, denominator: Floats | float, otherwise: Floats | float = 0.0) -> Floats:
    """numerator / denominator, or `otherwise` where the denominator is zero."""
    zero = np.equal(denominator, 0)
    if not may_hold(zero) and np.ndim(otherwise) == 0:
        return as_array(np.divide(numerator, denominator))
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(zero, otherwise, np.divide(numerator, denominator))


def sum_in_order(terms: Iterable[Floats] | Floats) -> Floats:
    """Along the first axis. From eight terms on, NumPy rounds a lone girder's sum differently from many."""
    return as_array(sum(terms))


def filled(values: Floats, fallback: Floats | float) -> Floats:
    """`values` with `fallback` in place of NaN, which stands for an empty cell."""
    return np.where(np.isnan(values), fallback, values)


def known(values: Floats) -> Bools:
    """Where a cell was not empty."""
    return ~np.isnan(values)


def positions_within(counts: Ints) -> Ints:
    """0, 1, … within each of consecutive groups: counts (2, 3) give 0, 1, 0, 1, 2."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


def group_max(values: Floats, group: Ints, size: int) -> Floats:
    """The largest value in each of `size` groups; -inf for an empty group."""
    largest = np.full(size, -np.inf)
    np.maximum.at(largest, group, values)
    return largest


def group_any(mask: Bools, group: Ints, size: int) -> Bools:
    """Which of `size` groups have a member in `mask`."""
    return np.bincount(group[mask], minlength=size) > 0


def group_argmax(values: Floats, group: Ints, size: int) -> Ints:
    """The position of the largest value in each group that has members, in order of group.

    Values that differ by rounding alone count as equal and the first wins, so a symmetric girder
    always reports its left half.
    """
    largest = group_max(values, group, size)[group]
    near = np.flatnonzero(values >= largest * np.where(largest > 0, 1 - 1e-9, 1))
    return near[np.unique(group[near], return_index=True)[1]]


def joined(masks: Mapping[str, Bools], size: int, separator: str = "; ") -> Texts:
    """For each position, the keys whose mask is set there, as one text."""
    texts = np.full(size, "", dtype=object)
    for key, mask in masks.items():
        chosen = np.broadcast_to(mask, size)
        if chosen.any():
            texts[chosen] = np.where(texts[chosen] == "", key, texts[chosen] + separator + key)
    return texts


def scattered(values: NDArray[Any], positions: Ints, size: int) -> NDArray[Any]:
    """`values` at their positions among `size`; elsewhere NaN, empty text or false."""
    spread = np.full(size, {"O": "", "b": False}.get(values.dtype.kind, np.nan), dtype=values.dtype)
    spread[positions] = values
    return spread
