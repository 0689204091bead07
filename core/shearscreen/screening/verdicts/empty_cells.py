"""Screens girders again with their empty cells at the ends of their plausible ranges.

A pass stands only if it holds at every adverse end. A look-up is advised only if a favourable end would pass.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shearscreen.arrays import Bools, Ints, Texts, joined, scattered
from shearscreen.girders.gaps import Gaps
from shearscreen.girders.unknowns import GRADES, Filling, Unknown
from shearscreen.inventory.registers.assumptions import unconfirmed
from shearscreen.inventory.schema.cells import Cells
from shearscreen.inventory.schema.units import split_suffix
from shearscreen.screening.portions import assessable_structure, in_portions
from shearscreen.screening.stock import read_stock
from shearscreen.screening.structure import Structure
from shearscreen.screening.verdicts.findings import examine

Masks = dict[str, Bools]
Outcome = Callable[[pa.Table], Bools]  # whether each of some rows passes, or whether it fails


class EmptyCells(NamedTuple):
    pass_depends_on: Masks  # by column
    to_look_up: Texts  # those, or the ones that could clear a flag, in an owner's words


def try_empty_cells(
    cells: Cells, ranges: Sequence[Unknown], gaps: Gaps, status: Texts, structure: Structure, complete: Ints
) -> EmptyCells:
    """`status` is what each row has with its defaults, and `structure` holds the rows in `complete`."""
    adverse = _adverse_variants(cells, ranges, gaps, status == "pass")
    fillings = {u.column: u.favourable for u in ranges}
    favourable = _Variants(cells.table, fillings, GRADES, _empty(cells, ranges, gaps, status == "flagged"))
    girder_of = np.zeros(cells.size, dtype=np.intp)
    girder_of[complete] = np.arange(len(complete))
    girders = girder_of[adverse.rows + favourable.rows]
    passes = _outcomes(partial(_passes, structure, girders), [*adverse.copies, *favourable.copies])
    depends, clears = adverse.decisive(~passes[: adverse.size]), favourable.decisive(passes[adverse.size :])
    none = np.zeros(cells.size, dtype=bool)
    named = {
        f"{u.words} ({u.column})": depends.get(u.column, none) | clears.get(u.column, none) for u in ranges
    }
    for column, rows in unconfirmed(cells.table).items():
        depends[column] = depends.get(column, none) | (rows & (status == "pass"))
        named[f"{column}, which the register leaves open"] = rows & (status == "pass")
    return EmptyCells(depends, joined(named, cells.size, "; "))


def adverse_cells(
    cells: Cells, ranges: Sequence[Unknown], gaps: Gaps, chosen: Bools, fails: Outcome
) -> Masks:
    """By column, the chosen rows that fail with that empty cell at an adverse end."""
    variants = _adverse_variants(cells, ranges, gaps, chosen)
    return variants.decisive(_outcomes(fails, variants.copies))


def _adverse_variants(cells: Cells, ranges: Sequence[Unknown], gaps: Gaps, chosen: Bools) -> "_Variants":
    fillings = {u.column: u.adverse for u in ranges}
    return _Variants(cells.table, fillings, list(fillings), _empty(cells, ranges, gaps, chosen))


def _outcomes(outcome: Outcome, copies: list[pa.Table]) -> Bools:
    """All are screened in one go."""
    return outcome(pa.concat_tables(copies).combine_chunks()) if copies else np.zeros(0, dtype=bool)


def _empty(cells: Cells, ranges: Sequence[Unknown], gaps: Gaps, chosen: Bools) -> Masks:
    assumed = gaps.assumed
    return {
        u.column: chosen & assumed[u.column] & u.matters & ~cells.given(u.column)
        for u in ranges
        if u.column in assumed
    }


def _passes(original: Structure, girders: Ints, rows: pa.Table) -> Bools:
    """Whether the checks raise no reason, for each row. The rows are variants of those girders."""
    profile, found = original.profile, []
    for part in in_portions(rows):
        cells = Cells(part)
        gaps = Gaps(cells)
        structure, complete = assessable_structure(
            cells, read_stock(cells, gaps, profile), gaps, profile, original.trace, verdict_only=True
        )
        structure.reasons_only = True
        structure.take_over_traffic(original, girders[complete])
        girders = girders[part.num_rows :]
        fails = np.any(list(examine(structure).reasons.values()), axis=0)
        found.append(scattered(~fails, complete, part.num_rows))
    return np.concatenate(found)


class _Variants:
    """Copies of rows with empty cells filled in. `empty` holds the rows to try, by column.

    The columns in `together` are also tried at once, each with its first filling.
    """

    def __init__(
        self, rows: pa.Table, fillings: Mapping[str, list[Filling]], together: Sequence[str], empty: Masks
    ) -> None:
        self._rows, self._empty = rows, empty
        self.copies: list[pa.Table] = []
        self._sources: list[tuple[str, Ints]] = []
        self._tried = [name for name, each in fillings.items() if each and name in empty]
        for name in self._tried:
            for filling in fillings[name]:
                self._add(name, empty[name], [(filling, empty[name])])
        self._group = [name for name in together if name in self._tried]
        several = np.sum([np.zeros(rows.num_rows), *(empty[name] for name in self._group)], axis=0) > 1
        self._add("", several, [(fillings[name][0], empty[name]) for name in self._group])
        self.rows = [row for _, index in self._sources for row in index.tolist()]  # of all copies
        self.size = len(self.rows)

    def _add(self, label: str, chosen: Bools, fillings: Sequence[tuple[Filling, Bools]]) -> None:
        """One copy of the chosen rows, with each filling in the rows of its mask."""
        if not (index := np.flatnonzero(chosen)).size:
            return
        part = self._rows.take(index)
        for filling, where in fillings:
            for name, value in filling.items():
                unit, field = split_suffix(name)[1], part.schema.field(name)
                values = np.broadcast_to(value, len(chosen))[index]
                cells = pa.array(values / unit.size if unit else values, mask=~where[index], from_pandas=True)
                filled = pc.coalesce(part[name], cells.cast(field.type))
                part = part.set_column(part.schema.get_field_index(name), field, filled)
        self.copies.append(part)
        self._sources.append((label, index))

    def decisive(self, outcomes: Bools) -> Masks:
        """By column, the rows in which one of its fillings gives the outcome.

        Where only the columns together give it, they are all named.
        """
        found = {name: np.zeros(self._rows.num_rows, dtype=bool) for name in ("", *self._tried)}
        for label, index in self._sources:
            own, outcomes = outcomes[: len(index)], outcomes[len(index) :]
            found[label][index[own]] = True
        only_together = found.pop("") & ~np.any(list(found.values()), axis=0)
        return {
            name: found[name] | (only_together & self._empty[name] & (name in self._group)) for name in found
        }
