"""A calculation sheet in the terminal."""

import numpy as np

from shearscreen.errors import InputError
from shearscreen.evidence import NO_STANDARD_READ
from shearscreen.reports.optional.parts import PARTS
from shearscreen.reports.run_report.priorities import most_urgent_first
from shearscreen.reports.sheet.contents import CalculationSheet
from shearscreen.reports.sheet.drawings import steel_levels
from shearscreen.reports.sheet.real_section import real_section
from shearscreen.reports.sheet.recalculation import Along, GoverningStation, Recalculation
from shearscreen.words import REASON_MEANINGS, fixed, spaced
from shearscreen.working.lines import Block
from shearscreen_services.cli.terminal import say, show_table

_SKETCH = (50, 12)  # characters across and down; one is twice as high as it is wide
_MOST_STATIONS = 30


def _heading(text: str) -> None:
    say()
    say(text, "bold")


def show_verdict(sheet: CalculationSheet) -> None:
    girder, run = sheet.girder, sheet.run
    say(f"{girder['girder_id']}: {girder['status']}{f', rank {sheet.rank:,}' if sheet.rank else ''}", "bold")
    say(f"{run.inventory}, row {girder['row']}, under {run.manifest['profile']['name']}, in run {run.id}")
    if girder["utilisation"] is not None:
        lowest = girder["critical_rating_factor"]
        say(
            f"Utilisation {fixed(girder['utilisation'], 3)} under {girder['provision']}, "
            f"rating factor {fixed(girder['rating_factor'], 3)}"
            + (f", lowest rating {fixed(lowest, 3)}" if lowest is not None else "")
        )
    for reason in girder["reasons"]:
        say(f"  {reason}: {REASON_MEANINGS.get(reason, '')}.")
    if girder["note"]:
        say(f"Note: {girder['note']}")
    if girder["next_step"]:
        say(f"Next step: {' '.join(most_urgent_first(girder['next_step']))}".rstrip())


def show_sheet(sheet: CalculationSheet, wanted: list[str]) -> None:
    worked = {check.id: check for check in sheet.checks if check.station}
    if unknown := [name for name in wanted if name not in worked]:
        cure = f"choose from {', '.join(worked)}" if worked else "it has too little data for any"
        raise InputError(f"This girder has no check {unknown[0]!r}: {cure}.")
    show_verdict(sheet)
    for part in PARTS.values():
        if lines := part.in_words(sheet.run, sheet.girder["girder_id"]):
            _heading(lines[0])
            for line in lines[1:]:
                say(f"  {line}")
    _heading("Inputs")
    for group, entries in sheet.inputs.items():
        say(f"  {group}: {', '.join(f'{entry.name} {entry.value}' for entry in entries)}")
    for title, entries in (("Assumed, for empty cells", sheet.assumed), ("To look up", sheet.missing)):
        if entries:
            _heading(title)
            for entry in entries:
                say(f"  {entry.name}: {entry.value or entry.meaning}")
    if sheet.checks:
        _show_checks(sheet)
    station = next((check.station for check in worked.values()), None)
    if station and sheet.along and sheet.recalculation:
        _show_along(sheet.along, station)
        _sketch(sheet.recalculation, station)
    for block in sheet.shares:
        _show_block(block)
    usual = [name for number, (name, check) in enumerate(worked.items()) if not number or check.raised_reason]
    for check in (worked[name] for name in wanted or usual):
        _heading(f"Calculation: {check.title}")
        say(check.where)
        for block in check.station.working if check.station else ():
            _show_block(block)
    if sheet.load_index:
        _show_block(sheet.load_index)
    if sheet.fe:
        _heading("Finite element analysis, which advises and never turns a flag into a pass")
        for title, value in sheet.fe_facts:
            say(f"  {title}: {value}")
    _heading("What it rests on")
    for name, evidence in sheet.evidence.items():
        say(f"  {name}. {evidence}")
    say(f"  {NO_STANDARD_READ}")
    if worked:
        say()
        say("--check ID shows another check's working, and --html FILE the sheet with its drawings.")


def _show_checks(sheet: CalculationSheet) -> None:
    _heading("Checks, each at its worst station")
    figures = (("x_m", 2), ("v_ed_kn", 0), ("v_rd_kn", 0), ("utilisation", 3))
    rows = (
        [
            check.id,
            *(fixed(check.stored[name], decimals) for name, decimals in figures),
            "; ".join(filter(None, (spaced(check.stored["mechanism"]), check.stored["note"]))),
        ]
        for check in sheet.checks
    )
    show_table(["Check", ">x, m", ">V_Ed, kN", ">V_Rd, kN", ">Utilisation", "Limited by"], rows)


def _show_along(along: Along, station: GoverningStation) -> None:
    _heading("Design shear and resistances along the girder, kN (* only crushing is checked)")
    spans = len(along.supports) - 1
    grid = np.linspace(along.supports[:-1], along.supports[1:], 11 if 10 * spans <= _MOST_STATIONS else 3)
    places = np.unique(np.append(grid, station.x))
    stations = np.unique(np.abs(along.x - places[:, np.newaxis]).argmin(axis=1))
    demand = next(iter(along.curves.values())).demand
    rows = (
        [fixed(along.x[index] / 1e3), fixed(demand[index] / 1e3, 0)]
        + [
            "*" * bool(c.near_support[index]) + fixed(c.capacity[index] / 1e3, 0)
            for c in along.curves.values()
        ]
        for index in stations.tolist()
    )
    show_table([">x, m", ">V_Ed", *(f">{name}" for name in along.curves)], rows)


def _sketch(girder: Recalculation, station: GoverningStation) -> None:
    real, caption = real_section(girder.cells, station)
    depths, widths, _ = real.solids[0]
    h, deck_h, top = (station.pick(getattr(station.section, name)) for name in ("h", "deck_h", "b_top"))
    widest = max(widths.max(), top)
    count = max(round(h / max(2 * widest / _SKETCH[0], h / _SKETCH[1])), 1)
    step = h / count
    _heading(f"Section at x = {station.x / 1e3:.2f} m; a line is {step:.0f} mm high")
    for line in range(count):
        y = (line + 0.5) * step
        width = top if y < deck_h else np.interp(y, depths, widths)
        bar = ("=" if y < deck_h else "#") * 2 * max(round(width / step), 1)
        across = (np.arange(len(bar)) + 0.5 - len(bar) / 2) * step / 2
        for void in real.voids:
            inside = np.abs(across - void.centre) < void.width_at(y) / 2
            bar = "".join(" " if empty else sign for sign, empty in zip(bar, inside, strict=True))
        steel = [label for _, level, label in steel_levels(station) if min(level // step, count - 1) == line]
        say(f"  {bar.center(2 * round(widest / step))}  {', '.join(steel)}".rstrip())
    if caption:
        say(f"  {caption}")


def _show_block(block: Block) -> None:
    _heading(block.title)
    say(block.remark)
    for line in block.lines:
        clause = f" [{line.clause}]" if line.clause else ""
        say(f"  {line.symbol:<9}= {f'{line.value} {line.unit}':<17}{line.meaning}{clause}".rstrip())
        for step in dict.fromkeys((line.formula, line.numbers)):
            if step not in ("", line.value):
                say(f"           = {step}", "dim")
