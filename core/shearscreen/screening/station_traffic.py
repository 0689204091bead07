"""Places traffic for stations. Variants of girders take it over from their originals, where it is equal."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from shearscreen.acceleration.evaluation import PinnedArrays, accelerated
from shearscreen.actions.permanent import PermanentLoads
from shearscreen.actions.spans import Spans
from shearscreen.actions.traffic import Traffic
from shearscreen.arrays import Floats, Ints, group_any
from shearscreen.screening.situation import Stations

_APART = 2.0**20  # mm: longer than any span


class NearSupports(NamedTuple):
    """Where axles count av/2d, as (end, span)."""

    edge: Floats  # of the bearing, from the support's axis
    two_d: Floats


@dataclass(frozen=True)
class StationTraffic:
    spans: Spans
    traffic: Traffic
    permanent: PinnedArrays  # of `PermanentLoads`
    near_supports: NearSupports | None  # None where no load is reduced
    trace: bool

    def at(self, span: Ints, x: Floats, with_places: bool = False) -> Stations:
        """Only `with_places` tells where the axles stand, which no check needs."""
        envelope = self.traffic.envelope(span, x, self.dead_shear(span, x), with_places)
        return Stations(self.spans.girder[span], span, x, envelope, self.taken_off(span, x, envelope.v))

    def dead_shear(self, span: Ints, x: Floats) -> Floats:
        return accelerated(_dead_shear, self.permanent.take(span), x, trace=self.trace)

    def taken_off(self, span: Ints, x: Floats, v: Floats) -> Floats:
        """No case's shear need exceed the largest one that is left when axles within 2d count av/2d."""
        taken_off = np.zeros(v.shape)
        if self.near_supports is not None:
            length = self.spans.length[span]
            right, distance = x > length / 2, np.minimum(x, length - x)
            end_of_span = right * len(self.spans.length) + span
            edge, two_d = (values.take(end_of_span) for values in self.near_supports)
            near = np.flatnonzero((distance > edge) & (distance < edge + two_d))
            sign, edge = np.where(right[near], -1.0, 1.0), edge[near]
            edge_x = np.where(sign < 0, length[near] - edge, edge)
            reduced = self.traffic.largest_shear(span[near], x[near], sign, edge_x, two_d[near])
            for case, shear in enumerate(v):  # NumPy indexes one axis several times faster than two
                taken_off[case][near] = sign * np.maximum(sign * (shear[near] - reduced), 0)
        return taken_off


def taking_over(
    own: StationTraffic, original: StationTraffic, girders: Ints, placed: Stations, count: int
) -> Callable[[Ints, Floats], Stations]:
    """Like `own.at`, but it looks first among the first `count` stations that `original` has `placed`.

    Each of its girders is a variant of that one in `girders`.
    """
    girder, others = own.spans.girder, original.spans.girder
    within = np.arange(len(girder)) - np.searchsorted(girder, girder)
    theirs = np.minimum(np.searchsorted(others, girders[girder]) + within, len(others) - 1)
    same = ~group_any(~own.traffic.same_as(original.traffic, theirs), girder, len(girders))[girder]
    numbers = np.flatnonzero(group_any(same, theirs, len(others))[placed.span[:count]])
    if not numbers.size:
        return own.at
    same_relief = np.ones(len(girder), dtype=bool)
    for ours, other in zip(own.near_supports or (), original.near_supports or (), strict=True):
        same_relief &= (ours == other[:, theirs]).all(axis=0)
    theirs = np.where(same, theirs, -1)
    keys = placed.span[numbers] * _APART + placed.x[numbers]
    order = np.argsort(keys, kind="stable")  # the quickest kind for what is mostly in order
    keys, numbers = keys[order], numbers[order]

    def stations_at(span: Ints, x: Floats) -> Stations:
        wanted, dead_shear = theirs[span], own.dead_shear(span, x)
        known = placed.take(numbers.take(np.searchsorted(keys, wanted * _APART + x), mode="clip"))
        found = (known.span == wanted) & (known.x == x)
        found &= (original.dead_shear(known.span, x) >= 0) == (dead_shear >= 0)
        envelope, taken_off = known.envelope, known.v_near_support
        new, again = np.flatnonzero(~found), np.flatnonzero(~(found & same_relief[span]))
        envelope.put(new, own.traffic.envelope(span[new], x[new], dead_shear[new], False))
        taken_off[:, again] = own.taken_off(span[again], x[again], envelope.v.take(again, -1))
        return Stations(girder[span], span, x, envelope, taken_off)

    return stations_at


def _dead_shear(loads: PermanentLoads, x: Floats) -> Floats:
    return loads.own_weight.effects_at(x).v + loads.added.effects_at(x).v
