"""From validated rows to the structures that are checked, a portion at a time."""

import math
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from shearscreen.arrays import Ints
from shearscreen.girders.gaps import Gaps
from shearscreen.inventory.schema.cells import Cells
from shearscreen.profiles.profile import Profile
from shearscreen.screening.girder_traffic import shares_under
from shearscreen.screening.stock import Stock, spans_of
from shearscreen.screening.structure import Structure

_SPANS_AT_ONCE = 8000  # bounds the memory, whatever the girders' lengths


def in_portions(rows: pa.Table) -> Iterator[pa.Table]:
    """Of about equal size, since each has a fixed cost."""
    spans = np.cumsum(Cells(rows).span_counts)
    total = spans.max(initial=0) + 1
    part = spans * math.ceil(total / _SPANS_AT_ONCE) // total
    for _, start, count in zip(*np.unique(part, return_index=True, return_counts=True), strict=True):
        yield rows.slice(start, count)


def assessable_structure(
    cells: Cells, stock: Stock, gaps: Gaps, profile: Profile, trace: bool, verdict_only: bool = False
) -> tuple[Structure, Ints]:
    """The girders that can be assessed, and which rows they are."""
    # With like girders side by side, whole blocks of stations can skip what does not concern them.
    kinds = stock.girders.outline.haunch > 0, stock.girders.tendons.area > 0, stock.continuity.continuous
    complete = (order := np.lexsort(kinds))[gaps.assessable[order]]
    own, spans, shares = stock.take(complete), spans_of(cells, stock, complete), None
    if profile.traffic.is_dutch:
        of_own = Cells(cells.table.take(complete))
        shares = shares_under(profile, of_own, Gaps(of_own), own.girders, spans)
    return Structure(own, spans, profile, trace, verdict_only, shares), complete
