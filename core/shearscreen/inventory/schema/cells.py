"""A validated table as NumPy arrays, one column at a time."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shearscreen.arrays import Bools, Floats, Ints, filled, group_max
from shearscreen.inventory.schema.concrete_classes import class_strength
from shearscreen.inventory.schema.designations import SHAPE_COLUMNS, SHAPES
from shearscreen.inventory.schema.units import split_suffix


def lookup(texts: pa.ChunkedArray, number_for: Callable[[str], float | None]) -> Floats:
    """A number for each text, worked out once for each distinct one; NaN where there is none."""
    if texts.null_count == len(texts):
        return np.full(len(texts), np.nan)
    distinct = pc.unique(texts).drop_null()
    numbers = pa.array([number_for(text) for text in distinct.to_pylist()], pa.float64())
    return np.asarray(numbers.take(pc.index_in(texts, distinct)).to_numpy(zero_copy_only=False))


class Cells:
    """`cells["p_kn"]` is that column in N, mm and MPa, with NaN for an empty cell."""

    def __init__(self, table: pa.Table) -> None:
        self.table = table
        self.size: int = table.num_rows
        self._numbers: dict[str, Floats] = {}

    def __getitem__(self, name: str) -> Floats:
        if name not in self._numbers:
            values = self.stated(name)
            if name in SHAPE_COLUMNS:
                values = filled(self.of_shape(name), values)
            self._numbers[name] = values
        return self._numbers[name]

    def stated(self, name: str) -> Floats:
        """The column as the user gave it, without what a standard shape implies."""
        unit = split_suffix(name)[1]
        values = np.asarray(self.table[name].to_numpy(), dtype=float)
        return values * unit.size if unit else values

    def of_shape(self, size: str) -> Floats:
        return lookup(self.table["shape"], lambda shape: SHAPES[shape][size])

    def given(self, name: str) -> Bools:
        column = self.table[name]
        if column.null_count in (0, self.size):  # most are, and a call of Arrow takes far longer
            return np.full(self.size, not column.null_count)
        return np.asarray(column.is_valid().to_numpy())

    def positive(self, name: str) -> Bools:
        return self[name] > 0

    def among(self, name: str, *choices: str) -> Bools:
        column = self.table[name]
        if column.null_count == self.size:
            return np.zeros(self.size, dtype=bool)
        return np.asarray(pc.is_in(column, pa.array(choices, pa.string())).to_numpy())

    @cached_property
    def fck(self) -> Floats:
        """From `fck_mpa`, else the class, else the mean strength (EN 1992-1-1 Table 3.1)."""
        of_class = lookup(self.table["concrete_class"], class_strength)
        return filled(self["fck_mpa"], filled(of_class, np.maximum(self["fcm_mpa"] - 8, self["fcm_mpa"] / 3)))

    @cached_property
    def _span_lists(self) -> pa.Array:
        return pc.split_pattern_regex(self.table["spans_m"].combine_chunks(), "[+;]")

    @cached_property
    def span_counts(self) -> Ints:
        return np.asarray(pc.list_value_length(self._span_lists).fill_null(0).to_numpy(), dtype=np.int64)

    @cached_property
    def span_lengths(self) -> Floats:
        """All rows' spans, one after another."""
        return np.asarray(np.asarray(self._span_lists.flatten().cast(pa.float64()).to_numpy()) * 1000)

    @cached_property
    def longest_span(self) -> Floats:
        rows = np.repeat(np.arange(self.size), self.span_counts)
        return np.where(self.span_counts > 0, group_max(self.span_lengths, rows, self.size), np.nan)

    @cached_property
    def written_as_continuous(self) -> Bools:
        return np.asarray(pc.match_substring(self.table["spans_m"], "+").fill_null(False).to_numpy())
