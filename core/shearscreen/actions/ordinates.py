"""Compiled ordinates of influence lines, and the areas under them that a lane load covers."""

from typing import NamedTuple

import numpy as np

from shearscreen.acceleration.kernels import fused_entry_point, inlined
from shearscreen.actions.influence import SEGMENTS, Influence
from shearscreen.arrays import Floats, Ints

SAME_PLACE = 1e-6  # mm

_THIRD = 1 / 3


class Extreme(NamedTuple):
    """The largest (`sign` +1) or smallest shear or moment at one station, which traffic is placed for."""

    span: int
    x: float
    t: float  # x/L
    of_shear: bool
    sign: float
    side: float  # +1 takes an axle on the station as just right of it, -1 as just left
    edge: float  # with `two_d` above 0, axles count av/2d, av running from here
    two_d: float


@inlined
def _segment(t: float) -> np.uintp:
    """Unsigned, like the other indices here, so that Numba need not test for counting from the end."""
    return np.uintp(min(int(t * SEGMENTS), SEGMENTS - 1))


@inlined
def end_rotations(lines: Influence, span: int, t: float) -> tuple[float, float]:
    """Of a continuous span taken as simple, under a unit load at ξ/L = t."""
    curve, scale = np.uintp(lines.curve[np.uintp(span)]), lines.length[np.uintp(span)] ** 2
    a, b = lines.rotation[curve, _segment(t), 0], lines.rotation[curve, _segment(t), 1]
    left, right = a[0] + t * (a[1] + t * (a[2] + t * a[3])), b[0] + t * (b[1] + t * (b[2] + t * b[3]))
    return scale * left, scale * right


@inlined
def ordinates(lines: Influence, extreme: Extreme, span: int, t: float) -> tuple[float, float]:
    """Shear and moment at the station under a unit load at ξ/L = t of a span."""
    length, v, m = lines.length[extreme.span], 0.0, 0.0
    if span == extreme.span:
        beyond = t * length - extreme.x
        if beyond > SAME_PLACE or (beyond >= -SAME_PLACE and extreme.side > 0):
            v, m = 1 - t, (1 - t) * extreme.x
        else:
            v, m = -t, t * (length - extreme.x)
    if lines.beam_spans[span] > 1:
        left, right = end_rotations(lines, span, t)
        more_v, more_m = from_continuity(lines, extreme, span, left, right)
        v, m = v + more_v, m + more_m
    return v, m


@inlined
def from_continuity(
    lines: Influence, extreme: Extreme, span: int, left: float, right: float
) -> tuple[float, float]:
    """The effects of the pier moments that close the end rotations `left` and `right` of a span."""
    r, support = lines.restraint[np.uintp(lines.row[np.uintp(extreme.span)])], lines.in_beam[np.uintp(span)]
    this, following = np.uintp(support), np.uintp(support + 1)
    at_left, at_right = (
        r[0, this] * left + r[0, following] * right,
        r[1, this] * left + r[1, following] * right,
    )
    rise = at_right - at_left  # times t, it leaves a moment of exactly 0 at an end support
    per_length = 1 / lines.length[np.uintp(extreme.span)]  # a division of `rise` would have to wait for it
    return rise * per_length, at_left + rise * extreme.t


@inlined
def effect(extreme: Extreme, v: float, m: float) -> float:
    return extreme.sign * (v if extreme.of_shear else m)


@inlined
def _area_up_to(lines: Influence, extreme: Extreme, t: float) -> tuple[float, float]:
    """Shear and moment at the station under a unit load on its own span, from the left up to ξ/L = t."""
    length = lines.length[extreme.span]
    before = min(t, extreme.t)
    beyond = (t - before) * (1 - (t + before) / 2)
    v, m = beyond - before**2 / 2, beyond * extreme.x + before**2 / 2 * (length - extreme.x)
    if lines.beam_spans[extreme.span] > 1:
        curve, k = np.uintp(lines.curve[extreme.span]), _segment(t)
        a, b, area = lines.rotation[curve, k, 0], lines.rotation[curve, k, 1], lines.area_constant[curve, k]
        left = area[0] + t * (a[0] + t * (a[1] / 2 + t * (a[2] * _THIRD + t * a[3] / 4)))
        right = area[1] + t * (b[0] + t * (b[1] / 2 + t * (b[2] * _THIRD + t * b[3] / 4)))
        more_v, more_m = from_continuity(lines, extreme, extreme.span, length**2 * left, length**2 * right)
        v, m = v + more_v, m + more_m
    return v * length, m * length


@inlined
def _sagging_up_to(lines: Influence, extreme: Extreme, station: float, support: float) -> float:
    """How far from its station towards a support a moment's line is positive: it turns once at most."""
    if abs(support - station) * lines.length[extreme.span] < 1e-3:
        return station
    inner, outer = station + 2e-3 * (support - station), support - 2e-3 * (support - station)
    if ordinates(lines, extreme, extreme.span, outer)[1] > 1e-9:
        return support
    if not ordinates(lines, extreme, extreme.span, inner)[1] > 1e-9:
        return station
    for _ in range(12):
        middle = (inner + outer) / 2
        inner, outer = (
            (middle, outer) if ordinates(lines, extreme, extreme.span, middle)[1] > 1e-9 else (inner, middle)
        )
    return (inner + outer) / 2


@inlined
def raising_part(lines: Influence, extreme: Extreme) -> tuple[float, float]:
    """From where to where in the station's span, as ξ/L, a load raises the shear or the moment."""
    if extreme.of_shear:
        return extreme.t, 1.0
    return _sagging_up_to(lines, extreme, extreme.t, 0.0), _sagging_up_to(lines, extreme, extreme.t, 1.0)


@inlined
def adverse_areas(
    lines: Influence, extreme: Extreme, low: float, high: float
) -> tuple[float, float, float, float]:
    """The shear and moment of a unit lane load where it raises the effect, then where it lowers it.

    `low` and `high` are the `raising_part`.
    """
    (v0, m0), (v1, m1) = _area_up_to(lines, extreme, low), _area_up_to(lines, extreme, high)
    whole_v, whole_m = _area_up_to(lines, extreme, 1.0)
    up_v, up_m = v1 - v0, m1 - m0
    down_v, down_m = whole_v - up_v, whole_m - up_m
    if not extreme.of_shear and down_m > -SAME_PLACE:  # the line is flat, as at an end support
        down_v = down_m = 0.0
    first = extreme.span - lines.in_beam[extreme.span]
    for span in range(first, first + lines.beam_spans[extreme.span]):
        if span != extreme.span:  # a line keeps one sign in any span but its own
            area, row = lines.rotation_area, lines.row[span]
            v, m = from_continuity(lines, extreme, span, area[row, 0], area[row, 1])
            if (v if extreme.of_shear else m) > SAME_PLACE:
                up_v, up_m = up_v + v, up_m + m
            elif (v if extreme.of_shear else m) < -SAME_PLACE:
                down_v, down_m = down_v + v, down_m + m
    return up_v, up_m, down_v, down_m


@fused_entry_point
def influence_line(
    lines: Influence,
    span: int,
    x: float,
    of_shear: bool,
    side: float,
    spans: Ints,
    places: Floats,
    out: Floats,
) -> tuple[float, float, float, float]:
    """Fills `out` with the shear and moment at x in `span`, under a unit load at each place in its span.

    Returns the `adverse_areas` of the shear's line, or of the moment's.
    """
    extreme = Extreme(span, x, x / lines.length[span], of_shear, 1.0, side, 0.0, 0.0)
    for i in range(len(places)):
        out[0, i], out[1, i] = ordinates(lines, extreme, spans[i], places[i] / lines.length[spans[i]])
    low, high = raising_part(lines, extreme)
    return adverse_areas(lines, extreme, low, high)
