"""The stage of a run that gives every row its results, and computes no girder twice."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shearscreen.arrays import Bools, Ints, positions_within
from shearscreen.results.files import map_files
from shearscreen.reuse.earlier import Part
from shearscreen_workers.cluster import Cluster
from shearscreen_workers.partitions import (
    Common,
    Group,
    Pool,
    Tally,
    compute_pool,
    finish_group,
    keys_in,
    parse_partition,
)

_TASKS = 4  # at least so many share out a night's work, if there is enough of it
_POOLED_ROWS = 500  # with fewer, a task's fixed cost outweighs its rows
_ESTIMATED_ROWS = 250  # an estimate costs as much as dozens of girders
_GROUPED, _GROUPED_ROWS = 10, 30_000  # partitions and rows at most: they bound the memory


class _Plan(NamedTuple):
    """Its arrays have one entry for each accepted row."""

    partition: Ints
    earlier: Ints  # the part of the earlier run that has its results; else -1
    pool: Ints  # the pool that computes them; else -1
    pools: list[Pool]


def screen_all(
    common: Common,
    sizes: list[int],
    earlier: list[Part],
    cluster: Cluster,
    report: Callable[[Tally], None],
) -> Tally:
    """Writes the tables of single girders for the staged partitions. `report` is told what is done so far."""
    done, ahead = Tally(), Tally()

    def tell() -> None:
        report(max(done, ahead, key=lambda tally: tally.outcomes.total()))

    for tally in cluster.map(parse_partition, common, range(len(sizes)), tell):
        done.add(tally)
        ahead.add(tally)
        tell()
    plan, pooled = _plan(common, sizes, earlier), {}
    for number, part, tally in cluster.map(compute_pool, common, plan.pools, tell):
        pooled[number] = part
        ahead.add(tally)
        tell()

    def group_of(partitions: list[int]) -> Group:
        own = np.isin(plan.partition, partitions, kind="table")
        return Group(
            partitions,
            [earlier[number] for number in np.unique(plan.earlier[own]) if number >= 0],
            [pooled[number] for number in np.unique(plan.pool[own]) if number >= 0],
        )

    groups = [group_of(partitions) for partitions in _grouped(plan, sizes, common.options.keep_sections)]
    for tally in cluster.map(finish_group, common, groups, tell):
        done.add(tally)
        tell()
    return done


def _plan(common: Common, sizes: list[int], earlier: list[Part]) -> _Plan:
    """A partition computes its own new rows, unless they are few, or costly, or stand elsewhere too."""
    draft = common.draft
    by_partition = map_files(draft.scratch, lambda number: keys_in(draft, number), range(len(sizes)))
    keys, counts = pa.concat_arrays(by_partition), np.array([len(each) for each in by_partition])
    partition = np.repeat(np.arange(len(sizes)), counts)
    found = _parts_that_have(keys, earlier, draft.store)
    new, first = found < 0, pc.index_in(keys, keys).to_numpy()
    few = 2 * np.bincount(partition[new], minlength=len(sizes)) < counts
    pooled: Bools = new & (few[partition] | (np.bincount(first)[first] > 1) | bool(common.options.estimate))
    chosen = np.flatnonzero(pooled & (first == np.arange(len(first))))
    worth_a_task = _ESTIMATED_ROWS if common.options.estimate else max(len(chosen) / _TASKS, _POOLED_ROWS)
    most = min(max(sizes), worth_a_task)

    pool, pools, place = np.full(len(first), -1), [], positions_within(counts)
    for number, rows in enumerate(
        np.array_split(chosen, math.ceil(len(chosen) / most)) if chosen.size else ()
    ):
        pool[rows] = number
        pools.append(
            Pool(number, {int(n): place[rows[partition[rows] == n]] for n in np.unique(partition[rows])})
        )
    return _Plan(partition, found, pool[first], pools)


def _parts_that_have(keys: pa.Array, parts: list[Part], store: Path) -> Ints:
    """For each key, the first that has it; else -1."""
    tables = map_files(store, lambda part: part.read("reuse", ["key"]), parts)
    known = [table["key"].combine_chunks() if table else keys[:0] for table in tables]
    part = np.repeat(np.arange(len(parts)), [len(each) for each in known])
    places = pc.index_in(keys, pa.concat_arrays([keys[:0], *known])).fill_null(-1).to_numpy()
    return np.asarray(np.append(part, -1)[places])


def _grouped(plan: _Plan, sizes: list[int], with_sections: bool) -> list[list[int]]:
    """Partitions that only copy go together, so that a source which several of them need is read once."""
    computes = np.bincount(plan.partition[(plan.earlier < 0) & (plan.pool < 0)], minlength=len(sizes)) > 0
    alone, others = np.flatnonzero(computes | with_sections), np.flatnonzero(~(computes | with_sections))
    together = min(_GROUPED, max(_GROUPED_ROWS // max(sizes), 1))
    groups = max(math.ceil(len(others) / together), _TASKS)
    return [each.tolist() for each in (*alone[:, np.newaxis], *np.array_split(others, groups)) if each.size]
