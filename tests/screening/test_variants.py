"""The short cuts for a row's variants change nothing. The expected values are those of the long way."""

import functools

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pytest

from shearscreen import load_profile
from shearscreen.acceleration.pinned import arrays_in
from shearscreen.actions.traffic import Traffic
from shearscreen.girders.gaps import Gaps
from shearscreen.inventory.reading import read_whole
from shearscreen.inventory.schema.cells import Cells
from shearscreen.inventory.schema.columns import INVENTORY
from shearscreen.screening.portions import assessable_structure
from shearscreen.screening.stock import read_stock
from shearscreen.screening.verdicts.findings import examine
from shearscreen.synthetic.stock import generate

ROWS = read_whole(pa.concat_tables(generate(300, seed=11)), INVENTORY)[0].accepted


def structure_of(rows, profile="eurocode", verdict_only=False):
    cells, profile = Cells(rows), load_profile(profile)
    gaps = Gaps(cells)
    return assessable_structure(cells, read_stock(cells, gaps, profile), gaps, profile, False, verdict_only)


@functools.cache
def examined(profile):
    structure, complete = structure_of(ROWS, profile)
    return structure, complete, examine(structure)


@pytest.mark.parametrize("reasons_only", [False, True])
@pytest.mark.parametrize("profile", ["eurocode", "nl-rbk"])
def test_a_verdict_alone_has_the_same_reasons(profile, reasons_only):
    full, structure = examined(profile)[2], structure_of(ROWS, profile, verdict_only=True)[0]
    structure.reasons_only = reasons_only
    assert {name: at.tolist() for name, at in examine(structure).reasons.items()} == {
        name: at.tolist() for name, at in full.reasons.items()
    }
    assert profile != "eurocode" or np.any(list(full.doubted_by.values()))


@pytest.mark.parametrize(
    "column", ["g2_kn_m", "d_top_mm", "bearing_mm", "girder_spacing_m", "haunch_m", "continuity"]
)
def test_traffic_that_is_taken_over_is_the_variants_own(column, monkeypatch):
    original, complete, _ = examined("eurocode")
    changed = pa.repeat("simple", len(ROWS)) if column == "continuity" else pc.multiply(ROWS[column], 0.8)
    values = pc.if_else(np.arange(len(ROWS)) % 2 == 0, changed, ROWS[column])
    variants = ROWS.set_column(ROWS.schema.get_field_index(column), column, values).take(complete)
    expected = structure_of(variants)[0].first_stations

    placed, envelope = [], Traffic.envelope
    monkeypatch.setattr(Traffic, "envelope", lambda *given: placed.append(len(given[1])) or envelope(*given))
    structure, girders = structure_of(variants)
    structure.take_over_traffic(original, girders)
    for found, own in zip(arrays_in(structure.first_stations), arrays_in(expected), strict=True):
        np.testing.assert_array_equal(found, own)
    assert sum(placed) < 0.6 * len(expected.x)
