"""Girders on their supports and under their loads: places stations on them, and tries checks there."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from shearscreen.acceleration.evaluation import PinnedArrays, accelerated
from shearscreen.actions.permanent import beam_lines, permanent_loads
from shearscreen.actions.spans import Spans
from shearscreen.actions.traffic import Traffic
from shearscreen.arrays import Floats, Ints, group_argmax, ratio
from shearscreen.girders.section import section_at
from shearscreen.profiles.profile import Profile
from shearscreen.provisions.loaded_section import LoadedSection
from shearscreen.provisions.provision import ONE_DEPTH, Distance
from shearscreen.screening.girder_traffic import Shares
from shearscreen.screening.search.first_stations import first_stations
from shearscreen.screening.search.grid import Grid
from shearscreen.screening.situation import DesignSituation, Member, Moment, Stations
from shearscreen.screening.station_traffic import NearSupports, StationTraffic, taking_over
from shearscreen.screening.stock import Stock

_FARTHEST_CRITICAL_SECTION = 0.25  # of the span, so that a stocky girder is still checked somewhere
# Shear tension is checked from where 45° from the bearing meets the centroid (EN 1992-1-1, 6.2.2(3)).
_TO_CENTROID = Distance(
    "the centroid's height", lambda loaded: loaded.section.h - loaded.section.whole.centroid
)


Result = TypeVar("Result")


@dataclass(frozen=True)
class _SituationFunction(Generic[Result]):
    """Equal for equal functions and profiles, so that it is traced only once."""

    function: Callable[[DesignSituation], Result]
    profile_json: str
    profile: Profile = field(compare=False)

    def __call__(self, member: Member, stations: Stations, traffic_factor: Floats) -> Result:
        return self.function(DesignSituation(self.profile, member, stations, traffic_factor))


def _as_checks_see_it(profile: Profile) -> str:
    """Traffic reaches a check through its stations, so one trace serves every vehicle."""
    return profile.model_dump_json(
        exclude={"name", "description", "traffic", "load_models", "ratings", "risk"}
    )


class Structure:
    def __init__(
        self,
        stock: Stock,
        spans: Spans,
        profile: Profile,
        trace: bool = False,
        verdict_only: bool = False,
        shares: Shares | None = None,
    ) -> None:
        """`trace` allows the accelerator, which pays only for many girders: see `worth_tracing`.

        With `verdict_only`, a utilisation that is safely below the margin is not sought precisely, and no
        rating factor at all. The same girders pass.
        """
        self.verdict_only = verdict_only
        self.reasons_only = False  # with `verdict_only`: nor is a utilisation above 1, or where it is
        self.stock, self.spans, self.profile, self.trace = stock, spans, profile, trace
        self.size = len(stock.half_bearing)
        self._girders, self._profile_json = stock.girders.take(spans.girder), _as_checks_see_it(profile)
        lines = beam_lines(stock.girders, spans, trace)
        self.permanent = permanent_loads(
            stock.girders, stock.added, stock.continuity.staged, spans, lines, trace
        )
        self.traffic = Traffic(profile.load_model(), lines, *(shares or stock.distribution.on(spans)))
        self._bearing_edge = np.minimum(
            stock.half_bearing[spans.girder], spans.length * _FARTHEST_CRITICAL_SECTION
        )

    def under(self, profile: Profile, traffic: Traffic) -> "Structure":
        """The same girders under other traffic. The profile may differ only in that and its combinations."""
        other = copy.copy(self)
        other.__dict__ |= {"_members": self._members, "_first_places": self._first_places}
        for of_traffic in ("_with_peaks", "_station_traffic", "stations_to_check", "first_stations", "grid"):
            other.__dict__.pop(of_traffic, None)
        other.profile, other._profile_json, other.traffic = profile, _as_checks_see_it(profile), traffic
        return other

    @cached_property
    def _beside_supports(self) -> list[LoadedSection]:
        """The sections about d from each span's two ends, which set the critical distances."""
        spans, girders, outline = self.spans, self._girders, self._girders.outline
        every = np.arange(len(spans.length))
        found = []
        for end, pier in enumerate((spans.left_pier, spans.right_pier)):
            # Through a haunch, x = 0.9·h(x) is solved for the depth at the section itself.
            at_support, length = outline.support_depth(pier), outline.haunch_length(spans.length)
            slope = ratio(outline.h - at_support, length)
            inside = ratio(
                self._bearing_edge + 0.9 * (at_support + outline.deck_h), np.maximum(1 - 0.9 * slope, 0.1)
            )
            beyond = self._bearing_edge + 0.9 * (outline.h + outline.deck_h)
            distance = np.minimum(np.where(inside < length, inside, beyond), spans.length / 2)
            section = section_at(girders, spans.places(every, spans.length - distance if end else distance))
            found.append(LoadedSection(section, np.ones(len(every)), np.where(pier, -1e6, 1e6)))
        return found

    def _critical_distance(self, distance: Distance) -> Floats:
        """As (end, span): nearer to the support's axis than this, a check is waived."""
        from_axis = [distance.from_axis(loaded, self._bearing_edge) for loaded in self._beside_supports]
        return np.asarray(np.minimum(from_axis, _FARTHEST_CRITICAL_SECTION * self.spans.length))

    @cached_property
    def _members(self) -> Member:
        """Without the peaks, which follow from the first stations."""
        spans, girder, none = self.spans, self.spans.girder, np.zeros((3, len(self.spans.length)))
        return Member(
            girder=self._girders,
            length=spans.length,
            left_pier=spans.left_pier,
            right_pier=spans.right_pier,
            permanent=self.permanent,
            surfacing_share=self.stock.added.surfacing_share[girder],
            condition_factor=self.stock.condition_factor[girder],
            critical_distances=np.array(
                [self._critical_distance(provision.from_support) for provision in self.profile.checked()]
            ),
            shear_tension_distance=self._critical_distance(_TO_CENTROID),
            chord_distance=self._critical_distance(ONE_DEPTH),
            bearing_edge=np.array([self._bearing_edge] * 2),
            peaks=Moment(none, none),
        )

    @cached_property
    def _with_peaks(self) -> PinnedArrays:
        return PinnedArrays(replace(self._members, peaks=self._peaks()))

    @cached_property
    def first_stations(self) -> Stations:
        return self.stations_to_check(*self._first_places)

    @cached_property
    def _first_places(self) -> tuple[Ints, Floats]:
        members, prestressed = self._members, self._girders.tendons.area > 0
        critical = [
            *members.critical_distances,
            members.chord_distance,
            np.where(self.stock.projection_known[self.spans.girder], members.bearing_edge, np.nan),
            np.where(prestressed, members.shear_tension_distance, np.nan),
        ]
        per_span = self.profile.assessment.stations_per_span
        return first_stations(self._girders, self.spans, critical, per_span)

    @cached_property
    def grid(self) -> Grid:
        return Grid(self.first_stations)

    @cached_property
    def _station_traffic(self) -> StationTraffic:
        used = any(provision.uses_near_support_relief for provision in self.profile.checked())
        near = None
        if used and self.profile.assessment.reduce_loads_near_supports:
            two_d = np.array([2 * loaded.face.d for loaded in self._beside_supports])
            near = NearSupports(np.array([self._bearing_edge] * 2), two_d)
        return StationTraffic(self.spans, self.traffic, PinnedArrays(self.permanent), near, self.trace)

    def stations_at(self, span: Ints, x: Floats) -> Stations:
        return self._station_traffic.at(span, x, with_places=True)

    @cached_property
    def stations_to_check(self) -> Callable[[Ints, Floats], Stations]:
        """Like `stations_at`, without the places of the axles, which are most of a station's memory."""
        return self._station_traffic.at

    def take_over_traffic(self, original: "Structure", girders: Ints) -> None:
        """Each girder here is a variant of that one in `original`. No result changes: it only saves time."""
        self.stations_to_check = taking_over(
            self._station_traffic,
            original._station_traffic,
            girders,
            original.grid.stations,
            original.grid.count,
        )

    def situation(self, stations: Stations, traffic_factor: Floats | float = 1.0) -> DesignSituation:
        return DesignSituation(
            self.profile, self._with_peaks.values.take(stations.span), stations, traffic_factor
        )

    def evaluate(
        self,
        function: Callable[[DesignSituation], Result],
        stations: Stations | PinnedArrays,
        traffic_factor: Floats | float = 1.0,
        chosen: Ints | None = None,
    ) -> Result:
        """`function(self.situation(stations.take(chosen), traffic_factor))`, quicker and in bounded memory.

        The function may be traced once for all that equal it, and be given a few stations at a time. So its
        result at a station must depend on nothing but the situation there.
        """
        return self._evaluate(self._with_peaks, function, stations, traffic_factor, chosen)

    def _evaluate(
        self,
        members: PinnedArrays,
        function: Callable[[DesignSituation], Result],
        stations: Stations | PinnedArrays,
        factor: Floats | float,
        chosen: Ints | None,
    ) -> Result:
        pinned = stations if isinstance(stations, PinnedArrays) else PinnedArrays(stations)
        span = pinned.values.span if chosen is None else pinned.values.span[chosen]
        of_situation = _SituationFunction(function, self._profile_json, self.profile)
        arguments = members.take(span), pinned.take(chosen), factor + np.zeros(len(span))
        return accelerated(of_situation, *arguments, trace=self.trace, elementwise=True)

    def _peaks(self) -> Moment:
        """Each span's largest sagging moment, and the largest hogging ones at its left and right ends."""
        stations, spans = self.first_stations, self.spans
        moment = self._evaluate(PinnedArrays(self._members), _design_moment, stations, 1.0, None)
        total, every = moment.under(1.0), np.arange(len(spans.length))
        # A span or an end without stations takes its mirror image's.
        same = np.where(spans.in_mirrored_half(every, np.zeros(len(every))), spans.mirror, every)
        highest = np.zeros(len(every), dtype=np.intp)
        highest[np.unique(same)] = group_argmax(total.max(axis=0), stations.span, len(every))
        left, right = np.searchsorted(stations.span, same), np.searchsorted(stations.span, same, "right") - 1
        right = np.where(spans.symmetric & (spans.mirror == every), left, right)
        left, right = np.where(same == every, (left, right), (right, left))

        station = np.array([highest[same], left, right])
        case = (total[:, station] * np.array([[1], [-1], [-1]])).argmax(axis=0)
        return Moment(moment.fixed[case, station], moment.traffic[case, station])


def _design_moment(situation: DesignSituation) -> Moment:
    return Moment(situation.design.permanent.m + situation.secondary.m, situation.design.traffic.m)
