"""Compiled search for the worst place of axle trains and lane load on influence lines.

An influence line has a jump or a cusp at its own station, so every axle is tried exactly there. On a
continuous beam a train's effect also has smooth peaks, which `peaks.py` finds.
"""

from typing import NamedTuple

import numpy as np

from shearscreen.acceleration.kernels import fused_entry_point, inlined
from shearscreen.actions.influence import Influence
from shearscreen.actions.ordinates import (
    Extreme,
    adverse_areas,
    effect,
    from_continuity,
    ordinates,
    raising_part,
)
from shearscreen.actions.peaks import (
    KEPT_OUTSIDE,
    ROUGH_SHARE,
    Samples,
    Scratch,
    add_peak,
    add_rough_peaks,
    counted_share,
    exact_peak,
    reaches_into,
    sample_end_lines,
    sample_line,
    score,
    span_under,
    train_effects,
)
from shearscreen.actions.trains import Trains
from shearscreen.arrays import Floats, Ints

# Where other spans can give less than this share of what an axle on the station does, they cannot draw the
# train off the station. tests/actions holds that against a search of all positions.
_TOO_LITTLE_TO_DRAW = 0.3


class Loading(NamedTuple):
    """A load model on a set of beams."""

    lines: Influence
    trains: Trains
    outside: Floats  # see `find_outside_peaks`
    shear_factors: Floats  # (axles or lane load, span)
    moment_factors: Floats  # (axles or lane load, pier, span), with the piers numbered as `extremes` has them
    shortest: Floats  # span of its beam; inf for a simple one


class _Station(NamedTuple):
    """An extreme, and what the search for it needs to know."""

    extreme: Extreme
    over_pier: bool  # trains for hogging count too
    first: int  # the spans of its beam
    last: int
    low: float  # the part of its span, as ξ/L, where a load raises the shear or the moment
    high: float


class _Placed(NamedTuple):
    total: float  # the score with the lane load and the factors
    train: int
    position: float  # of the leftmost axle, from the girder's first support; NaN where no axle hurts
    stretch: float


@inlined
def _suits(flags: np.ndarray, train: int, station: _Station) -> bool:
    if station.extreme.of_shear:
        return bool(flags[train, 0])
    return bool(flags[train, 1] or (station.over_pier and flags[train, 2]))


@inlined
def _is_tried(loading: Loading, train: int, station: _Station) -> bool:
    trains = loading.trains
    return (
        (_suits(trains.counts, train, station) or _suits(trains.is_part, train, station))
        and loading.shortest[station.extreme.span] <= trains.below_span[train]
        and not trains.only_stretched[train]
    )


@inlined
def _ordinates_at_reaches(loading: Loading, station: _Station, x: float, work: Scratch) -> None:
    """Round an axle that stands at x in the station's span. All trains and all four cases share them."""
    lines, extreme, reaches = loading.lines, station.extreme, loading.trains.reaches
    for i in range(len(reaches)):
        place, v, m = lines.start[extreme.span] + x + reaches[i], 0.0, 0.0
        span = span_under(lines, extreme, place, station.first, station.last)
        if span >= 0:
            within = min(max(place - lines.start[span], 0.0), lines.length[span])
            v, m = ordinates(lines, extreme, span, within / lines.length[span])
            share = counted_share(extreme, False, span, within, v, m)
            v, m = share * v, share * m
        work.at_reaches[0, i], work.at_reaches[1, i] = v, m


@inlined
def _try_each_axle(loading: Loading, station: _Station, x: float, jump: float, work: Scratch) -> None:
    """At x, whose ordinates `work` has. Each train's first peak becomes the best of these and itself.

    `jump` is added to the shear's ordinate at x, to pass to the station's other side.
    """
    trains, extreme, at = loading.trains, station.extreme, work.at_reaches
    for i in range(len(trains.reaches)):
        v, m = at[0, i] + (jump if trains.reaches[i] == 0 else 0.0), at[1, i]
        at[2, i] = 0.0 if trains.skip_relieving and effect(extreme, v, m) <= 0 else score(extreme, v, m)
    for train in range(len(trains.axles)):
        general = trains.counts[train, 0 if extreme.of_shear else 1]
        if not (work.found[train] and (general or trains.is_part[train, 0 if extreme.of_shear else 1])):
            continue
        count = np.uintp(trains.axles[train])
        for anchor in range(count):
            total = 0.0
            for axle in range(count):
                total += trains.weights[train, axle] * at[2, trains.reach[train, anchor, axle]]
            position = loading.lines.start[extreme.span] + x - trains.offsets[train, anchor]
            if not general:  # the spacing's range may rule out a part's best place
                add_peak(work, train, total, position, 0.0)
            elif total > work.peaks[train, 0, 0]:
                work.peaks[train, 0, 0], work.peaks[train, 0, 1] = total, position


@inlined
def _per_end_moment(lines: Influence, station: _Station, end: int) -> float:
    """The effect of a load beyond one end of the span, for each unit of the moment that it causes there."""
    extreme = station.extreme
    if extreme.span == (station.last if end else station.first):
        return 0.0
    v, m = from_continuity(lines, extreme, extreme.span + 2 * end - 1, float(end), 1.0 - end)
    own = lines.restraint[lines.row[extreme.span], end, lines.in_beam[extreme.span] + end]
    multiple = effect(extreme, v, m) / own
    return float(multiple) if abs(multiple) > 1e-12 else 0.0


@inlined
def _shortest_bridging(lines: Influence, station: _Station) -> float:
    """The least length of a train that loads an adverse part of the station's span and of another at once."""
    span, length = station.extreme.span, lines.length[station.extreme.span]
    if not station.extreme.of_shear and station.extreme.sign < 0:
        return float(length)  # from one neighbour to the other
    left, right = station.low * length, (1 - station.high) * length
    if station.extreme.of_shear and station.extreme.sign < 0:
        left, right = 0.0, (1 - station.low) * length
    # Where the adverse part reaches a pier, the span beyond relieves, and the train must cross it.
    over_left = station.extreme.sign < 0 if station.extreme.of_shear else left == 0
    over_right = station.extreme.sign > 0 if station.extreme.of_shear else right == 0
    left = np.inf if span == station.first else lines.length[span - 1] if over_left else left
    right = np.inf if span == station.last else lines.length[span + 1] if over_right else right
    return float(min(left, right))


@inlined
def _add_smooth_peaks(loading: Loading, station: _Station, samples: Samples, work: Scratch) -> Samples:
    """Returns the samples of the span's end lines, which it takes only once they are needed."""
    lines, trains, extreme = loading.lines, loading.trains, station.extreme
    start = lines.start[extreme.span]
    end_of_span, row = start + lines.length[extreme.span], lines.row[extreme.span]
    multiples = _per_end_moment(lines, station, 0), _per_end_moment(lines, station, 1)
    peak_in_span = not extreme.of_shear and extreme.sign < 0 and station.high - station.low < 1
    bridging, sampled = _shortest_bridging(lines, station), False
    if not trains.skip_relieving:  # at the peak of a neighbour, a longer train may have axles on this span
        for neighbour in (max(extreme.span - 1, station.first), min(extreme.span + 1, station.last)):
            bridging = min(bridging, lines.length[neighbour] / 4)
    for train in range(len(trains.axles)):
        if not work.found[train]:
            continue
        outside, length = 0.0, trains.length[train]
        for end in range(2):
            kept = loading.outside[row, end, int(multiples[end] < 0), train]
            outside += abs(multiples[end]) * kept[KEPT_OUTSIDE, 0]
            for peak in range(KEPT_OUTSIDE):
                height, position = abs(multiples[end]) * kept[peak, 0], kept[peak, 1]
                if height > 0:
                    rough = reaches_into(lines, trains, train, extreme.span, position)
                    add_peak(work, train, height, position, (end_of_span - start) / 20 if rough else 0.0)
        may_draw = outside > _TOO_LITTLE_TO_DRAW * work.peaks[train, 0, 0]
        if peak_in_span or (may_draw and length > bridging):
            if not samples.size:
                longest = trains.longest
                low, high = start - longest, end_of_span + longest
                samples = sample_end_lines(
                    lines, extreme.span, station.first, station.last, low, high, work.end_lines
                )
            if not sampled:
                sample_line(lines, extreme, samples, trains.skip_relieving, work)
                sampled = True
            spread = trains.spread[train]
            add_rough_peaks(
                lines, trains, train, extreme.span, samples, start - spread, end_of_span + spread, work
            )
    return samples


@inlined
def _exact(loading: Loading, station: _Station, train: int, peak: int, work: Scratch) -> tuple[float, float]:
    """A peak's score and position, which stay in `work` once they are exact."""
    found = work.peaks[train, peak]
    if found[2] > 0:
        found[0], found[1] = exact_peak(
            loading.lines,
            loading.trains,
            train,
            station.extreme,
            found[1],
            found[2],
            station.first,
            station.last,
        )
        found[2] = 0.0
    return found[0], found[1]


@inlined
def _worst(loading: Loading, station: _Station, on_axles: float, on_lane: float, work: Scratch) -> _Placed:
    """Of the peaks in `work`, by `on_axles` times a train's score plus `on_lane` times its lane load."""
    trains, peaks, best = loading.trains, work.peaks, _Placed(-np.inf, 0, np.nan, 0.0)
    for rough in range(2):  # what is exact already rules out most of the rest
        for train in range(len(trains.axles)):
            if not _suits(trains.counts, train, station):
                continue
            lane = on_lane * trains.lane[train]
            for peak in range(work.found[train]):
                total = lane + on_axles * peaks[train, peak, 0] / (ROUGH_SHARE if rough else 1.0)
                if (peaks[train, peak, 2] > 0) == rough and total > best.total:
                    height, position = _exact(loading, station, train, peak, work)
                    if lane + on_axles * height > best.total:
                        best = _Placed(lane + on_axles * height, train, position, 0.0)
    for train in range(len(trains.axles)):
        left, right = trains.parts[train, 0], trains.parts[train, 1]
        if left < 0 or not _suits(trains.counts, train, station):
            continue
        lane, apart = on_lane * trains.lane[train], trains.offsets[train, trains.axles[left]]
        least = 1e-2 * loading.shortest[station.extreme.span] if trains.only_stretched[train] else 0.0
        for one in range(work.found[left]):
            for other in range(work.found[right]):
                stretch = peaks[right, other, 1] - peaks[left, one, 1] - apart
                off_by = peaks[right, other, 2] + peaks[left, one, 2]
                rough_total = lane + on_axles * (peaks[left, one, 0] + peaks[right, other, 0]) / ROUGH_SHARE
                if (
                    least - off_by <= stretch <= trains.most_stretch[train] + off_by
                    and rough_total > best.total
                ):
                    height, position = _exact(loading, station, left, one, work)
                    more, beyond = _exact(loading, station, right, other, work)
                    total, stretch = lane + on_axles * (height + more), beyond - position - apart
                    if least <= stretch <= trains.most_stretch[train] and total > best.total:
                        best = _Placed(total, train, position, stretch)
    return best


@inlined
def _place_on_station(loading: Loading, station: _Station, case: int, work: Scratch) -> None:
    """Starts each train's peaks afresh, with its best place that has an axle on the station."""
    extreme = station.extreme
    for train in range(len(loading.trains.axles)):
        work.found[train] = _is_tried(loading, train, station)
        work.peaks[train, 0, 0], work.peaks[train, 0, 1], work.peaks[train, 0, 2] = 0.0, np.nan, 0.0
    # With av/2d the worst axle stands at 2d, or on a short span before it.
    for quarters in range(5 if extreme.two_d > 0 else 1):
        x = extreme.x + quarters / 4 * (extreme.edge + extreme.sign * extreme.two_d - extreme.x)
        if case == 0:
            _ordinates_at_reaches(loading, station, x, work)
        _try_each_axle(loading, station, x, -1.0 if case > 0 and extreme.side < 0 else 0.0, work)


@fused_entry_point
def extremes(
    loading: Loading,
    span: Ints,
    x: Floats,
    pier: Ints,
    side: Floats,
    edge: Floats,
    two_d: Floats,
    work: Scratch,
    out: Floats,
) -> None:
    """Fills `out`, by case and station, with shear, moment, the leftmost axle's place, train and stretch.

    It may have room for the first two alone. The cases are the largest and smallest shear, then the same of
    the moment. Where `out` has room for one case only, that is the shear with the sign of `side`. `pier` is
    1 or 2 within the hogging length of the span's left or right pier, and otherwise 0. The other arguments
    are `Extreme`'s.
    """
    lines, trains, cases = loading.lines, loading.trains, out.shape[1]
    for_shear, for_moment, samples = loading.shear_factors, loading.moment_factors, Samples(0.0, 0.0, 0)
    for i in range(len(span)):
        own, t = span[i], x[i] / lines.length[span[i]]
        first = own - lines.in_beam[own]
        last = first + lines.beam_spans[own] - 1
        if i and own != span[i - 1]:
            samples = Samples(0.0, 0.0, 0)
        up_v = up_m = down_v = down_m = low = high = 0.0
        for case in range(cases):
            of_shear, sign = case < 2, side[i] if cases == 1 else 1.0 - 2 * (case % 2)
            taken_as = sign if of_shear else side[i]
            extreme = Extreme(own, x[i], t, of_shear, sign, taken_as, edge[i], two_d[i])
            if case % 2 == 0:
                low, high = raising_part(lines, extreme)
                up_v, up_m, down_v, down_m = adverse_areas(lines, extreme, low, high)
            lane_v, lane_m = (up_v, up_m) if sign > 0 else (down_v, down_m)
            station = _Station(extreme, sign < 0 and pier[i] > 0, first, last, low, high)
            _place_on_station(loading, station, case, work)
            if last > first:
                samples = _add_smooth_peaks(loading, station, samples, work)

            row = pier[i] if sign < 0 else 0
            on_axles = for_shear[0, own] if of_shear else for_moment[0, row, own]
            on_lane = for_shear[1, own] if of_shear else for_moment[1, row, own]
            best = _worst(loading, station, on_axles, on_lane * score(extreme, lane_v, lane_m), work)
            v, m = train_effects(lines, trains, best.train, extreme, best.position, best.stretch, first, last)
            lane = trains.lane[best.train]
            row = pier[i] if m + lane * lane_m < 0 else 0
            out[0, case, i] = for_shear[0, own] * v + for_shear[1, own] * lane * lane_v
            out[1, case, i] = for_moment[0, row, own] * m + for_moment[1, row, own] * lane * lane_m
            if len(out) > 2:
                out[2, case, i], out[3, case, i], out[4, case, i] = best.position, best.train, best.stretch
