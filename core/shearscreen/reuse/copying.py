"""Gives girders the results of others that have the same key."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shearscreen.arrays import Ints, positions_within
from shearscreen.results.schemas import INPUT_SCHEMA, LABELS, OF_GIRDERS, SCHEMAS, build_table
from shearscreen.reuse.earlier import Part

Tables = dict[str, pa.Table]  # those in `OF_GIRDERS`, and `reuse`

_OF_EVERY_GIRDER = ("girders", "details", "checks")
# Half of all columns are inputs. Equal keys mean equal inputs, so they come from today's rows.
_WITH_INPUTS = ("girders", "details")
_COPIED = {
    name: [
        column
        for column in SCHEMAS[name].names
        if name not in _WITH_INPUTS or column == "girder_id" or column not in INPUT_SCHEMA.names
    ]
    for name in ("reuse", *OF_GIRDERS)
}


def with_keys(tables: Tables, keys: pa.Array | pa.ChunkedArray, run_id: str) -> Tables:
    """Adds the table by which they are found again. `keys` are those of `girders`, row for row."""
    own = {name: tables["girders"][name] for name in ("girder_id", "next_step")}
    return tables | {"reuse": build_table("reuse", run_id, own | {"key": keys})}


def results_in(part: Part, wanted: pa.Array) -> Tables | None:
    """Of its girders that have a wanted key, without their inputs. None if the part is damaged."""
    found = {}
    for name, columns in _COPIED.items():
        if (table := part.read(name, columns)) is None:
            return None
        # Parquet has its own names for the items of a list.
        found[name] = table.cast(pa.schema([SCHEMAS[name].field(column) for column in columns]))
    index, girders = found["reuse"], found["girders"]
    if not all(_rows_of_each(found[name], index).all() for name in _OF_EVERY_GIRDER):
        return None
    place = girders.schema.get_field_index("next_step")
    found["girders"] = girders.set_column(place, girders.field(place), index["next_step"])
    chosen = pc.is_in(index["key"], wanted)
    if 2 * pc.sum(chosen, min_count=0).as_py() > len(chosen):  # not worth a copy
        return found
    ids = index["girder_id"].filter(chosen).combine_chunks()
    return {name: table.filter(pc.is_in(table["girder_id"], ids)) for name, table in found.items()}


def copied_to(rows: pa.Table, keys: pa.Array, sources: Sequence[Tables], run_id: str) -> Tables:
    """The tables of accepted rows, each of whose keys is in one of the sources."""
    source_of = pc.index_in(keys, pa.concat_tables(each["reuse"] for each in sources)["key"]).to_numpy()
    tables = {}
    for name in OF_GIRDERS:
        # Ids are distinct only within one source. A girder's rows stand together in every table.
        counts = np.concatenate([_rows_of_each(each[name], each["reuse"]) for each in sources])
        own = counts[source_of]
        places = np.repeat((np.cumsum(counts) - counts)[source_of], own) + positions_within(own)
        table = pa.concat_tables(each[name].select(_COPIED[name]) for each in sources).take(places)
        if name in _WITH_INPUTS:
            today = _columns_of(rows)
        else:
            owner = np.repeat(np.arange(len(own)), own)
            today = {label: values.take(owner) for label, values in _labels(rows, name).items()}
        columns = _columns_of(table) | today | {"run_id": pa.repeat(run_id, len(table))}
        tables[name] = pa.table([columns[column] for column in SCHEMAS[name].names], schema=SCHEMAS[name])
    return with_keys(tables, keys, run_id)


def _columns_of(table: pa.Table) -> dict[str, pa.ChunkedArray]:
    return dict(zip(table.column_names, table.columns, strict=True))


def _labels(rows: pa.Table, table: str) -> dict[str, pa.ChunkedArray]:
    labels = {name: rows[name] for name in LABELS if name in SCHEMAS[table].names}
    if table == "risk":  # where a girder without a bridge is a bridge of its own
        labels["bridge_id"] = pc.coalesce(rows["bridge_id"], rows["girder_id"])
    return labels


def _rows_of_each(table: pa.Table, index: pa.Table) -> Ints:
    return np.bincount(pc.index_in(table["girder_id"], index["girder_id"]).to_numpy(), minlength=len(index))
