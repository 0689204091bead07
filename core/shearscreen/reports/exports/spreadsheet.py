"""The ranked list as an Excel workbook."""

import io
from collections.abc import Callable, Collection, Mapping
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import xlsxwriter

from shearscreen.arrays import Bools
from shearscreen.inventory.registers.ranked_list import CUT_SHORT, LAST
from shearscreen.reports.exports.listed_inputs import beyond_doubt, input_named, rows_listing
from shearscreen.reports.exports.ranked_rows import NAMES
from shearscreen.reports.exports.workbook_cells import Cells, with_cells
from shearscreen.results.stored import StoredRun
from shearscreen.results.tables.shared import may_be_tiny
from shearscreen.words import run_time

MOST_ROWS = 5000
_MOST_CELLS = 400_000  # that are filled; a register may bring a hundred columns of its own
_MOST_COLUMNS = 16_384  # Excel's limit
_WIDTHS = {"rank": 8, "reasons": 38, "next_step": 60, "note": 40, "missing": 28, "assumed": 28}
_FORCES = ("kN", "kNm")
_TO_LOOK_UP = "#FFF2CC"
_HOW_TO_FILL_IN = (
    "Save a copy, fill in the yellow cells and any others that the drawings give, and run the copy as an "
    "inventory. The results in it are ignored. Girders that passed, and rejected rows, are not in it."
)


def workbook(run: StoredRun, rows: pa.Table, total: int) -> bytes:
    """`rows` are the first of the `total` ranked girders, without maps."""
    rows = rows.slice(0, MOST_ROWS)
    filled = sum(column.is_valid().to_numpy().astype(int) for column in rows.columns)
    rows = rows.slice(0, int((np.cumsum(filled) <= _MOST_CELLS).sum()))
    missing = rows_listing(rows["missing"].combine_chunks())
    rows = rows.select(_in_order(rows.schema, missing)[:_MOST_COLUMNS])
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        cut = rows.num_rows < total
        sheet = book.add_worksheet(f"First {rows.num_rows} of {total}" if cut else "Flagged")
        heading = book.add_format({"bold": True, "bg_color": "#E8EDF2", "bottom": 1})
        styled = cache(lambda **style: book.add_format(style))  # of equal formats, only the first is numbered
        columns = [
            _lay_out_column(styled, sheet, number, field, rows.column(number), heading, missing)
            for number, field in enumerate(rows.schema)
        ]
        if rows.num_rows:  # so that the sheet states its true extent
            sheet.write_number(rows.num_rows, 0, 0)
        sheet.freeze_panes(1, 2)
        sheet.autofilter(0, 0, rows.num_rows, rows.num_columns - 1)
        sheet.repeat_rows(0)
        sheet.set_landscape()
        extent = f"All {total:,} girders that did not pass."
        if cut:
            extent = f"{CUT_SHORT}{rows.num_rows:,} of {total:,} girders are here. flagged.csv has them all."
            warning = book.add_format({"bold": True, "font_color": "#B3261E"})
            sheet.write_string(rows.num_rows + 2, 0, extent, warning)
        _write_about(book.add_worksheet("About"), run, extent, rows.schema, heading)
    return with_cells(content.getvalue(), columns, rows.num_rows)


def _in_order(schema: pa.Schema, missing: Collection[str]) -> list[str]:
    """The bridge's name beside its id, and the columns to look up beside the step that asks for them."""
    titles = schema.names
    added = titles[titles.index(LAST) + 1 :]
    follow = {
        "bridge_id": [title for title in NAMES if title in titles],
        "next_step": [title for title in added if title.rstrip("_") in missing],
    }
    moved = {title for each in follow.values() for title in each}
    return [each for title in titles if title not in moved for each in (title, *follow.get(title, ()))]


def _metadata(field: pa.Field, key: bytes, otherwise: str = "") -> str:
    return str(field.metadata[key].decode()) if key in (field.metadata or ()) else otherwise


def _lay_out_column(
    styled: Callable[..., Any],
    sheet: Any,
    number: int,
    field: pa.Field,
    values: pa.ChunkedArray,
    heading: Any,
    missing: Mapping[str, Bools],
) -> Cells:
    unit, column = _metadata(field, b"unit"), input_named(field.name)
    title = f"{field.name} [{unit}]" if unit else field.name
    style, width = {}, len(title) + 4
    if pa.types.is_list(field.type):
        values = pc.binary_join(values, "; ")
    if pa.types.is_string(values.type):
        width = max(width, min((pc.max(pc.utf8_length(values)).as_py() or 0) + 2, 30))
    elif pa.types.is_floating(field.type) and not column:
        style = {"num_format": "0.0E+00" if may_be_tiny(field.name) else "0" if unit in _FORCES else "0.00"}
    if column and column.kind in ("spans", "zones"):
        style = {"num_format": "@"}  # or Excel would make a date of 20/12/20
    if column and column.kind == "spans" and field.metadata:
        values = beyond_doubt(values)
    if column and column.choices and field.metadata and len(values) and len(",".join(column.choices)) < 255:
        choices = {"validate": "list", "source": list(column.choices), "error_type": "warning"}
        sheet.data_validation(1, number, len(values), number, choices)
    plain = styled(**style) if style else None
    sheet.set_column(number, number, _WIDTHS.get(field.name, width), plain)
    _write_text(sheet, 0, number, title, heading)
    wanted = missing[column.name] if column and column.name in missing else np.zeros(len(values), dtype=bool)
    marked = None
    if wanted.any():
        marked = styled(**style, bg_color=_TO_LOOK_UP, border=7)
        sheet.write_blank(int(wanted.argmax()) + 1, number, None, marked)
    is_share = bool(column and column.name.endswith("_pct") and field.metadata)
    return Cells(*_numbers_and_texts(values.combine_chunks(), is_share), plain, wanted, marked)


def _numbers_and_texts(values: pa.Array, is_share: bool) -> tuple[pa.Array, pa.Array]:
    """Text stays text, and never becomes a formula or a link. So does a share that has its sign, and inf."""
    if values.null_count == len(values):
        return pa.nulls(len(values)), pa.nulls(len(values), pa.string())
    if is_share:
        is_text = pc.ends_with(values, "%")
    elif pa.types.is_string(values.type):
        return pa.nulls(len(values)), values
    else:
        is_text = pc.invert(pc.is_finite(values.cast(pa.float64())))
    numbers, texts = pc.if_else(is_text, None, values), pc.if_else(is_text, values, None)
    return numbers.cast(pa.float64()), texts.cast(pa.string())


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """As text, never a formula or a link."""
    if text.startswith("<r>") and text.endswith("</r>"):  # in one piece, XlsxWriter would take it for XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text, style)


def _write_about(sheet: Any, run: StoredRun, extent: str, schema: pa.Schema, heading: Any) -> None:
    profile = run.manifest["profile"]
    facts = [
        ("Inventory", run.inventory),
        ("Profile", f"{profile['name']} ({profile['governing']} governs)"),
        ("Run", f"{run.id}, {run_time(run.id)}, shearscreen {run.manifest['version']}"),
        ("Rows", extent),
        ("To fill in", _HOW_TO_FILL_IN),
        (),
        ("Column", "Means", "Unit"),
    ]
    columns = [
        (field.name, _metadata(field, b"description", "From the inventory"), _metadata(field, b"unit"))
        for field in schema
    ]
    for row, line in enumerate([*facts, *columns]):
        for column, text in enumerate(line):
            _write_text(sheet, row, column, text)
    sheet.set_row(len(facts) - 1, None, heading)
    sheet.set_column(0, 0, 28)
    sheet.set_column(1, 1, 90)
