"""The service and the parameters, on one node."""

import math

import numpy as np
import pytest
from nav_msgs.srv import GetPlan
from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters
from support.geometry import Checker
from support.ros import Ros, result_of
from support.ros_planner import CELL, PlannerClient, points_of, pose, with_block

from swarm_planner import Planner, World
from swarm_planner.optimizers import ALGORITHMS, particle_swarm

START, GOAL = (0.3, 2.0), (3.7, 2.0)


@pytest.fixture(scope="module")
def planner(loopback):
    with Ros() as ros:
        planner = PlannerClient(ros, seed=7, robot_radus=0.3)
        planner.send_map(with_block())
        yield planner


def test_simultaneous_calls_each_get_their_own_path_and_none_is_published(planner):
    goals = [(3.7, 0.5 + index / 20) for index in range(60)]
    calls = [
        planner.ros.call_async("swarm_planner/get_plan", GetPlan, start=pose(*START), goal=pose(*goal))
        for goal in goals
    ]
    for call, goal in zip(calls, goals, strict=True):
        points = points_of(result_of(call).plan)
        assert tuple(points[-1]) == goal
        assert Checker(with_block() == 100, CELL).is_clear(points)
    assert not planner.paths


def test_the_edge_of_the_map_is_where_the_sender_meant_it(planner):
    for goal in [(-0.01, 2), (4.0, 2), (4.001, 2), (1e30, 2)]:
        assert not len(planner.get_plan(START, goal))
    planner.wait_for_value("plan", "code", "goal_outside_map")
    assert tuple(planner.get_plan(START, (3.999, 3.999))[-1]) == (3.999, 3.999)


def test_a_calls_tolerance_is_used_and_the_shortfall_reported(planner):
    assert not len(planner.get_plan(START, (1.7, 2)))
    assert 0.2 < math.dist(planner.get_plan(START, (1.7, 2), tolerance=0.5)[-1], (1.7, 2)) <= 0.5
    planner.status("plan", "ends short of the goal")
    assert not len(planner.get_plan(START, GOAL, tolerance=-1.0))
    planner.status("plan", "goal_tolerance")
    assert not len(planner.get_plan(START, (math.nan, 2)))
    planner.status("plan", "goal position.x")


def test_changed_parameters_give_the_librarys_path_for_the_same_keywords(planner):
    world = World.from_grid(with_block(), CELL)
    before = planner.get_plan(START, GOAL)
    keywords = {"algorithm": "firefly", "robot_radius": 0.15, "population": 12}
    planner.set(**keywords)
    planner.wait_until_compiled("firefly")
    assert np.array_equal(planner.get_plan(START, GOAL), Planner(world, **keywords).plan(START, GOAL, 7).points)

    keywords["algorithm"] = "particle_swarm"
    planner.set(**keywords, **{"particle_swarm.inertia": 0.9})
    planner.wait_until_compiled("particle_swarm")
    expected = Planner(world, **keywords, algorithm_settings={"inertia": 0.9}).plan(START, GOAL, 7).points
    assert np.array_equal(planner.get_plan(START, GOAL), expected)
    assert not np.array_equal(expected, Planner(world, **keywords).plan(START, GOAL, 7).points)

    planner.set(preset="published")
    expected = Planner(world, **keywords, algorithm_settings="published").plan(START, GOAL, 7).points
    assert np.array_equal(planner.get_plan(START, GOAL), expected)

    planner.set(preset="default", algorithm=Planner(world).settings.algorithm, robot_radius=0.0, population=0)
    planner.set(**{"particle_swarm.inertia": particle_swarm.Settings().inertia})
    assert np.array_equal(planner.get_plan(START, GOAL), before)


@pytest.mark.parametrize(
    ("name", "value", "reason"),
    [
        ("algorithm", "firefli", "did you mean 'firefly'"),
        ("preset", "publishd", "did you mean 'published'"),
        ("robot_radius", -1.0, "robot_radius"),
        ("robot_radius", math.nan, "robot_radius"),
        ("robot_radius", "wide", "Wrong parameter type"),
        ("robot_radius", None, "cannot be undeclared"),
        ("population", 1, "population must be at least 2"),
        ("population", 10**9, "population"),
        ("particle_swarm.inertia", -0.1, "particle_swarm.inertia"),
        ("costmap_topic", "elsewhere", "read-only"),
    ],
)
def test_a_bad_value_is_refused_with_the_reason_and_the_old_one_stays(planner, name, value, reason):
    def current():
        return planner.ros.call("swarm_planner/get_parameters", GetParameters, names=[name]).values

    before = current()
    (refusal,) = planner.ros.set_parameters("swarm_planner", **{name: value})
    assert reason in refusal
    assert current() == before


def test_every_parameter_is_typed_ranged_and_described(planner):
    names = planner.ros.call("swarm_planner/list_parameters", ListParameters).result.names
    ours = sorted(set(names) - {"use_sim_time", "start_type_description_service"})
    assert {"robot_radius", "time_limit", "particle_swarm.inertia"} <= set(ours)
    assert len({name.split(".")[0] for name in ours} & set(ALGORITHMS)) >= 15
    for each in planner.ros.call("swarm_planner/describe_parameters", DescribeParameters, names=ours).descriptors:
        assert each.description
        assert not each.dynamic_typing
        assert bool(each.integer_range or each.floating_point_range) == (each.type in (2, 3))


def test_a_misspelt_parameter_gets_a_hint(planner):
    assert "'robot_radus'; did you mean 'robot_radius'?" in planner.process.log


@pytest.mark.parametrize(("name", "value"), [("algorithm", "nope"), ("robot_radius", -1.0), ("odom_topic", "a b")])
def test_a_bad_value_at_start_ends_the_node_with_one_line(ros, name, value):
    process = ros.start("planner_node", **{name: value})
    assert process.popen.wait(60) == 2
    assert (value if isinstance(value, str) else name) in process.log
    assert "Traceback" not in process.log
