"""Straight ways out of a slot that is too tight to hold a clear cell's centre, such as a charger's."""

from __future__ import annotations

import numpy as np

from swarm_planner.arrays import Floats
from swarm_planner.collision.checker import CollisionChecker, segment_clearances
from swarm_planner.planning.guide.grid.endpoints import NO_ENDS, Endpoints, links_of, safe_escapes
from swarm_planner.planning.guide.grid.graph import SearchGraph

TIGHT = 1.0  # in cells. With more clearance than this, a point always has a link to a node
_DIRECTIONS = 1440  # a slot that is a cell wider than the robot may then be 200 cells deep
_DEPTH_IN_RADII = 24.0  # how far to look for a slot's mouth. Farther makes a blocked end slower to refuse
_LEAST_DEPTH = 64.0  # in cells: the same for a small robot
_MOST_MOUTHS = 16  # that are linked to the search. The others lie between them
_MOST_OVERLAP = 1.0  # in cells. A robot that is deeper in a wall than localisation explains did not drive in
_ROUNDING = 1e-9  # in cells


def mouths_of(graph: SearchGraph, checker: CollisionChecker, point: Floats, keep: float) -> Endpoints:
    """Where straight lines from a point first have room, if up to there they `keep` this clearance by the checker."""
    angles = np.arange(_DIRECTIONS) * (2 * np.pi / _DIRECTIONS)
    directions, mouths = np.column_stack([np.cos(angles), np.sin(angles)]), list[Floats]()
    for depth in range(1, int(max(_DEPTH_IN_RADII * graph.checker.circle_radius, _LEAST_DEPTH))):
        ends = point + depth * directions
        is_open = segment_clearances(checker, ends - directions, ends, keep + TIGHT) >= keep
        directions, ends = directions[is_open], ends[is_open]
        has_room = segment_clearances(graph.checker, ends, ends, TIGHT) >= TIGHT
        mouths += list(ends[has_room])
        if not len(directions := directions[~has_room]):
            break
    ends_of_mouths = [
        (links := links_of(graph, *mouth))._replace(costs=links.costs + np.hypot(*(mouth - point)))
        for mouth in mouths[:: len(mouths) // _MOST_MOUTHS + 1]
    ]
    return joined(NO_ENDS, *ends_of_mouths)


def escapes_along_a_slot(graph: SearchGraph, solid: CollisionChecker, start: Floats, reach: float) -> Endpoints:
    """For a start that is too near both walls, where no line to a cell's centre runs exactly along them."""
    keep = segment_clearances(solid, start[None], start[None], 2 * reach).item() - _ROUNDING
    if graph.checker.circle_radius - keep > _MOST_OVERLAP:
        return NO_ENDS
    return safe_escapes(graph, solid, start, mouths_of(graph, solid, start, keep), reach)


def joined(*ends: Endpoints) -> Endpoints:
    return Endpoints(*(np.concatenate(columns) for columns in zip(*ends, strict=True)))
