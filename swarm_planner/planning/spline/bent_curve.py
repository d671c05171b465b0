"""A whole curve that a few numbers bend: each pushes it in one direction, most at its knot, and smoothly elsewhere."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from swarm_planner.arrays import Floats, Integers
from swarm_planner.compiled import hot_kernel, kernel
from swarm_planner.planning.motion.polyline import even_stations, rows_at, stations_of
from swarm_planner.planning.spline.bspline.spline import normals_of

# In cells, between the points of a path. The first is under 1, as they are not quite even. A chord cuts a tight
# corner, so the others are for curves with no room to spare.
SPACINGS = (0.95, 0.5, 0.25)


class BentCurve(NamedTuple):
    """Amounts a move the samples by the sum over k of a[k] * basis[k] * directions[k]."""

    samples: Floats  # N x 2, in cells
    pins: Integers  # the samples that never move: the two ends, and any poses between
    basis: Floats
    directions: Floats
    knots: Floats  # of the unbent curve: its pins, and where each amount acts
    spacing: float = SPACINGS[0]

    def only(self, amounts: slice) -> BentCurve:
        return self._replace(basis=self.basis[amounts], directions=self.directions[amounts])


def bent_sideways(samples: Floats, pins: Integers, count: int, unit: float) -> BentCurve:
    """About so many knots, evenly along the curve. An amount of 1 moves it sideways by `unit` cells at its knot."""
    stations = stations_of(samples)
    places = even_stations(stations[pins], stations[-1] / (count + len(pins) - 1) * (1 + 1e-9))
    is_free = ~np.isin(places, stations[pins])
    knots = rows_at(stations, samples, places)
    basis = CubicSpline(places, np.eye(len(places))[:, is_free], bc_type="natural")(stations).T.copy()
    basis[:, pins] = 0.0  # exactly, not just to rounding
    return BentCurve(samples, pins, basis, unit * normals_of(knots)[is_free], knots)


@kernel
def bent_samples(curve: BentCurve, amounts: Floats) -> Floats:
    samples = curve.samples.copy()
    for move in range(len(amounts)):
        basis = curve.basis[move]
        shift_x, shift_y = amounts[move] * curve.directions[move, 0], amounts[move] * curve.directions[move, 1]
        for index in range(len(samples)):
            samples[index, 0] += shift_x * basis[index]
            samples[index, 1] += shift_y * basis[index]
    return samples


@kernel
def bent_path(curve: BentCurve, amounts: Floats) -> Floats:
    """Points evenly along the bent curve, with its pins among them."""
    samples = bent_samples(curve, amounts)
    stations, pinned = stations_of(samples), np.empty(len(curve.pins))
    for pin in range(len(pinned)):
        pinned[pin] = stations[curve.pins[pin]]
    numbers = np.arange(float(len(samples))).reshape(len(samples), 1)
    places = rows_at(stations, numbers, even_stations(pinned, curve.spacing))
    points = np.empty((len(places), 2))
    for index in range(len(points)):
        for axis in range(2):
            points[index, axis] = _between_samples(samples, axis, places[index, 0])
    return points


@hot_kernel
def _between_samples(samples: Floats, axis: int, place: float) -> float:
    """Catmull and Rom's cubic. Points on the chords would add noise to any curvature that an objective measures."""
    last, first = len(samples) - 1, int(place)
    if first >= last:
        return samples[last, axis]
    start, end, share = samples[first, axis], samples[first + 1, axis], place - first
    chord = end - start
    leaving = (end - samples[first - 1, axis]) / 2 if first > 0 else chord
    arriving = (samples[first + 2, axis] - start) / 2 if first + 1 < last else chord
    bulge = (1 - share) * (leaving - chord) - share * (arriving - chord)
    return start + share * (chord + (1 - share) * bulge)
