"""The same girders' inputs in two runs, of which one may be older than the `details` table."""

import contextlib
import re
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shearscreen.arrays import Bools, Ints
from shearscreen.errors import InputError
from shearscreen.inventory.schema.column_parsing import read_with_each_mark
from shearscreen.inventory.schema.columns import DETAIL_COLUMNS, GIRDER_COLUMNS, INVENTORY, Column
from shearscreen.inventory.schema.header import titles_of
from shearscreen.inventory.texts import UNKNOWN, trimmed
from shearscreen.results.csv_export import map_keys
from shearscreen.results.schemas import LABELS
from shearscreen.results.stored import StoredRun

INPUTS = [column.name for column in GIRDER_COLUMNS if column.name != "girder_id"]
_NOT_IN_KEYS = [name for name in INPUTS if name in LABELS]
_DETAILS = [column.name for column in DETAIL_COLUMNS]

Inputs = dict[str, pa.ChunkedArray]


class Side(NamedTuple):
    run: StoredRun
    rows: Ints  # positions in `girders`, whose order `details` shares

    @property
    def has_details(self) -> bool:
        return bool(self.run.parts("details"))

    @property
    def map_and_types(self) -> list[str]:
        return [file["sha256"] for file in self.run.manifest["inputs"][1:]]

    def columns(self, table: str, names: list[str]) -> Inputs:
        return dict(zip(names, self.run.take(table, names, self.rows).columns, strict=True))


def surely_unedited(earlier: Side, later: Side) -> Bools:
    """By their keys for reuse, which is quicker than reading all inputs. False where those cannot tell."""
    run, basis = earlier.run, later.run.manifest.get("basis")
    comparable = len(earlier.rows) and basis and basis == run.manifest.get("basis")
    with contextlib.suppress(InputError, OSError, pa.ArrowException):  # the keys are damaged
        if comparable and run.size("reuse") == run.size("girders"):
            old, new = (
                side.columns("reuse", ["key"]) | side.columns("girders", _NOT_IN_KEYS)
                for side in (earlier, later)
            )
            return np.asarray(~np.any([differ(old[name], new[name]) for name in old], axis=0))
    return np.zeros(len(earlier.rows), dtype=bool)


def differ(before: pa.Array, after: pa.Array) -> Bools:
    if pa.types.is_floating(before.type):  # a workbook keeps 16 digits, and another unit moves the last
        old, new = (each.to_numpy(zero_copy_only=False) for each in (before, after))
        return np.asarray(~np.isclose(old, new, rtol=1e-11, atol=0, equal_nan=True))
    return np.array(pc.coalesce(pc.not_equal(before, after), pc.xor(before.is_null(), after.is_null())), bool)


def inputs_side_by_side(earlier: Side, later: Side) -> tuple[Inputs, Inputs]:
    """Without `details` on either side, its columns are left out."""
    released = [name for name in INPUTS if name not in _DETAILS]
    old, new = (
        side.columns("girders", released) | (side.columns("details", _DETAILS) if side.has_details else {})
        for side in (earlier, later)
    )
    if later.has_details and not earlier.has_details:
        old |= _from_extra(earlier, later, new)
    elif earlier.has_details and not later.has_details:
        new |= _from_extra(later, earlier, old)
    return old, new


def _from_extra(side: Side, other: Side, typed: Inputs) -> Inputs:
    """What `details` would have held: the other side's `typed` values, where they have the same source."""
    extra, other_extra = (each.columns("girders", ["extra"])["extra"] for each in (side, other))
    keys, found = sorted(map_keys(extra)), {}
    for column in DETAIL_COLUMNS:
        other_key = other.run.details_from.get(column.name)
        # A column that the other run only passed through is no input of either.
        titles = [key for key in keys if other_key and _scale(key, column)]
        key = other_key if other_key in titles else next(iter(titles), None)
        texts, other_texts = _texts(extra, key), _texts(other_extra, other_key)
        same = pc.equal(texts, other_texts).fill_null(False)
        if _scale(key, column) != _scale(other_key, column):
            same = pa.repeat(False, len(texts))
        if side.map_and_types == other.map_and_types:  # then so is what they supply
            same = pc.or_(same, pc.and_(texts.is_null(), other_texts.is_null()))
        readings = read_with_each_mark(texts, column, _scale(key, column) or 1.0)
        values = pc.coalesce(*(each for each, _ in readings))
        found[column.name] = pc.if_else(same, typed[column.name], values)
    return found


def _texts(extra: pa.ChunkedArray, key: str | None) -> pa.Array:
    if key is None:
        return pa.nulls(len(extra), pa.string())
    return trimmed(pc.map_lookup(extra, key, "first").combine_chunks(), UNKNOWN)


def _scale(key: str | None, column: Column) -> float | None:
    """None unless the key in `extra` names that column."""
    found = titles_of(INVENTORY).find(re.sub(r" \(column [0-9]+\)$", "", key or ""))
    return found[1] if found and found[0] == column else None
