"""The flexibility method for continuous beams, with the moments over the piers as unknowns.

By Maxwell's theorem, the rotation of a simple span's end under a unit load at ξ equals the deflection at ξ
under a unit moment at that end. Two such curves per span, and the inverse of each beam's flexibility
matrix, therefore give every influence line without solving the beam again. The stiffness is constant in
each of SEGMENTS pieces, so the curves are piecewise cubic, and exact for a prismatic girder.
"""

from typing import NamedTuple

import numpy as np

from shearscreen.actions.spans import Spans
from shearscreen.arrays import Floats, Ints, sum_in_order

SEGMENTS = 32

_NODES = np.linspace(0, 1, SEGMENTS + 1)
MIDPOINTS = (_NODES[:-1] + _NODES[1:]) / 2
# Two Gauss points in each segment integrate a cubic exactly.
GAUSS_POINTS = (MIDPOINTS[:, np.newaxis] + np.array([-1, 1]) / (2 * SEGMENTS * np.sqrt(3))).ravel()
_UNIT_MOMENTS = np.array([1 - GAUSS_POINTS, GAUSS_POINTS])


class Influence(NamedTuple):
    length: Floats
    start: Floats
    in_beam: Ints
    beam_spans: Ints
    row: Ints  # each span's row in the arrays by row, which hold the continuous spans only
    curve: Ints  # its row in the arrays by curve, which are for a length of 1; prismatic spans share row 0
    flexibility: Floats  # (row, segment): 1/EI, on any scale that is the same within a beam
    rotation: Floats  # (curve, segment, end, power of ξ/L)
    area_constant: Floats  # (curve, segment, end): of integration, for the area under those from the left
    rotation_area: Floats  # (row, end): the rotations under a unit load on the whole span
    restraint: Floats  # (row, end, support of its beam): the moment at that end per unit rotation there


def continuous_spans(spans: Spans) -> Ints:
    return np.flatnonzero(spans.beam_spans > 1)


def influence_of(spans: Spans, flexibility: Floats | None = None) -> Influence:
    """`flexibility` is 1/EI at the MIDPOINTS of each continuous span; None for prismatic beams."""
    joined = spans.take(continuous_spans(spans))
    if flexibility is None:
        flexibility = np.ones((len(joined.length), SEGMENTS))
    varies, curve = (flexibility != 1).any(axis=1), np.zeros(len(spans.length), dtype=np.intp)
    curve[continuous_spans(spans)] = own = np.cumsum(varies) * varies
    distinct, length = np.vstack([np.ones(SEGMENTS), flexibility[varies]]), joined.length[:, np.newaxis]
    end_flexibility = np.stack([_end_rotations(distinct, m)[own] * length for m in _UNIT_MOMENTS], axis=1)
    rotation = _deflections(distinct)
    return Influence(
        length=spans.length,
        start=spans.start,
        in_beam=spans.in_beam,
        beam_spans=spans.beam_spans,
        row=np.cumsum(spans.beam_spans > 1) - 1,
        curve=curve,
        flexibility=flexibility,
        rotation=rotation,
        area_constant=_constants_of_integration(rotation),
        rotation_area=_end_rotations(distinct, GAUSS_POINTS * (1 - GAUSS_POINTS) / 2)[own] * length**3,
        restraint=_restraint(joined, end_flexibility),
    )


def _end_rotations(flexibility: Floats, moment: Floats) -> Floats:
    """For a length of 1."""
    curvature = np.repeat(flexibility, 2, axis=1) * moment
    return np.stack([(curvature * unit).mean(axis=1) for unit in _UNIT_MOMENTS], axis=1)


def _deflections(flexibility: Floats) -> Floats:
    """Solves y'' = −m/EI with y = 0 at both ends, for m = 1 − t and m = t."""
    jump, t = np.diff(flexibility, axis=1, prepend=0), _NODES[:-1]
    curves = []
    for m0, m1 in ((1, -1), (0, 1)):
        double_integral, integral = m0 * t**2 / 2 + m1 * t**3 / 6, m0 * t + m1 * t**2 / 2
        constant = np.cumsum(jump * (double_integral - t * integral), axis=1)
        linear = np.cumsum(jump * integral, axis=1)
        square, cube = -flexibility * m0 / 2, -flexibility * m1 / 6
        linear = linear - (constant + linear + square + cube)[:, -1:]
        curves.append(np.stack([constant, linear, square, cube], axis=-1))
    return np.stack(curves, axis=2)


def _constants_of_integration(cubics: Floats) -> Floats:
    jumps, t = np.diff(cubics, axis=1, prepend=0), _NODES[:-1, np.newaxis]
    return -np.cumsum(sum_in_order(jumps[..., n] * (t ** (n + 1) / (n + 1)) for n in range(4)), axis=1)


def _restraint(joined: Spans, end_flexibility: Floats) -> Floats:
    restraint = np.zeros((len(joined.length), 2, joined.beam_spans.max(initial=0) + 1))
    for count in np.unique(joined.beam_spans).tolist():
        rows = np.flatnonzero(joined.beam_spans == count).reshape(-1, count)
        matrix = np.zeros((len(rows), count + 1, count + 1))
        for span in range(count):
            matrix[:, span : span + 2, span : span + 2] += end_flexibility[rows[:, span]]
        inverse = np.zeros_like(matrix)
        inverse[:, 1:-1, 1:-1] = -np.linalg.inv(matrix[:, 1:-1, 1:-1])
        restraint[rows, 0, : count + 1], restraint[rows, 1, : count + 1] = inverse[:, :-1], inverse[:, 1:]
    return restraint


def end_moments(influence: Influence, free_moment: Floats) -> Floats:
    """The moments at both ends of every span, (end, span), that continuity adds to a moment diagram.

    `free_moment` is that diagram on the continuous spans taken as simple, at their GAUSS_POINTS.
    """
    joined = np.flatnonzero(influence.beam_spans > 1)
    rotations = _end_rotations(influence.flexibility, free_moment).T * influence.length[joined]
    first, count = np.arange(len(joined)) - influence.in_beam[joined], influence.beam_spans[joined]
    moments = np.zeros((2, len(influence.length)))
    for span in range(count.max(initial=0)):
        rows = np.flatnonzero(count > span)
        left, right = rotations.take(first[rows] + span, axis=1)
        for end, restraint in enumerate(influence.restraint.transpose(1, 2, 0)):
            moments[end][joined[rows]] += restraint[span][rows] * left + restraint[span + 1][rows] * right
    return moments
