"""The rules of the road, judged by shapely alone."""

import numpy as np
import shapely

from support.motion import bodies

AGAINST = -0.05  # the cosine of a step to a zone's direction, under which it goes the wrong way


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def wrong_way_distance(points, zones, inside_by=0.0):
    """How far a polyline goes against the traffic, in steps that reach so far into a one-way zone."""
    moves, total = np.diff(points, axis=0), 0.0
    steps, lengths = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)), np.hypot(*moves.T)
    for zone in (zone for zone in zones if zone.one_way is not None):
        along = moves @ (np.cos(zone.one_way), np.sin(zone.one_way))
        is_inside = shapely.intersects(steps, shapely.Polygon(zone.polygon).buffer(-inside_by - 1e-9))
        total -= along[is_inside & (along < AGAINST * lengths - 1e-7)].sum()
    return total


def most_over_the_limit(points, speeds, zones):
    """In m/s, at either end of any step that touches a zone."""
    steps, worst = shapely.linestrings(np.stack([points[:-1], points[1:]], axis=1)), -np.inf
    fastest = np.maximum(abs(speeds[:-1]), abs(speeds[1:]))
    for zone in (zone for zone in zones if zone.max_speed):
        is_inside = shapely.intersects(steps, shapely.Polygon(zone.polygon))
        worst = max(worst, fastest[is_inside].max(initial=-np.inf) - zone.max_speed)
    return worst


def room_from_keep_out(poses, zones, robot, radius):
    closed = shapely.union_all([shapely.Polygon(zone.polygon) for zone in zones if zone.keep_out])
    if closed.is_empty:
        return np.inf
    if "footprint" in robot:
        return shapely.distance(shapely.polygons(bodies(poses, robot["footprint"])), closed).min()
    return shapely.distance(shapely.LineString(poses[[0, *range(len(poses))], :2]), closed) - radius


def assert_lawful(plan, zones, robot, radius):
    if len(plan.points) > 1:
        assert wrong_way_distance(plan.points, zones) == 0
        assert plan.speeds is None or most_over_the_limit(plan.points, plan.speeds, zones) <= 1e-9
    assert room_from_keep_out(plan.poses, zones, robot, radius) > -1e-6
