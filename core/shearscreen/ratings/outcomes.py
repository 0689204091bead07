"""What a girder's ratings come to, level by level and in a sentence."""

from collections import defaultdict
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

LEGAL = "legal"
US_TON = 0.90718474  # in tonnes

_WORST_FIRST = pa.array(["no", "unproven", "yes"])


def governing(ratings: pa.Table, keys: list[str]) -> pa.Table:
    """For each value of the keys, the row that decides: no before unproven before yes, then the lowest."""
    rows = ratings.append_column("order", pc.index_in(ratings["carries"], _WORST_FIRST))
    rows = rows.sort_by([("order", "ascending"), ("rating_factor", "ascending"), ("girder_id", "ascending")])
    numbered = rows.select(keys).append_column("row", pa.array(np.arange(rows.num_rows)))
    first = numbered.group_by(keys, use_threads=False).aggregate([("row", "min")])["row_min"]
    return rows.take(first).drop_columns("order")


def sentences(by_level: pa.Table) -> dict[str, str]:
    """By girder, from its `governing` rows."""
    by_girder = defaultdict(list)
    for row in by_level.to_pylist():
        by_girder[row["girder_id"]].append(row)
    return {girder: _in_a_sentence(rows) for girder, rows in by_girder.items()}


def _in_a_sentence(rows: list[dict[str, Any]]) -> str:
    """Where there are legal loads, they are what matters."""
    if legal := next((row for row in rows if row["level"] == LEGAL), None):
        return _of_legal_loads(legal)
    said = [
        f"{row['level']} {_factor(row)}" + " (unproven)" * (row["carries"] == "unproven")
        for row in sorted(rows, key=lambda row: (row["rating_factor"] or 0, row["level"]))
    ]
    return f"Its rating factors in shear: {', '.join(said)}."


def _factor(row: dict[str, Any]) -> str:
    """Rounded down, so that 0.996 does not read as 1.00."""
    if row["rating_factor"] is None:
        return "an unknown factor"
    return f"{np.floor(100 * row['rating_factor'] + 1e-9) / 100:.2f}"


def _of_legal_loads(row: dict[str, Any]) -> str:
    if row["carries"] == "yes":
        return "It carries all legal loads in shear."
    governs = f"Of the legal loads, {row['vehicle']} governs in shear, at {_factor(row)}"
    if row["carries"] == "unproven":
        return f"{governs}; that is unproven, since {row['note']}."
    if row["posting_t"] is None:
        return f"{governs}."
    if row["posting_t"] == 0:
        return f"{governs}: consider closing the bridge to it."
    tonnes, us_tons = int(row["posting_t"]), int(row["posting_t"] / US_TON)
    return f"{governs}: consider posting a limit of {tonnes} t ({us_tons} US tons) for that vehicle."


def with_ratings(girders: pa.Table, ratings: pa.Table) -> pa.Table:
    """The girders, with what their ratings say added to each next step."""
    waiting = girders.filter(pc.field("next_step").is_valid())["girder_id"]
    said = sentences(
        governing(ratings.filter(pc.is_in(ratings["girder_id"], waiting)), ["girder_id", "level"])
    )
    steps = [
        f"{step} {said[girder]}" if girder in said else step
        for girder, step in zip(
            girders["girder_id"].to_pylist(), girders["next_step"].to_pylist(), strict=True
        )
    ]
    place = girders.schema.get_field_index("next_step")
    return girders.set_column(place, girders.field(place), pa.array(steps, pa.string()))
