"""What each provision finds on a set of complete girders."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shearscreen.arrays import Bools, Ints, Texts, as_array, group_any, joined, scattered
from shearscreen.provisions.provision import WIDE_STIRRUPS, range_note
from shearscreen.screening.checks.doubts import doubts_holding
from shearscreen.screening.checks.shear import ProvisionCheck
from shearscreen.screening.checks.shear_tension import is_brittle
from shearscreen.screening.checks.tension_chord import tension_chord_check
from shearscreen.screening.search.worst_station import (
    CheckedStations,
    WorstCase,
    search_from,
    search_stations,
)
from shearscreen.screening.situation import DesignSituation
from shearscreen.screening.station_values import station_values
from shearscreen.screening.structure import Structure

Columns = dict[str, Texts]
Masks = dict[str, Bools]

_AT_WORST = (
    "utilisation",
    "mechanism",
    "x_m",
    "case",
    "m_ed_knm",
    "v_rd_kn",
    "v_rdc_kn",
    "v_rds_kn",
    "v_max_kn",
)


class ProvisionFindings(NamedTuple):
    """The arrays have one entry per girder."""

    check: ProvisionCheck
    columns: Columns  # of the checks table
    in_range: Bools  # it applies, and within its range
    stirrups_too_wide: Bools  # somewhere, so that they earned nothing
    stations: CheckedStations  # of the girders that it applies to


class FirstLook(NamedTuple):
    """By first station."""

    chord: WorstCase
    brittle: Bools  # shear tension may count
    in_doubt: Bools  # tests show that the governing provision can be unsafe


class _AtFirstStations(NamedTuple):
    """A provision's answer, with its exclusions and its notes."""

    worst: WorstCase
    excluded: Masks
    outside: Masks

    @classmethod
    def of(cls, check: ProvisionCheck, situation: DesignSituation) -> "_AtFirstStations":
        checked = ~situation.near_support(check.provision)[np.newaxis]
        excluded, outside = (
            {text: as_array((mask & checked).any(axis=0)) for text, mask in masks.items()}
            for masks in (
                check.provision.exclusions(situation.loaded),
                check.provision.range_notes(situation.loaded),
            )
        )
        return cls(WorstCase.of(check(situation)), excluded, outside)


@dataclass(frozen=True)
class _GoverningPass:
    """With what the other checks need at every station: in one pass, as they share much work."""

    check: ProvisionCheck

    def __call__(self, situation: DesignSituation) -> tuple[_AtFirstStations, FirstLook]:
        def in_any_case(*masks: Bools) -> Bools:
            spread = np.broadcast_arrays(situation.loaded.v, False, *masks)[1:]
            return as_array(np.concatenate(spread).any(axis=0))

        look = FirstLook(
            WorstCase.of(tension_chord_check(situation)),
            in_any_case(is_brittle(situation.loaded)),
            in_any_case(*doubts_holding(self.check, situation).values()),
        )
        return _AtFirstStations.of(self.check, situation), look


@dataclass(frozen=True)
class _CrossCheckPass:
    checks: tuple[ProvisionCheck, ...]

    def __call__(self, situation: DesignSituation) -> tuple[_AtFirstStations, ...]:
        return tuple(_AtFirstStations.of(check, situation) for check in self.checks)


def check_provisions(structure: Structure) -> tuple[list[ProvisionFindings], FirstLook]:
    """The governing provision comes first. For a verdict only, it is the only one."""
    governing, *others = provision_checks(structure)
    first, look = structure.evaluate(_GoverningPass(governing), structure.grid.first)
    found = [_under_provision(governing, structure, first)]
    if others and not structure.verdict_only:
        at_first = structure.evaluate(_CrossCheckPass(tuple(others)), structure.grid.first)
        found += [_under_provision(c, structure, own) for c, own in zip(others, at_first, strict=True)]
    return found, look


def provision_checks(structure: Structure) -> list[ProvisionCheck]:
    return [ProvisionCheck(one, structure.profile.parameters(one)) for one in structure.profile.checked()]


def failing_near(structure: Structure, marked: Bools) -> list[Bools]:
    """For each cross-check, the girders that it applies to and fails at or beside a marked first station."""
    stations, size, checks = structure.first_stations, structure.size, tuple(provision_checks(structure)[1:])

    def evaluated(numbers: Ints) -> tuple[_AtFirstStations, ...]:
        return structure.evaluate(_CrossCheckPass(checks), structure.grid.first, chosen=numbers)

    near, is_interval = marked.copy(), np.diff(stations.span) == 0
    near[1:] |= marked[:-1] & is_interval
    near[:-1] |= marked[1:] & is_interval
    numbers, failing = np.flatnonzero(near), []
    for check, first in zip(checks, evaluated(numbers), strict=True):
        tried = search_from(check, structure, numbers, np.ones(size), first.worst)
        failing.append(group_any(tried.utilisation > 1, tried.girder, size))
    numbers = np.flatnonzero(np.any(failing, axis=0)[stations.girder])
    for fails, first in zip(failing, evaluated(numbers), strict=True):
        for excluded in first.excluded.values():
            fails &= ~group_any(excluded, stations.girder[numbers], size)
    return failing


def _under_provision(
    check: ProvisionCheck, structure: Structure, first: _AtFirstStations
) -> ProvisionFindings:
    provision, size, girder = check.provision, structure.size, structure.first_stations.girder

    def anywhere(masks: Masks) -> Masks:
        return {text: group_any(mask, girder, size) for text, mask in masks.items()}

    exclusions = joined(anywhere(first.excluded), size)
    applicable = exclusions == ""
    notes = anywhere(first.outside)
    in_range = applicable & ~np.any([notes[range_note(condition)] for condition in provision.outside], axis=0)

    stations = search_stations(check, structure, np.ones(size, dtype=bool), np.ones(size), first.worst)
    if not applicable.all():
        stations = stations.take(np.flatnonzero(applicable[stations.girder]))
    columns = _at_worst(check, structure, stations.worst(size))
    columns |= {"applicable": applicable, "note": np.where(applicable, joined(notes, size), exclusions)}
    return ProvisionFindings(check, columns, in_range, notes[range_note(WIDE_STIRRUPS)], stations)


def _at_worst(check: ProvisionCheck, structure: Structure, worst: CheckedStations) -> Columns:
    if structure.reasons_only:
        return {"utilisation": scattered(worst.utilisation, worst.girder, structure.size)}
    values, each = station_values(check, structure, worst.span, worst.x), np.arange(len(worst.case))
    values["v_ed_kn"] = np.abs(values["v_ed_kn"])
    names = (*_AT_WORST, "v_ed_kn")
    return {name: scattered(values[name][worst.case, each], worst.girder, structure.size) for name in names}
