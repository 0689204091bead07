"""The tasks on partitions. Their rows travel as files, and only counts come back.

Running a task twice does no harm.
"""

import hashlib
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shearscreen.arrays import Bools, Ints
from shearscreen.errors import RunError
from shearscreen.inventory.batch import Batch, Refusal
from shearscreen.inventory.reading import BATCH_ROWS, Input
from shearscreen.inventory.schema.header import Header
from shearscreen.inventory.schema.parsing import parse_batch
from shearscreen.profiles.profile import Profile
from shearscreen.results.arrow_files import native_file
from shearscreen.results.store import Draft, as_parquet
from shearscreen.reuse.copying import Tables, copied_to, results_in, with_keys
from shearscreen.reuse.earlier import Part
from shearscreen.reuse.keys import keys_of
from shearscreen.stages import Options, girder_tables, rejected_table
from shearscreen_workers.memory import keep_freed_memory

_LARGEST_PARTITION = 9000  # rows
_FEWEST_TURNS = 6  # partitions for each worker, so that the last ones leave little idle time
_REPEATED_IDS = "repeated-ids"
_REFUSAL = pa.struct([(name, pa.string()) for name in Refusal._fields])


@dataclass(frozen=True)
class Common:
    """What all partitions of a run share."""

    draft: Draft
    header: Header
    profile: Profile
    options: Options
    trace: bool  # decided for the whole input, so that no result depends on the partitions' size


@dataclass
class Tally:
    outcomes: Counter[str] = field(default_factory=Counter)  # statuses, and reasons for rejection
    reasons: Counter[str] = field(default_factory=Counter)
    reused: int = 0

    def add(self, other: "Tally") -> None:
        self.outcomes += other.outcomes
        self.reasons += other.reasons
        self.reused += other.reused


class Pool(NamedTuple):
    """Rows of several partitions that are computed together, ahead of those partitions."""

    number: int
    rows: dict[int, Ints]  # by partition, positions among its accepted rows


class Group(NamedTuple):
    """Partitions that are finished together, and where to find those of their results that exist."""

    partitions: list[int]
    earlier: list[Part]
    pooled: list[Part]


def partition_size(rows: int, workers: int) -> int:
    """Each partition has a fixed cost, so a long input gets larger ones, and as many for every worker."""
    turns = max(math.ceil(rows / (workers * _LARGEST_PARTITION)), _FEWEST_TURNS)
    return max(math.ceil(rows / (workers * turns)), BATCH_ROWS)


def stage(opened: Input, draft: Draft) -> Iterator[int]:
    """Splits the input into files that workers can read, yielding each one's number of rows."""
    _write(pa.table({"id": opened.repeated_ids}), draft, _REPEATED_IDS)
    for number, batch in enumerate(opened.batches):
        refusals: list[Refusal | None] = [None] * len(batch.rows)
        for index, refusal in batch.refusals.items():
            refusals[index] = refusal
        arrays = [pa.array(batch.rows), pa.array(refusals, _REFUSAL), *batch.columns]
        _write(pa.table(arrays, [str(index) for index in range(len(arrays))]), draft, str(number))
        yield len(batch.rows)


def parse_partition(common: Common, number: int) -> Tally:
    """Writes its rejected rows, and keeps the accepted ones and their keys for the next tasks."""
    draft = _seen_by_worker(common.draft)
    rows, refused, *columns = (each.combine_chunks() for each in _read(draft.scratch / str(number)).columns)
    refusals = {index: Refusal(**fields) for index, fields in enumerate(refused.to_pylist()) if fields}
    twice = _read(draft.scratch / _REPEATED_IDS)["id"].combine_chunks()
    accepted, rejected = parse_batch(Batch(rows.to_numpy(), columns, refusals), common.header, twice)
    draft.write_part("rejected", number, rejected_table(rejected, draft.run_id))
    _write(accepted, draft, f"{number}.accepted")
    _write(pa.table({"key": keys_of(accepted)}), draft, f"{number}.keys")
    return Tally(Counter(rejected["reason"].to_pylist()))


def keys_in(draft: Draft, number: int) -> pa.Array:
    return _read(draft.scratch / f"{number}.keys")["key"].combine_chunks()


def _accepted_in(draft: Draft, number: int) -> pa.Table:
    return _read(draft.scratch / f"{number}.accepted")


def compute_pool(common: Common, pool: Pool) -> tuple[int, Part, Tally]:
    draft = _seen_by_worker(common.draft)
    pieces = [_accepted_in(draft, number).take(chosen) for number, chosen in pool.rows.items()]
    rows = pa.concat_tables(pieces).combine_chunks()
    tables = _computed(common, rows, keys_of(rows))
    files = {}
    for name, table in tables.items():
        if table.num_rows:
            content = as_parquet(table)
            files[name] = draft.put_aside(content), hashlib.sha256(content).hexdigest()
    return pool.number, Part(files), _tally(tables["girders"])


def finish_group(common: Common, group: Group) -> Tally:
    """Writes the partitions' parts. It computes the girders that none of the group's sources has."""
    draft, tally = _seen_by_worker(common.draft), Tally()
    keys = {number: keys_in(draft, number) for number in group.partitions}
    wanted = pa.concat_arrays(keys.values())
    earlier, pooled = (
        [found for part in parts if (found := results_in(part, wanted))]
        for parts in (group.earlier, group.pooled)
    )
    for number, own in keys.items():
        rows = _accepted_in(draft, number)
        reused, sources = _found_in(earlier, own)
        in_pool, pools = _found_in(pooled, own)
        new = ~(reused | in_pool)
        if new.all():
            tables = _computed(common, rows, own)
        else:
            computed = [_computed(common, rows.filter(new), own.filter(new))] if new.any() else []
            tables = copied_to(rows, own, [*sources, *pools, *computed], draft.run_id)
        for name, table in tables.items():
            draft.write_part(name, number, table)
        tally.add(_tally(tables["girders"], int(reused.sum())))
    return tally


def _found_in(sources: list[Tables], keys: pa.Array) -> tuple[Bools, list[Tables]]:
    """Which keys the sources have, and the sources that have any."""
    masks = [np.asarray(pc.is_in(keys, source["reuse"]["key"])) for source in sources]
    anywhere = np.any([np.zeros(len(keys), dtype=bool), *masks], axis=0)
    return np.asarray(anywhere), [source for source, mask in zip(sources, masks, strict=True) if mask.any()]


def _computed(common: Common, rows: pa.Table, keys: pa.Array) -> Tables:
    run_id = common.draft.run_id
    return with_keys(girder_tables(rows, common.profile, run_id, common.options, common.trace), keys, run_id)


def _tally(girders: pa.Table, reused: int = 0) -> Tally:
    reasons = pc.list_flatten(girders["reasons"])
    return Tally(Counter(girders["status"].to_pylist()), Counter(reasons.to_pylist()), reused)


def _seen_by_worker(draft: Draft) -> Draft:
    if not draft.scratch.is_dir():
        raise RunError(
            f"A worker cannot see {draft.store}: choose a folder that all workers have at that path."
        )
    keep_freed_memory()
    return draft


def _write(table: pa.Table, draft: Draft, name: str) -> None:
    content, options = pa.BufferOutputStream(), pa.ipc.IpcWriteOptions(compression="lz4")
    with pa.ipc.new_stream(content, table.schema, options=options) as writer:
        writer.write_table(table)
    draft.put_aside(content.getvalue().to_pybytes(), name)


def _read(path: Path) -> pa.Table:
    with native_file(path) as file:
        return pa.ipc.open_stream(file).read_all()
