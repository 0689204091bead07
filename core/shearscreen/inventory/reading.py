"""Opens an input of any supported kind: its header, and its rows in batches.

A first pass finds what only the whole file tells, such as its decimal mark and the ids that it repeats.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import pyarrow as pa

from shearscreen.errors import InputError
from shearscreen.inventory.batch import Batch, RawTable, resized
from shearscreen.inventory.formats.columnar import open_table
from shearscreen.inventory.formats.detection import changed_while_read, open_file
from shearscreen.inventory.formats.header_search import HeaderFit, HeaderSearch
from shearscreen.inventory.formats.limits import MAX_DOCUMENT_BYTES, MAX_TYPES, Limits, check_width
from shearscreen.inventory.registers import ranked_list
from shearscreen.inventory.registers.mapping import Map, load_map, target_name
from shearscreen.inventory.registers.named_files import NamedFile, as_path, find_map, find_types
from shearscreen.inventory.registers.recognition import reader_for
from shearscreen.inventory.registers.standard_designs import Types
from shearscreen.inventory.registers.translation import translated
from shearscreen.inventory.schema.claims import Claims
from shearscreen.inventory.schema.columns import DETAIL_COLUMNS, INVENTORY, TYPES, Layout
from shearscreen.inventory.schema.conventions import Conventions
from shearscreen.inventory.schema.header import Header, match_header, normalised, titles_of
from shearscreen.inventory.schema.leniency import Leniency
from shearscreen.inventory.schema.parsing import Parsed, parse_batch, validated
from shearscreen.inventory.schema.span_order import SpanOrder
from shearscreen.inventory.schema.survey import Survey
from shearscreen.inventory.schema.totals import without_totals

__all__ = ["BATCH_ROWS", "Input", "NamedFile", "find_map", "find_types", "open_input", "read_whole"]

BATCH_ROWS = 3000
_FAULTS_NAMED = 5


@dataclass(frozen=True)
class Input:
    header: Header
    batches: Iterator[Batch]  # numbers in text have a decimal point, and no thousands separators
    warnings: tuple[str, ...]
    rows: int
    repeated_ids: pa.Array


def open_input(
    source: Any,
    layout: Layout = INVENTORY,
    batch_rows: int | Callable[[int], int] = BATCH_ROWS,
    name: str = "",
    *,
    types: NamedFile | None = None,
    mapping: NamedFile | None = None,
    limits: Limits | None = None,
) -> Input:
    """Opens a path, or a table from Arrow, pandas or polars. Raises InputError if it is unusable.

    `batch_rows` may follow from the number of rows. Messages call a file `name`, where its path would mean
    nothing to the user.
    """
    chosen = load_map(mapping, layout) if mapping else Map()
    limits = limits or Limits()
    designs, design_warnings = _read_types(types, limits) if types else (None, ())
    raw, name = _open_raw(source, name, chosen, layout, limits)
    raw, chosen = _as_inventory(raw, name, chosen, layout)
    header = replace(match_header(raw.titles, layout, name, raw.names, raw.made, raw.derived), types=designs)
    conventions = Conventions(header, raw.usual_mark, chosen.decimal, _stated_units(chosen, layout))
    survey, claims, leniency, span_order = Survey(header), Claims(header), Leniency(header), SpanOrder(header)

    def read() -> Iterator[Batch]:
        return (claims.with_copies(without_totals(batch, header)) for batch in raw.read())

    for batch in read():
        for observer in (conventions, claims, survey, leniency, span_order):
            observer.observe(batch)
    if not survey.rows:
        raise InputError(f"{name} has a header but no rows: add at least one.")
    header = claims.judged(name, conventions.likely_mark)
    conventions.keep_to(header)
    rows, kept = survey.rows, survey.kept
    batches = _with_row_count_checked(rows, read() if kept is None else _drained(kept), name)
    found = (
        each for observer in (conventions, survey, leniency, span_order) for each in observer.warnings(name)
    )
    warnings = (*raw.warnings, *header.warnings, *found)
    size = batch_rows(rows) if callable(batch_rows) else batch_rows
    return Input(
        header,
        resized((span_order.settled(conventions.settled(leniency.emptied(b))) for b in batches), size),
        warnings + design_warnings,
        rows,
        survey.repeated_ids(),
    )


def read_whole(source: Any, layout: Layout) -> tuple[Parsed, tuple[str, ...]]:
    """A whole input of sections or tests, in which ids may repeat, and its warnings."""
    opened = open_input(source, layout)
    parts = [parse_batch(batch, opened.header) for batch in opened.batches]
    return Parsed(*(pa.concat_tables(tables) for tables in zip(*parts, strict=True))), opened.warnings


def _read_types(file: NamedFile, limits: Limits) -> tuple[Types, tuple[str, ...]]:
    """A fault in a column that used to pass through costs only the rows that name its type."""
    opened = open_input(
        file.path, TYPES, name=file.name, limits=Limits(MAX_TYPES, min(limits.size, MAX_DOCUMENT_BYTES))
    )
    details = {*(c.name for c in DETAIL_COLUMNS), *(claim.source.title for claim in opened.header.claims)}
    tables, faults, fatal = [], {}, set()
    for batch in opened.batches:
        table, problems = validated(batch, opened.header, None)
        tables.append(table)
        fatal |= {row for row, problem in problems.each() if problem.column not in details}
        for problem in problems.table().to_pylist():
            value = (problem["value"] or "")[:40]
            column = f", column {problem['column']} ('{value}')" if problem["column"] else ""
            faults[problem["row"]] = f"{file.name}, row {problem['row']}{column}: {problem['message']}"
    if fatal:
        more = f" Invalid types in all: {len(faults)}." if len(faults) > 1 else ""
        raise InputError(faults[min(fatal)] + more)
    warnings = [f"{fault} Until then, rows that name this type are rejected." for fault in faults.values()]
    return Types(pa.concat_tables(tables), file.name, faults), (*opened.warnings, *warnings[:_FAULTS_NAMED])


def _open_raw(source: Any, name: str, mapping: Map, layout: Layout, limits: Limits) -> tuple[RawTable, str]:
    if isinstance(source, str | os.PathLike) or hasattr(source, "iterdir"):
        name = name or str(source)
        search = HeaderSearch(
            partial(_fit, mapping, layout), mapping.sheet, mapping.header_row, mapping.encoding
        )
        raw = open_file(as_path(source), name, search, limits)
    else:
        name = "The table"
        raw = open_table(source, name, limits)
    check_width(len(raw.titles), name)
    return raw, name


def _as_inventory(raw: RawTable, name: str, mapping: Map, layout: Layout) -> tuple[RawTable, Map]:
    """The table under the inventory's names, and the map as far as it applies."""
    mapping = mapping.for_titles(raw.titles)
    if layout is INVENTORY and ranked_list.recognises(raw.titles):
        raw = ranked_list.translated(raw, name)
        if not {*map(normalised, mapping.source_titles)} <= {*map(normalised, raw.titles)}:
            unused = f"{name} is a ranked list, which needs no map: the map was not used."
            return replace(raw, warnings=(*raw.warnings, unused)), Map()
    elif (reader := reader_for(raw.titles)) and not _names_the_id(mapping, raw, layout):
        raw = reader(raw, name, mapping.source_titles)
    if mapping.columns or mapping.constants or mapping.select:
        raw = translated(raw, mapping, layout, name)
    return raw, mapping


def _names_the_id(mapping: Map, raw: RawTable, layout: Layout) -> bool:
    """A file with a girder_id is an inventory, even if it also has columns of the NBI."""
    found = (titles_of(layout).find(title) for title in (*mapping.columns, *raw.titles))
    return any(each and each[0].name == "girder_id" for each in found)


def _fit(mapping: Map, layout: Layout, titles: Sequence[str]) -> HeaderFit:
    if reader_for(titles) or (layout is INVENTORY and ranked_list.recognises(titles)):
        return HeaderFit(True, len(titles))
    known, plain = titles_of(layout), {normalised(title) for title in titles if title}
    ours = {found[0].name for title in plain if (found := known.find(title))}
    theirs = {normalised(title) for title in mapping.for_titles(titles).source_titles}
    mapped = {found[0].name for key in (*mapping.columns, *mapping.constants) if (found := known.find(key))}
    complete = theirs <= plain and set(layout.required) <= ours | mapped
    # A workbook may hold the inventory beside the types. Both have a girder_type, but types have no id.
    complete &= layout is not TYPES or "girder_id" not in plain
    return HeaderFit(complete, len(ours) + len(theirs & plain))


def _stated_units(mapping: Map, layout: Layout) -> set[str]:
    """The columns whose unit the map leaves in no doubt."""
    stated = [target_name(key, rule.unit, layout) for key, rule in mapping.columns.items() if rule.unit]
    return {found[0].name for title in stated if (found := titles_of(layout).find(title))}


def _drained(batches: list[Batch]) -> Iterator[Batch]:
    """Lets go of each batch as it is handed on, to free its memory."""
    while batches:
        yield batches.pop(0)


def _with_row_count_checked(rows: int, batches: Iterable[Batch], name: str) -> Iterator[Batch]:
    for batch in batches:
        rows -= len(batch.rows)
        yield batch
    if rows:
        raise changed_while_read(name)
