"""Envelopes of traffic: the extremes of shear and moment at stations, each with its coincident partner."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from shearscreen.actions.influence import GAUSS_POINTS, Influence, end_moments
from shearscreen.actions.load_models import LoadModel
from shearscreen.actions.shares import Share
from shearscreen.actions.trains import Trains, trains_of
from shearscreen.arrays import ArrayRecord, Bools, Floats, Ints, group_max
from shearscreen.inventory.schema.units import FOOT

if TYPE_CHECKING:
    from shearscreen.actions.placement import Loading

CASES = ("v_max", "v_min", "m_max", "m_min")
OF_SHEAR = np.array([True, True, False, False])
SIGNS = np.array([1.0, -1.0, 1.0, -1.0])


@dataclass(frozen=True)
class Envelope(ArrayRecord):
    """Characteristic effects with their dynamic allowance, as (case, station) in the order of CASES."""

    v: Floats
    m: Floats
    position: Floats  # of the leftmost axle, from the girder's first support; NaN where no axle hurts
    train: Ints  # its row in the model's `Trains`
    stretch: Floats  # of its variable spacing, beyond the least


@dataclass(frozen=True)
class Traffic:
    """A load model on a set of beams. The shares say how much of a lane each span's girder carries."""

    model: LoadModel
    lines: Influence
    shear: Share  # on every shear, and the other on every moment, whichever the traffic was placed for
    moment: Share  # as (3, span): in general, and for hogging near the left and the right pier

    @classmethod
    def one_lane(cls, model: LoadModel, lines: Influence) -> "Traffic":
        ones = np.ones((3, len(lines.length)))
        return cls(model, lines, Share.by("of one lane", ones[0]), Share.by("of one lane", ones))

    def in_equilibrium(self) -> "Traffic":
        """With each span's largest factor on both effects, so that one set of loads gives them both."""
        largest = self.shear
        for row in range(3):
            largest = largest.at_least(self.moment.row(row))
        return replace(self, shear=largest, moment=self.moment.at_least(largest))

    def same_as(self, other: "Traffic", spans: Ints) -> Bools:
        """For each span, whether its data equal those of that span in `other`, which has the same model."""

        def data(traffic: Traffic) -> Floats:
            lines, shares = traffic.lines, (traffic.shear, traffic.moment)
            factors = (each for share in shares for each in (share.axles, share.lane))
            return np.vstack([lines.length, lines.start, lines.in_beam, lines.beam_spans, *factors])

        same = (data(self) == data(other)[:, spans]).all(axis=0)
        joined = np.flatnonzero(same & (self.lines.beam_spans > 1))
        own, theirs = self.lines.flexibility[self.lines.row[joined]], other.lines.row[spans[joined]]
        same[joined] = (own == other.lines.flexibility[theirs]).all(axis=1)
        return np.asarray(same)

    def moment_share(self, span: int, x: float, moment: float) -> Share:
        """The share that a moment of the envelope took, as a record of one."""
        spans = np.array([span])
        pier = self._pier_near(spans, np.array([x]))[0]
        return self.moment.take(spans).row(int(pier) if moment < 0 else 0)

    @cached_property
    def _uniform_end_moments(self) -> Floats:
        """As (end, span), under a unit load on all spans."""
        length = self.lines.length[self.lines.beam_spans > 1, np.newaxis]
        return end_moments(self.lines, length**2 * GAUSS_POINTS * (1 - GAUSS_POINTS) / 2)

    def _pier_near(self, span: Ints, x: Floats) -> Ints:
        """1 or 2 between a span's left or right pier and the point of contraflexure; 0 elsewhere."""
        length, (left, right) = self.lines.length[span], self._uniform_end_moments.take(span, axis=1)
        hogs = x * (length - x) / 2 + left + (right - left) * x / length < 0
        return np.where(hogs, 1 + (x > length / 2), 0)

    @cached_property
    def trains(self) -> Trains:
        return trains_of(self.model)

    @cached_property
    def _loading(self) -> "Loading":
        # Only what places traffic waits for Numba.
        from shearscreen.actions.peaks import KEPT_OUTSIDE, Scratch, find_outside_peaks
        from shearscreen.actions.placement import Loading

        lines, continuous = self.lines, self.lines.beam_spans > 1
        outside = np.zeros((np.count_nonzero(continuous), 2, 2, len(self.trains.axles), KEPT_OUTSIDE + 1, 2))
        find_outside_peaks(lines, self.trains, Scratch.for_trains(self.trains), outside)
        beam = np.cumsum(lines.in_beam == 0) - 1
        shortest = np.where(continuous, -group_max(-lines.length, beam, len(beam))[beam], np.inf)
        for_shear, for_moment = (np.stack([share.axles, share.lane]) for share in (self.shear, self.moment))
        return Loading(lines, self.trains, outside, for_shear, for_moment, shortest)

    def envelope(self, span: Ints, x: Floats, permanent_shear: Floats, with_places: bool = True) -> Envelope:
        """An axle on the station gives a moment two shears: the one like `permanent_shear` is kept.

        Without `with_places`, the arrays that say where the axles stand have no rows.
        """
        side, none = np.where(permanent_shear >= 0, 1.0, -1.0), np.zeros(len(x))
        found = np.empty((5 if with_places else 2, len(CASES), len(x)))
        self._extremes(span, x, self._pier_near(span, x), side, none, none, found)
        if self.model.span_impact or self.model.din_impact:
            found[:2] *= self.impact(
                OF_SHEAR[:, np.newaxis], self.lines.length[span], x, SIGNS[:, np.newaxis]
            )
        position, train, stretch = found[2:] if with_places else np.empty((3, 0, len(x)))
        return Envelope(found[0], found[1], position, train.astype(np.intp), stretch)

    def largest_shear(self, span: Ints, x: Floats, sign: Floats, edge: Floats, two_d: Floats) -> Floats:
        """The extreme shear of a sign. Where `two_d` is above 0, axles av from x = `edge` count av/2d."""
        found = np.empty((2, 1, len(x)))
        self._extremes(span, x, np.zeros(len(x), np.intp), sign, edge, two_d, found)  # piers concern moments
        if self.model.span_impact or self.model.din_impact:
            found *= self.impact(True, self.lines.length[span], x, sign)
        return np.asarray(found[0, 0])

    def _extremes(
        self, span: Ints, x: Floats, pier: Ints, side: Floats, edge: Floats, two_d: Floats, out: Floats
    ) -> None:
        from shearscreen.actions.peaks import Scratch
        from shearscreen.actions.placement import extremes

        if len(span):
            extremes(self._loading, span, x, pier, side, edge, two_d, Scratch.for_trains(self.trains), out)

    def impact(self, of_shear: Bools | bool, length: Floats, x: Floats, sign: Floats) -> Floats:
        """The dynamic factor, where it depends on the span."""
        # For shear, L is the loaded length: from the station to the far support.
        loaded = np.where(of_shear, np.where(sign > 0, length - x, x), length)
        aasho, din = np.minimum(50 / (loaded / FOOT + 125), 0.3), np.maximum(0.4 - 0.008 * length / 1000, 0)
        return np.asarray(1 + self.model.span_impact * aasho + self.model.din_impact * din)
