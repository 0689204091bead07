"""A calculation sheet as HTML."""

import hashlib
import re
from typing import Any
from urllib.parse import quote

from shearscreen.evidence import NO_STANDARD_READ
from shearscreen.reports.optional.parts import PARTS
from shearscreen.reports.pages import asset, render
from shearscreen.reports.run_report.priorities import most_urgent_first
from shearscreen.reports.sheet import drawings
from shearscreen.reports.sheet.contents import CalculationSheet
from shearscreen.words import REASON_MEANINGS


def sheet_page(sheet: CalculationSheet) -> str:
    drawn: dict[str, Any] = {}
    station = next((check.station for check in sheet.checks if check.station), None)
    if station and sheet.along and sheet.recalculation:
        drawn = {
            "station": station,
            "section": drawings.cross_section(sheet.recalculation.cells, station),
            "shear": drawings.shear_plot(sheet.along, station),
            "utilisation": drawings.utilisation_plot(sheet.along, station),
            "elevation": drawings.elevation(sheet.along, station),
            "influence": drawings.influence_plot(sheet.along, station),
        }
    girder_id = sheet.girder["girder_id"]
    of_options: dict[str, Any] = {name: part.on_sheet(sheet.run, girder_id) for name, part in PARTS.items()}
    return render(
        asset("sheet.html"),
        sheet=sheet,
        girder=sheet.girder,
        run=sheet.run,
        reason_meanings=REASON_MEANINGS,
        evidence=sheet.evidence,
        no_standard_read=NO_STANDARD_READ,
        most_urgent_first=most_urgent_first,
        drawn=drawn,
        **of_options,
        curve=drawings.fe_curve(sheet.fe) if sheet.fe else None,
        cracks=drawings.crack_pattern(sheet.fe) if sheet.fe else None,
    )


def file_name(girder_id: str) -> str:
    """A name that stays in its folder on any system, and that no other id has."""
    name = re.sub(r"[^\w .-]", lambda sign: quote(sign[0], safe=""), girder_id)
    if len(name.encode()) > 200:
        name = f"{name[:40]}~{hashlib.sha256(girder_id.encode()).hexdigest()[:16]}"
    return f"sheet-{name}.html"
