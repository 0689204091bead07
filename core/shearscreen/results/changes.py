"""What changed between two runs, and why. A rank that shifts only because others moved is no change."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shearscreen.arrays import Bools, Ints
from shearscreen.results.compared_inputs import INPUTS, Side, differ, inputs_side_by_side, surely_unedited
from shearscreen.results.compared_profiles import profile_differences
from shearscreen.results.schemas import CHANGES, SCHEMAS, build_table, name_lists
from shearscreen.results.stored import StoredRun

_FIGURES = [
    "utilisation",
    "rating_factor",
    "critical_rating_factor",
    "shear_tension_utilisation",
    "chord_utilisation",
    "load_index",
]
_NOTICEABLE = 0.0005
_ROWS_AT_ONCE = 100_000
_SPELLED_OUT = 6  # columns or settings in one sentence


class Comparison:
    """Girders are matched by id. Arrays hold those of the later run, then those that it no longer has."""

    def __init__(self, earlier: StoredRun, later: StoredRun) -> None:
        self.earlier, self.later = earlier, later
        self.settings = profile_differences(earlier.manifest["profile"], later.manifest["profile"])
        columns = ["girder_id", "bridge_id", "status", "reasons", *_FIGURES]
        old, new = (run.read("girders", columns).combine_chunks() for run in (earlier, later))
        self._in_old = pc.index_in(new["girder_id"], old["girder_id"]).combine_chunks()
        gone = np.setdiff1d(np.arange(old.num_rows), self._in_old.drop_null().to_numpy(), assume_unique=True)
        self._size = new.num_rows + len(gone)
        self._old = old.take(pa.concat_arrays([self._in_old, pa.array(gone, pa.int32())]))
        self._new = new.take(pa.array(np.arange(self._size), mask=np.arange(self._size) >= new.num_rows))
        self._ids = pc.coalesce(self._new["girder_id"], self._old["girder_id"])
        self._kept = _mask(self._old["status"].is_valid()) & _mask(self._new["status"].is_valid())
        self._edits: dict[str, Bools] = {}
        self._edit_texts: list[tuple[Ints, pa.Array]] = []
        self._edit_count = np.zeros(self._size, dtype=np.intp)
        self._compare_inputs()
        self._rejections = _rejections(later)
        self._kind = self._classify()
        self._changed = np.flatnonzero(self._kind < len(CHANGES))
        self._ranks = [_ranks(run, self._ids.take(self._changed)) for run in (earlier, later)]

    def summary(self) -> dict[str, Any]:
        """The manifest's `changes`."""
        counts = np.bincount(self._kind, minlength=len(CHANGES) + 1).tolist()
        return {
            "previous_run_id": self.earlier.id,
            "previous_version": self.earlier.manifest["version"],
            "settings": self.settings,
            "counts": dict(zip(CHANGES, counts, strict=False)),
        }

    def tables(self) -> Iterator[pa.Table]:
        """The changes table in at least one piece: by kind of change, then by rank, then by utilisation."""
        rows, ranks = self._changed, self._ranks
        used = self._new["utilisation"].take(rows).to_numpy()
        order = np.lexsort((-used, *(rank.to_numpy() for rank in ranks), self._kind[rows]))
        for start in range(0, max(len(rows), 1), _ROWS_AT_ONCE):
            piece = order[start : start + _ROWS_AT_ONCE]
            yield self._table(rows[piece], *(rank.take(piece) for rank in ranks))

    def _compare_inputs(self) -> None:
        """A block of rows at a time, so that memory stays small however long the runs are."""
        if all(self.earlier.manifest[key] == self.later.manifest[key] for key in ("inputs", "version")):
            return
        kept = np.flatnonzero(self._kept)
        kept = kept[~surely_unedited(*self._sides(kept))]
        for start in range(0, len(kept), _ROWS_AT_ONCE):
            rows = kept[start : start + _ROWS_AT_ONCE]
            old, new = inputs_side_by_side(*self._sides(rows))
            for name in INPUTS:
                if name in old and not old[name].equals(new[name]):
                    edited = np.flatnonzero(differ(old[name], new[name]))
                    self._note_edits(name, rows[edited], old[name].take(edited), new[name].take(edited))

    def _sides(self, rows: Ints) -> tuple[Side, Side]:
        return Side(self.earlier, self._in_old.take(rows).to_numpy()), Side(self.later, rows)

    def _note_edits(self, name: str, rows: Ints, before: pa.ChunkedArray, after: pa.ChunkedArray) -> None:
        told = self._edit_count[rows] < _SPELLED_OUT
        if pa.types.is_floating(before.type):  # or 34 in reads as 863.5999999999999 mm
            before, after = (pc.round(values, 6) for values in (before, after))
        was, now = (values.filter(told).cast(pa.string()).fill_null("empty") for values in (before, after))
        texts = pc.binary_join_element_wise(name, was, "→", now, " ")
        self._edit_texts.append((rows[told], texts.combine_chunks()))
        self._edits.setdefault(name, np.zeros(self._size, dtype=bool))[rows] = True
        self._edit_count[rows] += 1

    def _classify(self) -> Ints:
        """Positions in CHANGES; one past its end for no change."""
        old, new = self._old, self._new
        moved = differ(*(pc.binary_join(side["reasons"], ",") for side in (old, new)))
        for name in _FIGURES:
            before, after = old[name].to_numpy(), new[name].to_numpy()
            moved |= ~np.isclose(before, after, rtol=0, atol=_NOTICEABLE, equal_nan=True)
        gone, turned = _mask(new["status"].is_null()), self._kept & differ(old["status"], new["status"])
        added = _mask(old["status"].is_null())
        tests = {
            # Also one that was not there before: this is what the webhook and the alert count.
            "newly_flagged": (turned | added) & _mask(pc.equal(new["status"], "flagged")),
            "newly_incomplete": turned & _mask(pc.equal(new["status"], "incomplete")),
            "rejected": gone & _mask(pc.is_in(self._ids, self._rejections["girder_id"])),
            "cleared": turned,
            "added": added,
            "removed": gone,
            "moved": moved,
            "edited": self._edit_count > 0,
        }
        return np.select([tests[name] for name in CHANGES], list(range(len(CHANGES))), len(CHANGES))

    def _table(self, rows: Ints, previous_rank: pa.Array, rank: pa.Array) -> pa.Table:
        old, new, size = self._old.take(rows), self._new.take(rows), len(rows)
        affected = self._kept[rows] & (self._kind[rows] != CHANGES.index("edited"))
        causes = {
            "input": ~self._kept[rows] | (self._edit_count[rows] > 0),
            "profile": affected & bool(self.settings),
            "version": affected & (self.earlier.manifest["version"] != self.later.manifest["version"]),
        }
        columns = {
            "previous_run_id": pa.repeat(self.earlier.id, size),
            "girder_id": self._ids.take(rows),
            "bridge_id": pc.if_else(new["status"].is_valid(), new["bridge_id"], old["bridge_id"]),
            "change": pa.array(CHANGES).take(self._kind[rows]),
            "causes": name_lists(causes, size),
            "changed_columns": name_lists(
                {name: self._edits[name][rows] for name in INPUTS if name in self._edits}, size
            ),
            "why": self._why(rows, causes),
            "previous_rank": previous_rank,
            "rank": rank,
        }
        for name in ("status", "utilisation", "reasons"):
            columns |= {name: new[name], f"previous_{name}": old[name]}
        return build_table("changes", self.later.id, columns) if size else SCHEMAS["changes"].empty_table()

    def _why(self, rows: Ints, causes: dict[str, Bools]) -> pa.Array:
        place = np.full(self._size, -1)
        place[rows] = np.arange(len(rows))
        clauses = [
            (place[edited][place[edited] >= 0], text.filter(place[edited] >= 0))
            for edited, text in self._edit_texts
        ]

        def add(where: Bools, text: str) -> None:
            clauses.append((np.flatnonzero(where), pa.repeat(text, int(where.sum()))))

        kind, versions = self._kind[rows], [run.manifest["version"] for run in (self.earlier, self.later)]
        add(self._edit_count[rows] > _SPELLED_OUT, "and further columns")
        add(causes["profile"], f"profile: {in_short(self.settings)}")
        add(causes["version"], f"version {versions[0]} → {versions[1]}")
        add(~np.any(list(causes.values()), axis=0), "no input, setting or version differs")
        add(_mask(self._old["status"].take(rows).is_null()), "new in the inventory, or rejected before")
        add(kind == CHANGES.index("removed"), "no longer in the inventory")
        rejected = np.flatnonzero(kind == CHANGES.index("rejected"))
        problem = pc.index_in(self._ids.take(rows[rejected]), self._rejections["girder_id"])
        clauses.append((rejected, self._rejections["why"].take(problem).combine_chunks()))

        owner = np.concatenate([owners for owners, _ in clauses])
        order = np.argsort(owner, kind="stable")
        offsets = np.searchsorted(owner[order], np.arange(len(rows) + 1)).astype(np.int32)
        texts = pa.concat_arrays([text for _, text in clauses]).take(order)
        return pc.binary_join(pa.ListArray.from_arrays(offsets, texts), "; ")


def in_short(settings: list[str]) -> str:
    more = len(settings) - _SPELLED_OUT
    return ", ".join(settings[:_SPELLED_OUT]) + (f" and {more} more" if more > 0 else "")


def _mask(flags: pa.Array | pa.ChunkedArray) -> Bools:
    return np.array(flags.fill_null(False), dtype=bool)


def _ranks(run: StoredRun, ids: pa.ChunkedArray) -> pa.ChunkedArray:
    ranked = run.read("flagged", ["girder_id", "rank"])
    return ranked["rank"].take(pc.index_in(ids, ranked["girder_id"]))


def _rejections(run: StoredRun) -> pa.Table:
    rows = run.read("rejected", ["girder_id", "row", "column", "message"])
    column = pc.binary_join_element_wise(", column ", rows["column"], "").fill_null("")
    number, message = rows["row"].cast(pa.string()), rows["message"].fill_null("")
    why = pc.binary_join_element_wise("row ", number, column, ": ", message, "")
    return pa.table({"girder_id": rows["girder_id"], "why": why})
