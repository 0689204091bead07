"""Puts a table's cells into a workbook that XlsxWriter has laid out (ECMA-376, part 1, 18.3).

XlsxWriter takes the cells one by one, which is slow. Here they are joined column by column.
"""

import io
import re
import zipfile
from collections.abc import Iterable
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from xlsxwriter.utility import xl_col_to_name

from shearscreen.arrays import Bools
from shearscreen.inventory.texts import mask

_FIRST_SHEET = "xl/worksheets/sheet1.xml"
_LONGEST_TEXT = 32_767  # Excel's limit
# What XML cannot hold is written as _xHHHH_, and so is an underscore that would seem to start one.
_CODED = "[\x00-\x08\x0b-\x1f\ufffe\uffff]"
_TO_CODE = re.compile(f"{_CODED}|_(?=x[0-9a-fA-F]{{4}})")


class Cells(NamedTuple):
    """A column below its heading. Where it has no number, it has the text, if any."""

    numbers: pa.Array
    texts: pa.Array
    style: Any  # XlsxWriter's formats, which the sheet must have used; None for none
    marked: Bools
    marked_style: Any

    @property
    def is_blank(self) -> bool:
        return self.numbers.null_count == self.texts.null_count == len(self.marked) and not self.marked.any()


def with_cells(workbook: bytes, columns: Iterable[Cells], rows: int) -> bytes:
    """They take the place of whatever the first sheet has in that many rows below its first."""
    numbers = pa.array(np.arange(rows) + 2).cast(pa.string())
    cells = (
        _column(xl_col_to_name(place), numbers, column)
        for place, column in enumerate(columns)
        if not column.is_blank
    )
    lines = pc.binary_join_element_wise('<row r="', numbers, '">', *cells, "</row>", "", null_handling="skip")
    content = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(workbook)) as laid_out,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as filled,
    ):
        for part in laid_out.infolist():
            text = laid_out.read(part)
            if part.filename == _FIRST_SHEET:
                text = _with_rows(text, lines)
            filled.writestr(part, text, compresslevel=1)
    return content.getvalue()


def _with_rows(sheet: bytes, lines: pa.Array) -> bytes:
    def unless_replaced(row: re.Match[bytes]) -> bytes:
        return b"" if 2 <= int(row[1]) < len(lines) + 2 else row[0]

    kept = re.sub(rb'<row r="([0-9]+)".*?</row>', unless_replaced, sheet, flags=re.DOTALL)
    return kept.replace(b"</row>", b"".join([b"</row>", *lines.cast(pa.binary()).to_pylist()]), 1)


def _column(letter: str, rows: pa.Array, cells: Cells) -> pa.Array:
    """Null where there is no cell."""
    content = pc.if_else(cells.marked, "/>", None)
    for start, values, end in (
        (' t="inlineStr"><is><t xml:space="preserve">', _escaped(cells.texts), "</t></is></c>"),
        ("><v>", cells.numbers.cast(pa.string()), "</v></c>"),
    ):
        if values.null_count < len(values):
            content = pc.coalesce(pc.binary_join_element_wise(start, values, end, ""), content)
    plain, marked = (f'" s="{each.xf_index}"' if each else '"' for each in (cells.style, cells.marked_style))
    style = pc.if_else(cells.marked, marked, plain)
    return pc.binary_join_element_wise(f'<c r="{letter}', rows, style, content, "")


def _escaped(texts: pa.Array) -> pa.Array:
    texts = pc.utf8_slice_codeunits(pc.if_else(pc.equal(texts, ""), None, texts), 0, _LONGEST_TEXT)
    awkward = mask(pc.match_substring_regex(texts, f"[&<>]|_x|{_CODED}"))
    escaped = [
        _TO_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text))
        for text in texts.filter(awkward).to_pylist()
    ]
    return pc.replace_with_mask(texts, pa.array(awkward), pa.array(escaped, pa.string()))
