"""Every result table and column, declared once. A schema never depends on the inventory or the profile."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from shearscreen.inventory.schema.columns import DETAIL_COLUMNS, GIRDER_COLUMNS
from shearscreen.results.tables.estimates import ESTIMATES
from shearscreen.results.tables.ratings import RATINGS
from shearscreen.results.tables.risk import ACTIONS, RISK
from shearscreen.results.tables.shared import COUNT, LIST, NUMBER, NUMBERS, TEXT, described, table_of
from shearscreen.results.tables.shared import INPUT_SCHEMA as INPUT_SCHEMA
from shearscreen.results.tables.shared import STATUSES as STATUSES

REJECTIONS = ("invalid", "out_of_scope")
REASONS = (
    "overloaded",
    "marginal",
    "shear_tension",
    "unconservative_provision",
    "longitudinal_steel",
    "outside_validity",
    "missing_data",
    "assumed_data",
)
FE_OUTCOMES = ("peak_passed", "lower_bound", "no_answer")
FE_FAILURE_MODES = ("shear_tension", "flexural_shear", "crushing", "bending")
CHANGES = ("newly_flagged", "newly_incomplete", "rejected", "cleared", "added", "removed", "moved", "edited")

_VERDICT = """girder_id bridge_id status reasons utilisation rating_factor critical_rating_factor next_step
    provision mechanism x_m case v_ed_kn m_ed_knm v_rd_kn shear_tension_utilisation chord_utilisation
    load_index assumed missing note row"""

SCHEMAS = {
    "girders": table_of(
        _VERDICT,
        " ".join(c.name for c in GIRDER_COLUMNS if not c.in_details and c.name not in _VERDICT.split()),
        "extra",
    ),
    "checks": table_of(
        "girder_id provision",
        described(
            "applicable",
            pa.bool_(),
            "False where the provision does not cover the girder, or data are lacking",
        ),
        "utilisation mechanism x_m case v_ed_kn m_ed_knm v_rd_kn",
        described("v_rdc_kn", NUMBER, "The concrete's term"),
        described("v_rds_kn", NUMBER, "The stirrups' term"),
        described("v_max_kn", NUMBER, "The limit from crushing"),
        "note",
    ),
    "flagged": table_of(
        "rank",
        _VERDICT,
        "girder_type year_built spans_m design_load condition_rating latitude longitude extra",
    ),
    "rejected": table_of(
        "row girder_id bridge_id",
        described("reason", TEXT, ", ".join(REJECTIONS)),
        described("column", TEXT, "The column at fault, as the input names it"),
        described("value", TEXT, "What the cell held"),
        described("message", TEXT, "What is wrong, and the cure"),
    ),
    "bridges": table_of(
        "bridge_id status rank",
        described("girder_id", TEXT, "The governing girder: the highest ranked, or else the most utilised"),
        "reasons utilisation rating_factor critical_rating_factor next_step",
        described("girders", COUNT, "Its accepted girders"),
        described("flagged", COUNT, "Those that are flagged"),
        described("incomplete", COUNT, "Those that are incomplete"),
        described("invalid", COUNT, "Its invalid rows; with any, the bridge cannot pass"),
    ),
    "changes": table_of(
        described("previous_run_id", TEXT, "The run that it is compared with"),
        "girder_id bridge_id",
        described("change", TEXT, ", ".join(CHANGES)),
        described("causes", LIST, "What differs between the runs for this girder: input, profile, version"),
        described("changed_columns", LIST, "The input columns that differ"),
        described("why", TEXT, "The causes in words, with the old and new values"),
        described("previous_status", TEXT, "The status in the previous run"),
        "status",
        described("previous_rank", COUNT, "The rank in the previous run"),
        "rank",
        described("previous_utilisation", NUMBER, "The utilisation in the previous run"),
        "utilisation",
        described("previous_reasons", LIST, "The reasons in the previous run"),
        "reasons",
    ),
    "fe": table_of(
        "girder_id",
        described("outcome", TEXT, ", ".join(FE_OUTCOMES)),
        described("v_peak_kn", NUMBER, "Shear from all loads at x_m, at the peak"),
        described("rating_factor", NUMBER, "The multiple of the traffic that the design resistance carries"),
        described("failure_mode", TEXT, ", ".join(FE_FAILURE_MODES)),
        "x_m case",
        described("failure_x_m", NUMBER, "Where it failed, measured like x_m"),
        described("load_factor", NUMBER, "The multiple of the design traffic at the peak"),
        described(
            "safety_factor",
            NUMBER,
            "The global factor: all loads were multiplied by it, so rating_factor is load_factor over it",
        ),
        described("note", TEXT, "Why the analysis ended, and what it left out"),
        described("curve_deflection_mm", NUMBERS, "Deflection under the load at each step"),
        described("curve_shear_kn", NUMBERS, "Shear at x_m at each step"),
        described("crack_x_m", NUMBERS, "The middle of each cracked element at failure, measured like x_m"),
        described("crack_y_mm", NUMBERS, "Its level, upwards"),
        described("crack_angle_deg", NUMBERS, "The crack's direction, anticlockwise from the x axis"),
        described("crack_width_mm", NUMBERS, "Its opening"),
        described("outline_x_m", NUMBERS, "Places along the part that was meshed, measured like x_m"),
        described("outline_top_mm", NUMBERS, "The level of the top there"),
        described("outline_bottom_mm", NUMBERS, "The level of the soffit"),
        described("element_mm", NUMBER, "The typical side of an element"),
        described("elements", COUNT, "In the mesh"),
        described("steps", COUNT, "Load steps that converged"),
        described("iterations", COUNT, "In all steps"),
        described("residual", NUMBER, "Out-of-balance force at the peak, relative to the load"),
        described("seconds", NUMBER, "What the analysis took when it was made"),
        described("reused", pa.bool_(), "Taken from an earlier run, or from an identical girder"),
        described(
            "key",
            TEXT,
            "A hash of the girder, the profile and the build; empty if it was cut short",
        ),
    ),
    "sections": table_of(
        "girder_id provision x_m case",
        described("span", COUNT, "The span, from 1; tells the two sides of a pier apart"),
        described("continuous", pa.bool_(), "A girder of unknown continuity has rows of both kinds"),
        described("v_g_kn", NUMBER, "Characteristic shear from permanent load"),
        described(
            "v_q_kn", NUMBER, "Characteristic, unreduced shear from traffic, with its dynamic allowance"
        ),
        described("m_g_knm", NUMBER, "Characteristic moment from permanent load"),
        described("m_q_knm", NUMBER, "The moment that goes with v_q_kn"),
        described("v_p_kn", NUMBER, "Shear from prestress: the vertical component and the secondary shear"),
        described("m_p_knm", NUMBER, "Moment from prestress, primary and secondary"),
        described("v_secondary_kn", NUMBER, "The secondary shear alone"),
        described("m_secondary_knm", NUMBER, "The secondary moment alone"),
        described("first_axle_m", NUMBER, "Where the leftmost axle stands"),
        described("v_ed_kn", NUMBER, "Design shear as in checks, but with its sign"),
        "m_ed_knm v_rd_kn utilisation mechanism",
    ),
    "details": table_of(
        "girder_id",
        described("shear_factor", NUMBER, "The distribution factor on the axles' shear, as used, in lanes"),
        described("moment_factor", NUMBER, "The same on their moment"),
        described("anchorage_utilisation", NUMBER, "Of the steel that is developed at an end bearing"),
        " ".join(column.name for column in DETAIL_COLUMNS),
    ),
    "ratings": RATINGS,
    "estimates": ESTIMATES,
    "risk": RISK,
    "actions": ACTIONS,
    "reuse": table_of(
        "girder_id",
        described("key", TEXT, "A hash of its inputs, by which a later run finds its results"),
        described("next_step", TEXT, "As in girders, before any finite element analysis has added to it"),
    ),
}
# They say which girder it is, and are copied into its results without changing them.
LABELS = ("row", "girder_id", "bridge_id", "latitude", "longitude", "extra")
# The tables whose rows follow from one girder alone, until ranking completes `risk`.
OF_GIRDERS = ("girders", "details", "checks", "sections", "ratings", "estimates", "risk", "actions")


def build_table(name: str, run_id: str, columns: Mapping[str, Any]) -> pa.Table:
    """A result table from NumPy or Arrow columns. NaN and empty text become null."""
    schema = SCHEMAS[name]
    arrays = [_as_arrow(columns[field.name], field.type) for field in list(schema)[1:]]
    return pa.Table.from_arrays([pa.repeat(run_id, len(arrays[0])), *arrays], schema=schema)


def _as_arrow(values: Any, kind: pa.DataType) -> pa.Array:
    if not isinstance(values, np.ndarray):
        return values.cast(kind)
    return pa.array(values, kind, mask=values == "" if kind == TEXT else values != values)


def name_lists(masks: Mapping[str, Any], size: int) -> pa.Array:
    """For each row, the list of the keys whose mask is set there."""
    row, key = np.nonzero(np.array(list(masks.values()), dtype=bool).reshape(len(masks), size).T)
    offsets = np.searchsorted(row, np.arange(size + 1)).astype(np.int32)
    return pa.ListArray.from_arrays(offsets, pa.array(list(masks), TEXT).take(key))
