"""Finds each girder's worst station under a check, and the traffic that the girder can just carry.

Resistance jumps where a section cracks or the moment changes sign, and the worst station often lies just
beside such a jump. No fixed grid finds it, so intervals that could hide it are divided until they cannot.
"""

from dataclasses import dataclass, replace

import numpy as np

from shearscreen.acceleration.evaluation import PinnedArrays, accelerated
from shearscreen.arrays import ArrayRecord, Bools, Floats, Ints, as_array, group_argmax
from shearscreen.provisions.provision import utilisation
from shearscreen.screening.checks.result import Check, CheckResult
from shearscreen.screening.search.grid import DIVISIONS, LEVELS
from shearscreen.screening.search.solver import HIGHEST_FACTOR, factor_at_failure
from shearscreen.screening.situation import DesignSituation
from shearscreen.screening.structure import Structure

_TOLERANCE = 0.003
_NARROWEST = 2.0  # mm
# In one regime, a kink midway between two stations reaches about this far towards the bound.
_KINK_SHARE = 0.25
# Round by round: a capacity that ends at a jump may fall this far on the way there.
_FALLS_BEFORE_JUMP = (0.6, 0.88, 0.97, 0.995)
# Capacities this far apart may hide a jump of the provision's own, as at its minimum of stirrups.
_STEEP = 1.12
_RATING_ROUNDS = 12


@dataclass(frozen=True)
class CheckedStations(ArrayRecord):
    """Stations that have been tried."""

    girder: Ints
    span: Ints
    x: Floats
    case: Ints
    utilisation: Floats

    def worst(self, size: int) -> "CheckedStations":
        """One for each girder that has any."""
        return self.take(group_argmax(self.utilisation, self.girder, size))


@dataclass(frozen=True)
class WorstCase(ArrayRecord):
    """A check's answer at some stations."""

    result: CheckResult
    case: Ints  # the worst
    utilisation: Floats

    @classmethod
    def of(cls, result: CheckResult) -> "WorstCase":
        return cls(result, result.utilisation.argmax(axis=0), result.utilisation.max(axis=0))


@dataclass(frozen=True)
class _WorstCaseOf:
    check: Check

    def __call__(self, situation: DesignSituation) -> WorstCase:
        return WorstCase.of(self.check(situation))


def search_stations(
    check: Check, structure: Structure, chosen: Bools, factors: Floats, first: WorstCase | None = None
) -> CheckedStations:
    """Tries the chosen girders' first stations, unless `first` has that answer, then more between them.

    `factors` is each girder's traffic factor.
    """
    numbers = np.flatnonzero(chosen[structure.first_stations.girder])
    return search_from(check, structure, numbers, factors, first)


def search_from(
    check: Check, structure: Structure, numbers: Ints, factors: Floats, first: WorstCase | None = None
) -> CheckedStations:
    """Likewise from the first stations with these rising numbers, and between those that are neighbours."""
    grid, worst_case_of = structure.grid, _WorstCaseOf(check)
    if not numbers.size:  # nothing need be traced then
        return CheckedStations(numbers, numbers, np.zeros(0), numbers, np.zeros(0))
    # Only an interval that could hide more than this is divided.
    least = structure.profile.assessment.margin / (1 + _TOLERANCE) if structure.verdict_only else -np.inf
    highest, found = np.full(structure.size, least), []

    def try_at(numbers: Ints, tried: WorstCase | None = None) -> CheckResult:
        girder, span, x = grid.stations.girder[numbers], grid.stations.span[numbers], grid.stations.x[numbers]
        tried = tried or structure.evaluate(worst_case_of, grid.pinned, factors[girder], numbers)
        found.append(CheckedStations(girder, span, x, tried.case, tried.utilisation))
        np.maximum.at(highest, girder, tried.utilisation)
        return tried.result

    # The intervals run from each position in `numbers` to the one `step` further on.
    result, girder, step = try_at(numbers, first), found[0].girder[:-1], 1
    is_interval = (np.diff(found[0].span) == 0) & (np.diff(numbers) == 1)
    for level, fall in zip(range(LEVELS), _FALLS_BEFORE_JUMP, strict=True):
        intervals = *PinnedArrays(result).neighbours(step), np.full(len(girder), fall)
        possible = accelerated(_possible_between, *intervals, trace=structure.trace, elementwise=True)
        to_beat = np.where((highest > 1) & structure.reasons_only, np.inf, highest * (1 + _TOLERANCE))
        may_hide = possible > to_beat[girder]
        left = np.flatnonzero(may_hide & is_interval if level == 0 else may_hide)
        left = left[grid.stations.x[numbers[left + step]] - grid.stations.x[numbers[left]] > _NARROWEST]
        if not left.size:
            break
        left = left[np.argsort(left % step, kind="stable")]  # along the girders
        right = left + step
        inside = grid.divide(level, numbers[left], numbers[right], structure.stations_to_check).ravel()
        within = try_at(inside)
        found[-1] = found[-1].take(np.arange(len(inside)).reshape(-1, len(left)).T.ravel())
        if level < LEVELS - 1:
            result = CheckResult.joined([result.take(left), within, result.take(right)])
            numbers = np.concatenate([numbers[left], inside, numbers[right]])
            girder, step = np.tile(girder[left], DIVISIONS), len(left)
    return CheckedStations.joined(found)


def _possible_between(left: CheckResult, right: CheckResult, fall: Floats) -> Floats:
    """How high the utilisation could be between two stations."""
    near_support, jumps = left.near_support | right.near_support, left.regime != right.regime
    lowest = np.minimum(left.capacity, right.capacity)
    lowest = np.where(jumps & np.isinf(lowest), 0, lowest)  # the check may apply only in between
    lowest = np.where(
        near_support, np.minimum(left.capacity_near_support, right.capacity_near_support), lowest
    ) * np.where(jumps, fall, 1)
    bound = utilisation(np.maximum(left.demand, right.demand), lowest)
    smooth = (1 - _KINK_SHARE) * np.maximum(left.utilisation, right.utilisation) + _KINK_SHARE * bound
    steep = np.maximum(left.capacity, right.capacity) > _STEEP * lowest
    return as_array(np.where(jumps | near_support | steep, bound, smooth).max(axis=0))


def worst_stations(
    check: Check, structure: Structure, chosen: Bools | None = None, first: WorstCase | None = None
) -> CheckedStations:
    """The worst station of every chosen girder at the design action."""
    ones = np.ones(structure.size)
    return search_stations(check, structure, ones > 0 if chosen is None else chosen, ones, first).worst(
        structure.size
    )


def rating_factors(check: Check, structure: Structure, worst: CheckedStations) -> Floats:
    """The multiple of the traffic at which the utilisation reaches 1; inf for girders not in `worst`.

    `worst` has the worst stations at the design action.
    """
    return rated_stations(check, structure, worst)[0]


def rated_stations(
    check: Check, structure: Structure, worst: CheckedStations
) -> tuple[Floats, CheckedStations]:
    """The `rating_factors`, and for each girder in `worst` the station that fails first."""
    guess = np.ones(structure.size)
    guess[worst.girder] = np.where(worst.utilisation > 1, 1.0, 1.5 / np.maximum(worst.utilisation, 0.01))
    factors, first = first_to_fail(check, structure, worst, guess)
    # Within the search's tolerance, a girder that passes could come out just below 1.
    passing = worst.girder[worst.utilisation <= 1]
    factors[passing] = np.maximum(factors[passing], 1.0)
    return factors, first


def first_to_fail(
    check: Check, structure: Structure, suspects: CheckedStations, guess: Floats
) -> tuple[Floats, CheckedStations]:
    """The factor on traffic at which each suspect's girder fails, and the station that does.

    The suspects give a first value. The stations that fail worst under that are then solved too, since the
    worst one moves as the load changes.
    """
    size, solved = structure.size, []
    factors = np.full(size, np.inf)
    if structure.verdict_only or not suspects.girder.size:
        return factors, suspects
    for number in range(_RATING_ROUNDS):
        before = factors.copy()
        at_failure = _solve(check, structure, suspects, guess[suspects.girder])
        np.minimum.at(factors, suspects.girder, at_failure)
        solved.append(replace(suspects, utilisation=-at_failure))  # so that `worst` finds the lowest
        guess = np.minimum(factors, HIGHEST_FACTOR)
        moved = (factors < before) & (factors > 0)
        tried = search_stations(check, structure, moved, guess)
        suspects = tried.take(np.flatnonzero(tried.utilisation > 1 + _TOLERANCE / 3))
        if not suspects.girder.size:
            break
        if number == 0:  # a poor first value fails many stations, and the worst of each span rule out most
            suspects = suspects.take(
                group_argmax(suspects.utilisation, suspects.span, len(structure.spans.length))
            )
    first = CheckedStations.joined(solved).worst(size)
    return factors, replace(first, utilisation=np.ones(len(first.x)))


def _solve(check: Check, structure: Structure, checked: CheckedStations, guess: Floats) -> Floats:
    stations = PinnedArrays(structure.stations_to_check(checked.span, checked.x))

    def used(factors: Floats, cases: Ints) -> Floats:
        return structure.evaluate(_WorstCaseOf(check), stations, factors, cases).utilisation

    return factor_at_failure(used, guess, checked.girder)
