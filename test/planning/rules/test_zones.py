"""Each rule of the road, on a map where its effect can be told at a glance."""

import math
import pickle

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from support.closed_loop import KINDS, RADIUS
from support.motion import CART
from support.rules import assert_lawful, box, most_over_the_limit, wrong_way_distance

from swarm_planner import InputError, Planner, PlanningError, World, Zone

CELL = 0.05
WEST, EAST = (1.0, 1.0), (9.0, 1.0)
SOUTH_AISLE, NORTH_AISLE = box(2, 0, 8, 2), box(2, 4, 8, 6)


def ring(make=World.from_grid):
    """10 x 6 m, round a block that leaves an aisle on each side."""
    values = np.zeros((120, 200), np.int8)
    values[40:80, 40:160] = 100
    return make(values, CELL)


def takes_the_north_aisle(plan):
    return plan.points[:, 1].max() > 4


@pytest.mark.parametrize("objective", ["length", "time"])
@pytest.mark.parametrize("kind", KINDS)
def test_any_robot_goes_round_a_one_way_aisle_and_back_through_it(kind, objective):
    zones = [Zone(SOUTH_AISLE, one_way=math.pi)]
    planner = Planner(ring().with_zones(zones), robot_radius=RADIUS, objective=objective, **KINDS[kind])
    there, back = planner.plan(WEST, EAST, 0), planner.plan(EAST, WEST, 0)
    assert takes_the_north_aisle(there) and not takes_the_north_aisle(back)
    assert_lawful(there, zones, KINDS[kind], RADIUS)


@pytest.mark.parametrize("robot", [{}, CART], ids=["disc", "cart"])
@pytest.mark.parametrize("rule", [{"one_way": math.pi}, {"keep_out": True}], ids=["one way", "keep out"])
def test_a_refusal_names_the_zone(rule, robot):
    zones = [Zone(box(0, 5, 1, 6), cost=2), Zone(box(4, -1, 6, 7), **rule, name="bridge")]
    with pytest.raises(PlanningError, match="zone 'bridge'") as raised:
        Planner(ring().with_zones(zones), **robot).plan(WEST, EAST)
    assert raised.value.cause == "zone 'bridge'" and 3.9 < raised.value.where[0] < 6.1


def test_a_goal_in_a_keep_out_zone_is_blocked_by_its_number():
    with pytest.raises(PlanningError, match="zone 1") as raised:
        Planner(ring().with_zones([Zone(box(8.5, 0, 10, 2), keep_out=True)])).plan(WEST, EAST)
    assert raised.value.code == "goal_blocked"


@pytest.mark.parametrize("robot", [{}, CART], ids=["disc", "cart"])
@pytest.mark.parametrize(
    "world",
    [ring(), ring(World.from_costmap), World.from_circles([], (0, 0, 10, 6))],
    ids=["map", "costmap", "circles"],
)
def test_the_whole_body_keeps_out_in_any_kind_of_world(world, robot):
    zones = [Zone([(4, -1), (6, -1), (5.03, 1.01)], keep_out=True)]
    assert_lawful(
        Planner(world.with_zones(zones), robot_radius=RADIUS, **robot).plan(WEST, EAST, 0), zones, robot, RADIUS
    )


@pytest.mark.parametrize("way", [0.0, 1.57, 0.3, 2.0, -1.0])
def test_two_lanes_that_touch_can_be_crossed_at_any_slant(way):
    along, across = np.array([(math.cos(way), math.sin(way)), (-math.sin(way), math.cos(way))])
    lanes = [[3 + 9 * x * along + y * across for x, y in box(-1, 0, 1, side)] for side in (1, -1)]
    zones = [Zone(lanes[0], one_way=way), Zone(lanes[1], one_way=way + math.pi)]
    world = World.from_grid(np.zeros((120, 120)), CELL).with_zones(zones)
    plan = Planner(world).plan(3 - 1.5 * across, 3 + 1.5 * across + 0.2 * along, 0)
    assert wrong_way_distance(plan.points, zones) == 0
    assert plan.length < 3.3


@pytest.mark.parametrize("kind", ["disc", "cart", "car"])
def test_a_robot_just_past_its_goal_is_not_sent_round_the_block(kind):
    planner = Planner(ring().with_zones([Zone(SOUTH_AISLE, one_way=0.0)]), **KINDS[kind])
    stays = planner.plan((5.06, 1.0, 0.02), (5.0, 1.0, 0.0), 0)
    assert stays.length == 0 and stays.shortfall == pytest.approx(0.06)
    assert planner.plan((5.5, 1.0, 0.0), (5.0, 1.0, 0.0), 0).length > 15


@pytest.mark.parametrize("objective", ["length", "time"])
@pytest.mark.parametrize(("limit", "goes_round"), [(0.1, True), (0.45, False)])
def test_a_slow_aisle_is_avoided_where_that_is_quicker(limit, goes_round, objective):
    zones = [Zone(SOUTH_AISLE, max_speed=limit)]
    plan = Planner(ring().with_zones(zones), objective=objective).plan(WEST, EAST, 0)
    assert takes_the_north_aisle(plan) == goes_round
    assert_lawful(plan, zones, {}, 0.22)


def test_speed_limits_hold_cell_by_cell_and_with_zones():
    limits = np.zeros((120, 200))
    limits[:, 60:80] = 0.3
    zones = [Zone(box(3.5, 0, 5, 6), max_speed=0.2)]
    plan = Planner(ring().with_zones(zones).with_speed_limits(limits), objective="time").plan(WEST, EAST, 0)
    assert -0.01 < most_over_the_limit(plan.points, plan.speeds, [Zone(box(3, 0, 4, 6), max_speed=0.3)]) <= 0
    assert -0.01 < most_over_the_limit(plan.points, plan.speeds, zones) <= 0
    assert plan.speeds.max() == pytest.approx(0.5)


def test_a_robot_that_is_too_fast_at_the_start_brakes_all_it_can():
    world = ring().with_zones([Zone(box(0, 0, 10, 6), max_speed=0.2)])
    plan = Planner(world, objective="time").plan((*WEST, 0.0), (*EAST, 0.0), 0, speed=0.5)
    assert plan.speeds[0] == 0.5 and plan.speeds[plan.distances > 0.3].max() <= 0.2


def test_costs_of_zones_that_overlap_multiply():
    def planned(*costs):
        zones = [Zone(SOUTH_AISLE, cost=cost) for cost in costs]
        return Planner(ring().with_zones(zones)).plan(WEST, EAST, 0)

    assert not takes_the_north_aisle(planned(1.5)) and takes_the_north_aisle(planned(1.5, 1.5, 1.5))


def test_zones_come_and_go_with_the_world_and_survive_pickling():
    planner, closed = Planner(ring()), ring().with_zones([Zone(SOUTH_AISLE, one_way=math.pi)])
    updated = planner.with_world(closed)
    for other in (Planner(closed), pickle.loads(pickle.dumps(updated))):
        np.testing.assert_array_equal(updated.plan(WEST, EAST, 0).points, other.plan(WEST, EAST, 0).points)
    assert takes_the_north_aisle(updated.plan(WEST, EAST, 0))
    np.testing.assert_array_equal(
        updated.with_world(ring()).plan(WEST, EAST, 0).points, planner.plan(WEST, EAST, 0).points
    )


@pytest.mark.parametrize("robot", [{}, CART], ids=["disc", "cart"])
def test_two_robots_that_keep_right_pass_each_other(robot):
    values = np.pad(np.zeros((50, 300), np.int8), 2, constant_values=100)
    planner = Planner(World.from_grid(values, CELL), keep_side="right", **robot)
    there, back = (planner.plan(*ends, 0).points for ends in (((1, 1.35), (14, 1.35)), ((14, 1.35), (1, 1.35))))
    half_width = 0.3 if robot else 0.22
    assert there[abs(there[:, 0] - 7.5) < 3, 1].max() < 1.35 - half_width
    assert back[abs(back[:, 0] - 7.5) < 3, 1].min() > 1.35 + half_width


def test_a_hall_has_no_sides():
    hall = World.from_grid(np.pad(np.zeros((300, 300), np.int8), 2, constant_values=100), CELL)
    assert Planner(hall, keep_side="left").plan((2, 2), (13, 2), 0).length == pytest.approx(11, abs=0.01)


@given(st.lists(st.tuples(st.floats(-2, 14), st.floats(-2, 10)), min_size=3, max_size=3), st.floats(-3, 3))
def test_a_keep_out_zone_blocks_just_the_cells_that_it_overlaps(corners, yaw):
    if (triangle := shapely.Polygon(corners)).area < 1e-3:
        return
    world = World.from_grid(np.zeros((8, 12)), 1.0, (0.5, 0.25, yaw))
    blocked = world.with_zones([Zone(corners, keep_out=True)]).blocked()
    cells = np.indices((8, 12))[::-1].transpose(1, 2, 0)[:, :, None] + np.array(box(0, 0, 1, 1))
    overlaps = shapely.area(shapely.intersection(shapely.polygons(world.frame.to_metres(cells)), triangle))
    assert blocked[overlaps > 1e-5].all()
    assert (shapely.distance(shapely.polygons(world.frame.to_metres(cells[blocked])), triangle) < 1e-9).all()


@pytest.mark.parametrize(
    ("polygon", "rules", "cause"),
    [
        ([(0, 0), (1, 1), (1, 0), (0, 1)], {"cost": 2}, "crosses itself"),
        ([(0, 0), (1, 1), (0, 0)], {"cost": 2}, "at least 3 corners"),
        ([(0, 0), (1, 1), (2, 2)], {"cost": 2}, "no area"),
        ([(0, 0), (1, math.nan), (2, 0)], {"cost": 2}, "finite"),
        ("square", {"cost": 2}, "finite"),
        (np.column_stack([np.cos(np.arange(501) / 100), np.sin(np.arange(501) / 100)]), {"cost": 2}, "limit of 500"),
        (SOUTH_AISLE, {}, "needs a rule"),
        (SOUTH_AISLE, {"max_speed": 0}, "use keep_out"),
        (SOUTH_AISLE, {"one_way": "north"}, "one_way must be a finite number"),
        (SOUTH_AISLE, {"one_way": True}, "one_way must be a finite number"),
    ],
)
def test_a_bad_zone_is_refused_by_its_name(polygon, rules, cause):
    with pytest.raises(InputError, match=f"zone 'dock'.*{cause}"):
        Zone(polygon, **rules, name="dock")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda world: world.with_zones([Zone(SOUTH_AISLE, cost=2)] * 1001), "limit of 1,000"),
        (lambda world: world.with_zones([SOUTH_AISLE]), "zone 1 must be a Zone"),
        (lambda world: world.with_speed_limits(np.ones((3, 3))), "the grid's shape"),
        (lambda world: world.with_speed_limits(np.full((120, 200), -1.0)), "row 0 and column 0"),
        (lambda world: world.with_speed_limits(np.full((120, 200), np.nan)), "row 0 and column 0"),
    ],
)
def test_bad_rules_for_a_world_are_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        change(ring())


def test_a_zone_off_the_map_or_in_degrees_is_warned_of(caplog):
    ring().with_zones([Zone(box(20, 0, 21, 1), cost=2), Zone(SOUTH_AISLE, one_way=90, name="aisle")])
    assert "zone 1 lies off the map" in caplog.text and "zone 'aisle' is 90 radians" in caplog.text
