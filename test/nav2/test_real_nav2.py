"""Our include in Nav2's own bring-up. Where NavFn can meet the same situation, it is the control."""

import math
import os
import signal
import time

import numpy as np
import pytest
from std_msgs.msg import String
from support.gated_node import Gates
from support.geometry import Checker
from support.real_nav2 import NAVFN, OURS, Navigation, why_no_nav2
from support.ros import Ros, values_of, wait_for
from support.ros_planner import LATCHED

from swarm_planner import World
from swarm_planner.formats.map_server import write_map
from swarm_planner.planning.settings import PlannerSettings

pytestmark = pytest.mark.skipif(why_no_nav2() is not None, reason=str(why_no_nav2()))

CELL, RADIUS = 0.05, 0.22
WEST, EAST, NORTH = (0.8, 2.0), (5.2, 2.0), (3.0, 3.3)
PILLAR, CLOSET = (2.7, 1.6, 3.3, 2.4), (7.0, 2.0)
NO_VALID_PATH = 208
PATIENT = {"server_timeout": 4000, "answer_timeout": 10_000}  # a busy computer must not pass for a hung node


def room(*boxes):
    """6 x 4 m with a pillar in the middle, and past its east wall a closet with no door."""
    values = np.pad(np.zeros((76, 156), np.int8), 2, constant_values=100)
    for box in [PILLAR, (6.0, 0.0, 6.1, 4.0), *boxes]:
        left, bottom, right, top = np.rint(np.divide(box, CELL)).astype(int)
        values[bottom:top, left:right] = 100
    return World.from_grid(values, CELL)


def start_nav2(ros, planner=OURS, **options):
    write_map(room(), ros.folder / "room.yaml")
    return Navigation(ros, planner, ros.folder / "room.yaml", WEST, **PATIENT | options)


def assert_arrives(trip, by, world=None):
    assert trip.arrived, trip.code
    assert {planner for planner, count in trip.paths.items() if count} == set(by)
    assert Checker((world or room()).values == 100, CELL).is_clear(trip.poses[:, :2], RADIUS - CELL)


def cross(nav2, *via, **options):
    """Along the north wall: these trips test who plans, not how well the controller rounds the pillar."""
    nav2.place(1.5, 3.2)
    return nav2.drive(*via, (4.5, 3.2), **options)


def wait_for_a_path(nav2, planner):
    before = nav2.paths_from(planner)
    wait_for(lambda: nav2.paths_from(planner) > before or time.sleep(0.05), f"a path from {planner}")


class TestBesideTheControl:
    @pytest.fixture(scope="class", params=[NAVFN, OURS])
    @classmethod
    def running(cls, request, loopback):
        with Ros() as ros:
            yield start_nav2(ros, request.param).wait_until_up()

    @pytest.fixture
    def nav2(self, running):
        running.place(*WEST)
        return running

    def test_nav2_starts_after_the_simulators_clock_has_jumped_from_zero(self, running):
        log = running.process.log
        assert log.index("Received initial pose") < log.index("Configuring controller_server")

    def test_a_plain_trip(self, nav2):
        assert_arrives(nav2.drive(EAST), by=[nav2.planner])

    def test_through_poses(self, nav2):
        trip = nav2.drive(NORTH, EAST)
        assert_arrives(trip, by=[nav2.planner])
        assert np.hypot(*(trip.poses[:, :2] - NORTH).T).min() < 0.75  # the tree drops a pose from 0.7 m

    def test_a_robot_that_is_briefly_localised_inside_a_wall_recovers(self, nav2):
        def come_back():
            time.sleep(2)
            nav2.place(*WEST)

        nav2.place(3.0, 2.0)
        trip = nav2.drive(EAST, meanwhile=come_back)
        assert trip.arrived
        assert trip.recoveries > 0
        assert trip.paths[nav2.planner] == sum(trip.paths.values())

    def test_no_path_is_an_answer_on_which_the_recoveries_run(self, nav2):
        stock_goals = nav2.process.log.count("[planner_server]: GridBased plugin failed")
        trip = nav2.drive(CLOSET)
        assert (trip.arrived, trip.code) == (False, NO_VALID_PATH)
        assert trip.recoveries >= 6
        was_navfn_asked = nav2.process.log.count("[planner_server]: GridBased plugin failed") > stock_goals
        assert was_navfn_asked == (nav2.planner == NAVFN)

    def test_an_obstacle_that_appears_on_the_path(self, nav2):
        blocked = room((3.9, 2.4, 4.1, 4.0))

        def block_the_north():
            wait_for_a_path(nav2, nav2.planner)
            nav2.change_map(blocked)

        nav2.place(0.8, 3.2)
        try:
            assert_arrives(nav2.drive((5.2, 3.2), meanwhile=block_the_north), by=[nav2.planner], world=blocked)
        finally:
            nav2.change_map(room())


def test_navigation_goes_on_while_our_node_starts_late_and_compiles(ros):
    default = PlannerSettings().algorithm
    gates = Gates(ros.folder, uncompiled=(default, "firefly"))
    gates.start.touch()
    gates.compiler.touch()
    nav2 = start_nav2(ros, gates=gates).wait_until_up(planner_too=False)

    # Not yet started.
    assert_arrives(cross(nav2), by=[NAVFN])
    assert "swarm_planner is not running" in nav2.process.log

    # Compiling for the first time.
    gates.start.unlink()
    nav2.process.wait_for_log("nothing is planned meanwhile")
    assert_arrives(cross(nav2, NORTH), by=[NAVFN])
    ros.status("swarm_planner: plan", "still compiling")
    gates.compiler.unlink()
    nav2.wait_for_planner()

    # Compiling another optimiser.
    gates.compiler.touch()
    ros.publish("planner_selector", String(data="firefly"), LATCHED)
    assert_arrives(cross(nav2), by=[OURS])
    ros.status("swarm_planner: compiler", f"compiling for firefly; {default} serves")
    gates.compiler.unlink()
    wait_for(lambda: "is ready" in ros.status("swarm_planner: compiler").message or time.sleep(0.5), timeout=300)
    assert_arrives(cross(nav2), by=[OURS])
    assert values_of(ros.status("swarm_planner: plan"))["algorithm"] == "firefly"


def test_navigation_goes_on_while_our_node_hangs_or_is_dead(ros):
    gates = Gates(ros.folder)
    nav2 = start_nav2(ros, gates=gates, server_timeout=2000, answer_timeout=4000).wait_until_up()
    ros.publish("planner_selector", String(data="none"), LATCHED)

    # Hung, while the selector names an optimiser that planner_server has never heard of.
    os.kill(gates.pid, signal.SIGSTOP)
    try:
        assert_arrives(cross(nav2), by=[NAVFN])
        assert_arrives(cross(nav2, NORTH), by=[NAVFN])
    finally:
        os.kill(gates.pid, signal.SIGCONT)
    assert "Timed out while waiting for action server" in nav2.process.log

    # Killed in mid-plan, and restarted.
    def kill():
        time.sleep(1.5)
        os.kill(gates.pid, signal.SIGKILL)

    ros.publish("planner_selector", String(data="GridBased"), LATCHED)
    time.sleep(3)  # for the goals that it missed
    assert ros.set_parameters("swarm_planner", iterations=10**9, time_limit=0.0) == []
    gates.start.touch()
    assert_arrives(cross(nav2, meanwhile=kill), by=[NAVFN])
    gates.start.unlink()
    nav2.wait_for_planner(starts=2)
    assert cross(nav2).paths[OURS] > 0


def test_the_radius_is_the_costmaps_and_follows_it(ros):
    def radius():
        return float(values_of(ros.status("swarm_planner: footprint", "accepted"))["radius"])

    start_nav2(ros, use_composition=False).wait_until_up()
    assert radius() == pytest.approx(RADIUS + 0.01 * math.sqrt(2), abs=0.002)
    assert ros.set_parameters("global_costmap/global_costmap", robot_radius=0.3) == []
    wait_for(lambda: radius() > 0.3, "the new radius")
    assert ros.set_parameters("swarm_planner", robot_radius=0.2) == []
    ros.status("swarm_planner: footprint", "robot_radius is 0.2 m, but the costmap's robot reaches 0.31")


def test_the_fallback_finds_planner_server_under_the_stock_names(ros):
    gates = Gates(ros.folder)
    gates.start.touch()
    nav2 = start_nav2(ros, gates=gates, stock_names=True).wait_until_up(planner_too=False)
    assert_arrives(cross(nav2), by=[NAVFN])
    gates.start.unlink()
    nav2.wait_for_planner()
    assert_arrives(cross(nav2), by=[OURS])


def test_without_the_fallback_the_recoveries_run_until_we_answer(ros):
    gates = Gates(ros.folder)
    gates.start.touch()
    nav2 = start_nav2(ros, gates=gates, fallback=False).wait_until_up(planner_too=False)
    trip = cross(nav2)
    assert (trip.arrived, trip.code, trip.paths) == (False, 207, {OURS: 0, NAVFN: 0})
    assert trip.recoveries >= 6
    gates.start.unlink()
    nav2.wait_for_planner()
    assert_arrives(cross(nav2), by=[OURS])
