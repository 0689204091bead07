"""Turns one column's cells into values in its own unit, and finds those at fault."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from shearscreen.arrays import Bools, Floats, Ints
from shearscreen.inventory.batch import MARKS, Batch, Mark
from shearscreen.inventory.schema.columns import MAX_SPANS, Column, Layout
from shearscreen.inventory.schema.header import Header, normalised
from shearscreen.inventory.schema.notation import as_numbers, bare_numbers, plain_numbers
from shearscreen.inventory.schema.problems import Problems
from shearscreen.inventory.schema.spans import BARE_LIST, BadCellError, bare_list
from shearscreen.inventory.schema.stirrup_zones import normalised_zones
from shearscreen.inventory.schema.units import UNITS, split_suffix
from shearscreen.inventory.schema.years import YEAR_COLUMNS, as_years
from shearscreen.inventory.stored_numbers import as_floats, as_texts, is_list, is_number
from shearscreen.inventory.texts import NO_ID, NOTHING, UNKNOWN, content, mask, matching, trimmed

_SYNONYMS = {"true": "yes", "false": "no", "y": "yes", "n": "no", "ja": "yes", "nee": "no", "nein": "no"}
_SYNONYMS |= {"simplysupported": "simple"}
_OFTEN_CONFUSED_UNITS = ("m", "mm", "cm2", "mpa", "psi", "gpa", "ksi", "kn", "n", "mn", "pcf", "kcf", "kg_m3")
_ABSURD_SPAN = 1e9  # in any unit
_OTHER_SCALE = " on the NBI's scale, where 9 is best: convert another scale with `up_to` in a map"
_CROSSING_ANGLE = (
    "if the column is the crossing angle, with 90 for square, all its rows are misread: "
    "take 90 − x with `offset = 90` and `factor = -1` in a map"
)


def arrow_type(column: Column) -> pa.DataType:
    return {"number": pa.float64(), "integer": pa.int32()}.get(column.kind, pa.string())


def faulty_cells(texts: pa.Array, column: Column, scale: float) -> Bools:
    """Of cells in plain notation, each taken alone."""
    return ~parsed_alone(texts, column, scale)[1].sound


def cell_fault(text: str, column: Column, scale: float) -> str | None:
    """What is wrong with one cell, taken alone."""
    _, problems = parsed_alone(pa.array([text]), column, scale)
    return next((problem.message for _, problem in problems.each()), None)


def in_plain_notation(texts: pa.Array, column: Column, mark: Mark) -> pa.Array:
    return plain_numbers(texts, mark)[0] if column.kind in ("number", "integer") else texts


def read_with_each_mark(texts: pa.Array, column: Column, scale: float) -> Iterator[tuple[pa.Array, Bools]]:
    """The values of cells as they were written, and those at fault: with a decimal point, then a comma."""
    for mark in MARKS:
        values, problems = parsed_alone(in_plain_notation(texts, column, mark), column, scale)
        yield values, ~problems.sound


def parsed_alone(texts: pa.Array, column: Column, scale: float) -> tuple[pa.Array, Problems]:
    problems = Problems(Batch(np.ones(len(texts), dtype=int), [texts]), Header(Layout((), ()), {}, {}, ()))
    return parse_column(texts, column, scale, problems), problems


def parse_column(cells: pa.Array, column: Column, scale: float, problems: Problems) -> pa.Array:
    is_quantity = column.kind in ("number", "integer") and column.name not in YEAR_COLUMNS
    if is_quantity and is_number(cells.type):
        numbers = as_floats(cells)
        finite = np.isfinite(numbers)
        unreadable = mask(cells.is_valid()) & ~finite
        return _checked_numbers(np.where(finite, numbers, np.nan), unreadable, column, scale, problems)
    if column.kind == "spans" and (spans := _stored_spans(cells)):
        return _checked_spans(spans, column, scale, problems)
    texts = as_texts(cells)
    if is_quantity and (bare := bare_numbers(texts)) is not None:
        return _checked_numbers(bare, np.zeros(len(bare), dtype=bool), column, scale, problems)
    texts = trimmed(texts, NO_ID if column.name == "girder_id" else UNKNOWN)
    if column.kind == "choice":
        return _each_distinct(texts, lambda text: _choice(text, column), column, problems)
    if column.kind == "spans":
        return _checked_spans(_written_spans(texts, column, scale, problems), column, scale, problems)
    if column.kind == "zones":
        return _each_distinct(texts, lambda text: normalised_zones(text, scale), column, problems)
    if column.kind in ("text", "concrete_class"):
        return texts
    return _written_numbers(texts, column, scale, problems)


def _written_numbers(texts: pa.Array, column: Column, scale: float, problems: Problems) -> pa.Array:
    if column.name == "condition_rating":  # the NBI scale's "not applicable"
        texts = pc.if_else(pc.equal(texts, "N"), NOTHING, texts)
    if column.name in YEAR_COLUMNS:
        texts = as_years(texts)
    scales: Floats | float = scale
    if column.name.endswith("_pct") and b"%" in content(texts):
        scales = np.where(mask(pc.ends_with(texts, "%")), 1.0, scale)
        texts = pc.replace_substring_regex(texts, r"[ \xa0]?%$", "")
    return _checked_numbers(*as_numbers(texts), column, scales, problems)


def _checked_numbers(
    written: Floats, unreadable: Bools, column: Column, scales: Floats | float, problems: Problems
) -> pa.Array:
    """In the column's own unit, and null where the cell is empty or at fault."""
    problems.add(
        unreadable, column.name, "It is not a number: write it without a unit, or leave the cell empty."
    )
    with np.errstate(over="ignore"):
        values = written * scales
    values = np.where(column.zero_means_empty & (values == 0), np.nan, values)
    inside = _inside(values, column) | (column.zero_means_none & (values == 0))
    outside = np.flatnonzero(~inside & ~np.isnan(values)).tolist()
    _add_out_of_range({index: [written[index].item()] for index in outside}, column, problems)
    if column.kind == "integer" or column.name == "condition_rating":
        whole = values == np.round(values)
        cure = "" if column.kind == "integer" else _OTHER_SCALE
        problems.add(inside & ~whole, column.name, f"It must be a whole number{cure}.")
        inside &= whole
    return pa.array(np.where(inside, values, 0.0), mask=~inside).cast(arrow_type(column))


def _inside(values: Floats, column: Column) -> Bools:
    return (values >= column.low) & (values <= column.high)


def _add_out_of_range(written: dict[int, list[float]], column: Column, problems: Problems) -> None:
    rows: dict[str, Bools] = defaultdict(lambda: np.zeros(problems.size, dtype=bool))
    for index, values in written.items():
        rows[_out_of_range(column, values)][index] = True
    for message, each in rows.items():
        problems.add(each, column.name, message)


def _out_of_range(column: Column, written: list[float]) -> str:
    """Names the unit that the values would fit, if it is one that is often confused with the column's."""
    stem, unit = split_suffix(column.name)
    cure = "check the value and its unit"
    if column.name == "skew_deg" and 0 < written[0] < 180:
        cure = _CROSSING_ANGLE
    for suffix in _OFTEN_CONFUSED_UNITS:
        other = UNITS[suffix]
        if unit is None or other.dimension != unit.dimension:
            continue
        if all(column.low <= value * other.size / unit.size <= column.high for value in written):
            cure = f"if it is in {other.symbol}, convert it, or name the column {stem}_{suffix}"
            break
    return f"It is outside the plausible range ({column.allowed}): {cure}."


def _each_distinct(
    texts: pa.Array, parse: Callable[[str], str], column: Column, problems: Problems
) -> pa.Array:
    distinct = pc.unique(texts).drop_null()
    values: list[str | None] = []
    faults: dict[str, list[str]] = {}
    for text in distinct.to_pylist():
        try:
            values.append(parse(text))
        except BadCellError as error:
            values.append(None)
            faults.setdefault(str(error), []).append(text)
    for message, bad in faults.items():
        problems.add(mask(pc.is_in(texts, pa.array(bad))), column.name, message)
    return pa.array(values, pa.string()).take(pc.index_in(texts, distinct))


def _letters(name: str) -> str:
    return normalised(name).replace("_type_", "").replace("_", "")


@cache
def _choices(column: Column) -> dict[str, str]:
    choices = {_letters(choice): choice for choice in column.choices}
    return choices | ({"no": "none"} if "none" in choices else {})


def _choice(text: str, column: Column) -> str:
    spelled = _letters(text)
    if choice := _choices(column).get(_SYNONYMS.get(spelled, spelled)):
        return choice
    raise BadCellError(f"It must be one of {column.allowed}, or empty. {column.description}.")


class _Spans(NamedTuple):
    """A column of lists of spans, in the file's unit."""

    lengths: Floats  # of all rows, one after another
    counts: Ints  # by row; 0 where the cell is empty or cannot be read
    separators: pa.Array | str  # + where the user wrote it, which means continuous, and otherwise ;


def _stored_spans(cells: pa.Array) -> _Spans | None:
    """None unless each cell is a length or a list of them: `_written_spans` then words what is wrong."""
    if is_number(cells.type):
        lengths, counts = as_floats(cells.drop_null()), mask(cells.is_valid()).astype(np.int64)
    elif is_list(cells.type) and is_number(cells.type.value_type):
        lengths, counts = as_floats(cells.flatten()), pc.list_value_length(cells).fill_null(0).to_numpy()
    else:
        return None
    readable = (np.abs(lengths) < _ABSURD_SPAN).all() and (counts <= MAX_SPANS).all()
    return _Spans(lengths, counts, ";") if readable else None


def _written_spans(texts: pa.Array, column: Column, scale: float, problems: Problems) -> _Spans:
    """Cells like 20+25 are read all at once, and only others, like 3 x 20, one by one."""
    bare = matching(texts, BARE_LIST)
    others = _each_distinct(
        pc.if_else(bare, NOTHING, texts), lambda text: bare_list(text, scale), column, problems
    )
    texts = pc.if_else(bare, texts, others)
    lists = pc.split_pattern(pc.replace_substring(texts, "+", ";"), ";")
    return _Spans(
        lists.flatten().cast(pa.float64()).to_numpy(),
        pc.list_value_length(lists).fill_null(0).to_numpy(),
        pc.if_else(pc.match_substring(texts, "+"), "+", ";"),
    )


def _checked_spans(spans: _Spans, column: Column, scale: float, problems: Problems) -> pa.Array:
    """The text that `spans_m` holds, in metres; null where the cell is empty or at fault."""
    with np.errstate(over="ignore"):
        metres = np.round(spans.lengths * scale, 9)
    rows, offsets = np.repeat(np.arange(problems.size), spans.counts), np.append(0, np.cumsum(spans.counts))
    outside = np.bincount(rows[~_inside(metres, column)], minlength=problems.size) > 0
    written = {
        index: spans.lengths[offsets[index] : offsets[index + 1]].tolist()
        for index in np.flatnonzero(outside).tolist()
    }
    _add_out_of_range(written, column, problems)
    lists = pa.ListArray.from_arrays(offsets, pa.array(metres).cast(pa.string()))
    return pc.if_else((spans.counts > 0) & ~outside, pc.binary_join(lists, spans.separators), NOTHING)
