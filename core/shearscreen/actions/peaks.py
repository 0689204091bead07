"""Compiled search for the places where a train's effect has a smooth peak.

On a continuous beam, a station's influence line is its simple-span line plus a mix of the lines of its span's
two end moments. Those two are sampled once for all stations of the span. A train is moved along the samples
to see roughly where its peaks lie, and the promising ones are then found on the exact line.
"""

from typing import NamedTuple

import numpy as np

from shearscreen.acceleration.kernels import compiled, fused_entry_point, inlined
from shearscreen.actions.influence import Influence
from shearscreen.actions.ordinates import SAME_PLACE, Extreme, effect, end_rotations, ordinates
from shearscreen.actions.trains import Trains
from shearscreen.arrays import Floats, Ints

MOST_SAMPLES = 1024
KEPT_OUTSIDE = 2  # peaks on each side of a span: two vehicles need two
ROUGH_SHARE = 0.9  # a peak read from the samples has at least this share of its true height

_SAMPLES_PER_SPAN = 16  # in the shortest one nearby
_SPANS_OUTSIDE = 4  # on each side: a line loses about three quarters of its height from span to span
_MOST_PEAKS = 40
_TIE_BREAK = 1e-3  # mm; of equal moments, prefers the one whose shear adds to the permanent shear


class Scratch(NamedTuple):
    """Room to work in, since kernels allocate nothing."""

    end_lines: Floats  # (end, sample): the end moments of one span under a unit load
    line: Floats  # by sample: the score of a unit load
    moved: Floats  # by sample: that of a train whose leftmost axle stands there
    peaks: Floats  # (train, peak, 3): score, position, and how far off a rough one may lie (0: exact)
    found: Ints  # how many each train has
    at_reaches: Floats  # (3, reach): shear, moment and score of a unit load

    @classmethod
    def for_trains(cls, trains: Trains) -> "Scratch":
        count = len(trains.axles)
        return cls(
            np.zeros((2, MOST_SAMPLES)),
            np.zeros(MOST_SAMPLES),
            np.zeros(MOST_SAMPLES),
            np.zeros((count, _MOST_PEAKS, 3)),
            np.zeros(count, np.intp),
            np.zeros((3, len(trains.reaches))),
        )


class Samples(NamedTuple):
    """Evenly spaced places along a girder."""

    origin: float
    step: float
    size: int


@inlined
def score(extreme: Extreme, v: float, m: float) -> float:
    return effect(extreme, v, m) + (0.0 if extreme.of_shear else _TIE_BREAK * extreme.side * v)


@inlined
def counted_share(extreme: Extreme, skip_relieving: bool, span: int, x: float, v: float, m: float) -> float:
    """Of an axle at x in `span`, whose ordinates are v and m."""
    if skip_relieving and effect(extreme, v, m) <= 0:
        return 0.0
    if extreme.two_d > 0 and span == extreme.span and extreme.sign * v > 0:
        return min(max(extreme.sign * (x - extreme.edge) / extreme.two_d, 0.25), 1.0)
    return 1.0


@inlined
def span_under(lines: Influence, extreme: Extreme, place: float, first: int, last: int) -> int:
    """-1 for a place outside the spans from `first` to `last`."""
    span = min(max(extreme.span, first), last)
    if span == extreme.span and abs(place - lines.start[span] - extreme.x) <= SAME_PLACE:
        return span
    while span > first and place < lines.start[span]:
        span -= 1
    while span < last and place > lines.start[span + 1]:
        span += 1
    return span if 0 <= place - lines.start[span] <= lines.length[span] else -1


@inlined
def train_effects(
    lines: Influence,
    trains: Trains,
    train: int,
    extreme: Extreme,
    position: float,
    stretch: float,
    first: int,
    last: int,
) -> tuple[float, float]:
    """Shear and moment at the station, from the axles on the spans `first` to `last`."""
    total_v = total_m = 0.0
    split = trains.axles[trains.parts[train, 0]] if stretch else 0
    for axle in range(trains.axles[train]):
        place = position + trains.offsets[train, axle] + (stretch if axle >= split else 0.0)
        span = span_under(lines, extreme, place, first, last)
        if span >= 0:
            x = min(max(place - lines.start[span], 0.0), lines.length[span])
            v, m = ordinates(lines, extreme, span, x / lines.length[span])
            weight = trains.weights[train, axle] * counted_share(
                extreme, trains.skip_relieving, span, x, v, m
            )
            total_v, total_m = total_v + weight * v, total_m + weight * m
    return total_v, total_m


@compiled
def sample_end_lines(
    lines: Influence, span: int, first: int, last: int, low: float, high: float, out: Floats
) -> Samples:
    """Fills `out` from `low` to `high` and a little beyond; with zero outside the spans `first` to `last`."""
    shortest = high - low
    for other in range(first, last + 1):
        if lines.start[other] < high and lines.start[other] + lines.length[other] > low:
            shortest = min(shortest, lines.length[other])
    step = max(shortest / _SAMPLES_PER_SPAN, (high - low) / (MOST_SAMPLES - 16))
    samples = Samples(low - 5 * step, step, int((high - low) / step) + 14)
    restraint, other = lines.restraint[lines.row[span]], first
    for i in range(samples.size):
        place = samples.origin + i * step
        while other < last and place > lines.start[other + 1]:
            other += 1
        t, support = (place - lines.start[other]) / lines.length[other], lines.in_beam[other]
        left, right = end_rotations(lines, other, t) if 0 <= t <= 1 else (0.0, 0.0)
        for end in range(2):
            out[end, i] = restraint[end, support] * left + restraint[end, support + 1] * right
    return samples


@inlined
def sample_line(lines: Influence, extreme: Extreme, samples: Samples, clipped: bool, work: Scratch) -> None:
    """The station's own line, from those of its span's end moments."""
    length, sign, floor = lines.length[extreme.span], extreme.sign, 0.0 if clipped else -np.inf
    t, per_length = extreme.t, 1 / length
    of_left, of_right = (-per_length, per_length) if extreme.of_shear else (1 - t, t)
    before, beyond = (-1.0, 1.0) if extreme.of_shear else (length - extreme.x, extreme.x)
    start, step = (samples.origin - lines.start[extreme.span]) * per_length, samples.step * per_length
    for i in range(samples.size):
        here = start + i * step
        simple = before * max(here, 0.0) if here < t else beyond * max(1 - here, 0.0)
        work.line[i] = max(
            sign * (simple + of_left * work.end_lines[0, i] + of_right * work.end_lines[1, i]), floor
        )


@inlined
def add_peak(work: Scratch, train: int, height: float, position: float, off_by: float) -> None:
    peak = work.found[train]
    if peak < _MOST_PEAKS:
        work.found[train] += 1
    else:  # a train of very many axles: the lowest gives way
        peak = 0
        for other in range(_MOST_PEAKS):
            peak = other if work.peaks[train, other, 0] < work.peaks[train, peak, 0] else peak
        if height < work.peaks[train, peak, 0]:
            return
    work.peaks[train, peak, 0], work.peaks[train, peak, 1] = height, position
    work.peaks[train, peak, 2] = off_by


@inlined
def add_rough_peaks(
    lines: Influence,
    trains: Trains,
    train: int,
    span: int,
    samples: Samples,
    low: float,
    high: float,
    work: Scratch,
) -> None:
    """Those of the positions in which any axle stands between `low` and `high`, on the beam of `span`."""
    line, moved, per_step = work.line, work.moved, 1 / samples.step
    begin = np.uintp(int((low - trains.length[train] - samples.origin) * per_step) - 3)
    count = np.uintp(int((high - samples.origin) * per_step) + 5) - begin
    for i in range(count):
        moved[i] = 0.0
    for axle in range(trains.axles[train]):
        steps = trains.offsets[train, axle] * per_step
        at, weight = begin + np.uintp(steps), trains.weights[train, axle]
        farther = weight * (steps - int(steps))
        for i in range(count):
            moved[i] += (weight - farther) * line[at + i] + farther * line[at + i + np.uintp(1)]
    before, here = moved[0], moved[1]
    for i in range(np.uintp(2), count):
        after = moved[i]
        if here > before and here >= after and here > 0:
            shift = (after - before) / (2 * (2 * here - before - after))
            position = samples.origin + (np.intp(begin + i) - 1 + shift) * samples.step
            add_peak(work, train, here + (after - before) * shift / 4, position, samples.step)
        before, here = here, after
    # Where a relieving axle runs off the beam, there may be a peak with a corner.
    first = span - lines.in_beam[span]
    last = first + lines.beam_spans[span] - 1
    for end, inwards in ((lines.start[first], 1), (lines.start[last] + lines.length[last], -1)):
        at_end = int((end - samples.origin) * per_step + 0.5) + inwards
        if 0 <= at_end < samples.size and line[at_end] < 0:
            for axle in range(trains.axles[train]):
                position = end - trains.offsets[train, axle]
                sample = int((position - samples.origin) * per_step) - np.intp(begin)
                if 0 <= sample < np.intp(count) - 1:
                    cut_off = -trains.weights[train, axle] * line[at_end]  # at most, by the samples
                    add_peak(
                        work, train, max(moved[sample], moved[sample + 1]) + cut_off, position, SAME_PLACE
                    )


@compiled
def exact_peak(
    lines: Influence,
    trains: Trains,
    train: int,
    extreme: Extreme,
    near: float,
    off_by: float,
    first: int,
    last: int,
) -> tuple[float, float]:
    """The score and position of a peak, by a parabola through three places round `near`."""
    best, where, before, here, h = -np.inf, near, 0.0, 0.0, off_by / 4
    position = near - h
    for trial in range(4):
        v, m = train_effects(lines, trains, train, extreme, position, 0.0, first, last)
        found = score(extreme, v, m)
        if found > best:
            best, where = found, position
        if trial < 2:
            before, here, position = here, found, position + h
        elif trial == 2:
            bend = max(2 * here - before - found, abs(found - before) / 8, 1e-300)
            position = near + h * (found - before) / (2 * bend)
    return best, where


@inlined
def reaches_into(lines: Influence, trains: Trains, train: int, span: int, position: float) -> bool:
    return bool(-trains.length[train] < position - lines.start[span] < lines.length[span])


@fused_entry_point
def find_outside_peaks(lines: Influence, trains: Trains, work: Scratch, out: Floats) -> None:
    """Fills `out`, as (row, end, sagging or hogging, train, peak, 2), with heights and positions.

    These are the highest peaks of a span's end moment from the axles beyond that end. There every line of the
    span is a multiple of that moment's, so they serve all its stations. After them comes a bound on
    all peaks there.
    """
    longest = trains.longest
    for span in range(len(lines.length)):
        before = lines.in_beam[span]
        beyond = lines.beam_spans[span] - 1 - before
        for end in range(2):
            reach = min(beyond if end else before, _SPANS_OUTSIDE)
            if reach == 0:
                continue
            first, last = (span + 1, span + reach) if end else (span - reach, span - 1)
            low, high = lines.start[first], lines.start[last] + lines.length[last]
            samples = sample_end_lines(
                lines, span, first, last, low - longest, high + longest, work.end_lines
            )
            for hogging in range(2):
                at_end = float(end)
                extreme = Extreme(
                    span, at_end * lines.length[span], at_end, False, 1.0 - 2 * hogging, 0.0, 0.0, 0.0
                )
                for i in range(samples.size):
                    value = extreme.sign * work.end_lines[end, i]
                    work.line[i] = max(value, 0.0) if trains.skip_relieving else value
                for train in range(len(trains.axles)):
                    work.found[train] = 0
                    add_rough_peaks(lines, trains, train, span, samples, low, high, work)
                    kept = out[lines.row[span], end, hogging, train]
                    for peak in range(work.found[train]):
                        rough = work.peaks[train, peak]
                        kept[KEPT_OUTSIDE, 0] = max(kept[KEPT_OUTSIDE, 0], rough[0])
                        # Axles on the span itself may relieve, by as much as each station has it.
                        unknown = not trains.skip_relieving and reaches_into(
                            lines, trains, train, span, rough[1]
                        )
                        if unknown or rough[0] < ROUGH_SHARE * kept[1, 0]:
                            continue
                        height, at = exact_peak(
                            lines, trains, train, extreme, rough[1], rough[2], first, last
                        )
                        if height > kept[0, 0]:
                            height, at, kept[0, 0], kept[0, 1] = kept[0, 0], kept[0, 1], height, at
                        if height > kept[1, 0]:
                            kept[1, 0], kept[1, 1] = height, at
