"""How far from its piers a girder's top bars must at least reach, if it was designed at all."""

from dataclasses import dataclass

import numpy as np

from shearscreen.actions.traffic import CASES
from shearscreen.arrays import Floats, as_array, filled, group_max, ratio
from shearscreen.screening.situation import DesignSituation, Stations
from shearscreen.screening.structure import Structure

# Bars run past the point of contraflexure by the larger of this share of the span and one effective depth
# (ACI 318-63, 918, from memory).
_BEYOND_CONTRAFLEXURE = 1 / 16
_HOGS_BELOW = -1e3  # N·mm, so that the rounding at an end support is no hogging


@dataclass(frozen=True)
class _ServiceMoments:
    def __call__(self, situation: DesignSituation) -> tuple[Floats, Floats]:
        """From the permanent load on the continuous girder, and the most hogging from traffic."""
        own, added = situation.permanent_effects
        # A girder that was made continuous later took its own weight without the top bars.
        end_moments = situation.member.permanent.own_weight.end_moments
        continuous_from_the_start = (end_moments[0] != 0) | (end_moments[1] != 0)
        return own.m * continuous_from_the_start + added.m, situation.stations.envelope.m[
            CASES.index("m_min")
        ]


def least_top_bar_reach(structure: Structure, load_index: Floats) -> Floats:
    """Past the farthest point of contraflexure under the girder's own design load, without factors.

    That load is today's traffic over the load index. Where it is not known, permanent load alone counts.
    """
    stations, spans, girders = structure.first_stations, structure.spans, structure.stock.girders

    def moment(at: Stations) -> Floats:
        permanent, traffic = structure.evaluate(_ServiceMoments(), at)
        return as_array(permanent + filled(traffic / load_index[at.girder], 0))

    m, x, span = moment(stations), stations.x, stations.span
    hogs = m < _HOGS_BELOW
    left = np.flatnonzero((np.diff(span) == 0) & (np.diff(hogs) != 0))
    hogging = np.where(hogs[left], left, left + 1)
    sagging = 2 * left + 1 - hogging

    def zero_towards(x_other: Floats, m_other: Floats) -> Floats:
        return as_array(
            x[hogging] + (x_other - x[hogging]) * np.clip(ratio(m[hogging], m[hogging] - m_other), 0, 1)
        )

    # The moment is concave, so a straight line between two stations puts its zero too far from the pier.
    crossings = zero_towards(x[sagging], m[sagging])
    if left.size:
        crossings = zero_towards(crossings, moment(structure.stations_to_check(span[left], crossings)))
    span = np.concatenate([span[hogs], span[left]])
    places = spans.places(span, np.concatenate([x[hogs], crossings]))
    from_pier = places.distance_to(places.left_pier, places.right_pier)
    beyond = np.maximum(_BEYOND_CONTRAFLEXURE * places.span, girders.bars.d_top[spans.girder[span]])
    reach = np.where(np.isfinite(from_pier), from_pier + beyond, 0.0)
    return np.maximum(group_max(reach, spans.girder[span], structure.size), 0)
