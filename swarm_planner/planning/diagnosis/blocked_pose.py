"""A pose at which the robot does not fit: what it overlaps and by how much, and the nearest pose at which it does."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.body import contains, distances_to_outline, placed
from swarm_planner.collision.sweep import stands_clear
from swarm_planner.planning.diagnosis import causes
from swarm_planner.planning.diagnosis.terrain import Terrain
from swarm_planner.planning.prepared.world import PreparedWorld
from swarm_planner.stopping import RUNNING, Stop

_FREE_YAWS = np.arange(12) * math.tau / 12  # tried where the yaw is free. More find a nearer place now and then
_POSES_AT_ONCE = 240  # between two looks at the clock
_MOST_POSES = 50_000  # that are tried for a footprint: some tens of milliseconds
_CORNERS_AND_CENTRE = np.array([(0, 0), (-0.5, -0.5), (-0.5, 0.5), (0.5, -0.5), (0.5, 0.5)])


class Overlap(NamedTuple):
    depth: float  # 0 or less for what is only too near
    name: str
    place: Floats


def overlap_at(prepared: PreparedWorld, point: Floats, yaw: float) -> Overlap | None:
    """The deepest. Where the yaw is free, it is that of the yaw which overlaps least."""
    if prepared.footprint is None:
        deepest = _overlap_of_disc(prepared, point)
    else:
        overlaps = [_overlap_of_outline(prepared, np.append(point, each)) for each in _yaws_for(yaw)]
        deepest = min(overlaps, key=lambda overlap: overlap.depth)
    if (deepest is None or deepest.depth <= 0) and len(causes.inscribed_near(prepared, point, 0.0)):
        return Overlap(0.0, causes.INFLATION, point)
    return deepest


def nearest_fit(prepared: PreparedWorld, terrain: Terrain, point: Floats, yaw: float, stop: Stop) -> Floats | None:
    """A cell's centre and a yaw, which is the one given if there is one. None if there is none nearby."""
    if prepared.footprint is None:
        ring = next(terrain.passable_near(point), None)
        return None if ring is None else np.append(ring[0], yaw)
    # The origin need not lie in the body's widest part, so any place is tried that the origin itself may be at.
    yaws, tried = _yaws_for(yaw), 0
    for ring in terrain._replace(clearance=prepared.checker.field.clearance, least=0.0).passable_near(point):
        for centres in np.array_split(ring, math.ceil(len(ring) * len(yaws) / _POSES_AT_ONCE)):
            poses = np.column_stack([centres.repeat(len(yaws), axis=0), np.tile(yaws, len(centres))])
            if (fits := stands_clear(prepared.body.checker, poses)).any():
                return np.array(poses[fits.argmax()])
            tried += len(poses)
            if tried > _MOST_POSES or stop.state() != RUNNING:
                return None
    return None


def _yaws_for(yaw: float) -> Floats:
    return _FREE_YAWS if math.isnan(yaw) else np.array([yaw])


def _overlap_of_disc(prepared: PreparedWorld, point: Floats) -> Overlap | None:
    radius = prepared.checker.circle_radius
    near = causes.obstacles_near(prepared, point, radius + 2)
    return Overlap(radius - near[0].distance, near[0].name, near[0].nearest) if near else None


def _overlap_of_outline(prepared: PreparedWorld, pose: Floats) -> Overlap:
    body, (width, height) = prepared.body.checker.body, prepared.world.size
    outline = placed(body.corners, pose)

    def depths_of(points: Floats) -> Floats:
        return np.where(contains(outline, np.ascontiguousarray(points)), 1, -1) * distances_to_outline(outline, points)

    past_the_border = np.maximum(-outline, outline - (width, height)).max(axis=1)
    overlaps = [
        Overlap(past_the_border.max(), causes.BORDER, outline[past_the_border.argmax()].clip(0, (width, height)))
    ]
    for name, centres in causes.cells_near(prepared, pose[:2], body.reach).items():
        points = (centres[:, None] + _CORNERS_AND_CENTRE).reshape(-1, 2)
        depths = depths_of(points)
        overlaps.append(Overlap(depths.max(), name, points[depths.argmax()]))
    circles = prepared.world.circles_in_cells()
    centres, radii = circles[:, :2], circles[:, 2]
    if len(centres):
        index = int((depths := depths_of(centres) + radii).argmax())
        toward = pose[:2] - centres[index]
        rim = centres[index] + toward * min(radii[index] / max(math.hypot(*toward), 1e-9), 1.0)
        overlaps.append(Overlap(depths[index], causes.circle_name(index), rim))
    return max(overlaps, key=lambda overlap: overlap.depth)
