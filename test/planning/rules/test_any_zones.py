"""Any robot among any zones that leave its trip open: it finds a path, and breaks no rule."""

import os

import numpy as np
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from support.closed_loop import CELL, KINDS, RADIUS, SIZE, clearance_along, free_pose, yard
from support.rules import assert_lawful

from swarm_planner import Planner, PlanningError, World, Zone

TRIPS = int(os.environ.get("SWARM_PLANNER_TRIPS", 40))
ROOM = 0.15  # in metres, and in the cosine of a direction, that the zones leave the path which is built in


def any_polygon(chance):
    """It may be concave."""
    corners = chance.integers(3, 8)
    angles = (np.arange(corners) + chance.uniform(0, 0.4, corners)) * 2 * np.pi / corners + chance.uniform(0, 7)
    rim = chance.uniform(0.4, 2.5, corners) * np.exp(1j * angles)
    return np.column_stack([rim.real, rim.imag]) + chance.uniform(0, SIZE, 2)


def zones_that_allow(plan, chance, reach):
    zones, moves = [], np.diff(plan.points, axis=0) @ (1, 1j)
    steps = shapely.linestrings(np.stack([plan.points[:-1], plan.points[1:]], axis=1))
    for _ in range(20):
        polygon, rule, way = any_polygon(chance), chance.integers(6), chance.uniform(-np.pi, np.pi)
        gaps = shapely.distance(steps, shapely.Polygon(polygon))
        near = moves[(gaps < ROOM) & (moves != 0)]
        if rule == 0 and gaps.min() > reach + ROOM:
            zones.append(Zone(polygon, keep_out=True))
        elif rule == 1:
            zones.append(Zone(polygon, max_speed=chance.uniform(0.1, 0.6)))
        elif rule == 2:
            zones.append(Zone(polygon, cost=float(chance.choice([0.5, 2, 10]))))
        elif rule > 2 and (np.cos(np.angle(near) - way) > ROOM).all():
            zones.append(Zone(polygon, one_way=way))
    return zones


@settings(max_examples=TRIPS)
@given(st.integers(0, 2**32), st.sampled_from(list(KINDS)), st.sampled_from(["length", "time"]), st.data())
def test_it_finds_the_path_that_was_built_in_or_another_and_breaks_no_rule(seed, kind, objective, data):
    chance, robot = np.random.default_rng([seed, list(KINDS).index(kind)]), KINDS[kind]
    values = yard(chance)
    start, detour, goal = (free_pose(chance, values, robot, room=0.2) for _ in range(3))
    plain = Planner(World.from_grid(values, CELL), robot_radius=RADIUS, **robot)
    try:
        built_in = plain.plan_through([start, detour[:2], goal], seed=0)
    except PlanningError:
        return
    zones = zones_that_allow(built_in, chance, plain.robot_radius)
    side, margin = data.draw(st.sampled_from([None, "right"])), data.draw(st.sampled_from([0.0, 0.05]))
    planner = plain.replace(objective=objective, keep_side=side, tracking_margin=margin)
    planner = planner.with_world(plain.world.with_zones(zones))
    size = 2 if kind == "disc" and data.draw(st.booleans()) else 3
    poses = [start[:size], *[detour[:2]] * data.draw(st.booleans()), goal[:size]]
    plan = planner.plan_through(poses, seed=0)
    assert_lawful(plan, zones, robot, RADIUS)
    assert clearance_along(values, plan.poses, robot) > -1e-6

    midway = plan.poses[len(plan.poses) // 2, :size]
    walker = [(0.2, [(0, *chance.uniform(0, SIZE, 2)), (20, *chance.uniform(0, SIZE, 2))])]
    try:
        again = planner.plan(midway, goal[:size], 0, previous=plan, moving=walker if data.draw(st.booleans()) else None)
    except PlanningError as error:
        assert "moving circle" in str(error)
    else:
        assert_lawful(again, zones, robot, RADIUS)
