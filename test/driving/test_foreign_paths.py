"""Other planners' paths, and recorded ones, with all their habits."""

import math

import numpy as np
import pytest
import shapely
from support.foreign_paths import ROUGH_PATHS, curve, lanes, lap
from support.geometry import Checker

from swarm_planner import World
from swarm_planner.driving.controllers.controller import Phase
from swarm_planner.driving.controllers.pure_pursuit import PurePursuit
from swarm_planner.driving.motion import Pose
from swarm_planner.driving.room import Surroundings
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.trip import drive

OUT_AND_BACK = np.array([(0, 0), (2, 0), (0, 0)])
both_drives = pytest.mark.parametrize("kind", ["differential", "holonomic"])


def trail_along(points, start, kind="differential"):
    """One position for each period, up to arrival."""
    follower, poses = PurePursuit(points, None, FollowerSettings(drive=kind)), [Pose(complex(*start), 0.0)]
    while follower.phase is not Phase.ARRIVED:
        poses.append(poses[-1].after(follower.command(poses[-1]), 0.05))
        assert len(poses) < 3000, follower.phase
    return np.array([pose.xy for pose in poses])


def furthest_from(line, points):
    return shapely.distance(shapely.LineString(line), shapely.points(points)).max()


@both_drives
@pytest.mark.parametrize("name", ROUGH_PATHS)
def test_stairs_and_jitter_do_not_make_it_crawl(name, kind):
    points = ROUGH_PATHS[name]
    trail = trail_along(points, points[0], kind)
    assert len(trail) < 1.7 * len(trail_along(curve(), (0, 0), kind))
    assert furthest_from(points, trail) < 0.05
    assert math.dist(trail[-1], points[-1]) <= 0.025


@both_drives
def test_stairs_are_not_smoothed_into_an_obstacle(kind):
    points = np.array([(0.1 * ((step + 1) // 2), 0.1 * (step // 2)) for step in range(12)])
    posts = [(x - 0.05, y + 0.05, 0.045) for x, y in points[1::2]]
    trip = drive(
        Surroundings(World.from_circles(posts, (-1, -1, 2, 2)), 0.0), points, 0.0, None, FollowerSettings(kind)
    )
    assert trip.arrived
    assert Checker(circles=posts).is_clear(trip.poses[:, :2])


@pytest.mark.parametrize(
    ("points", "start"),
    [
        (lap(), (-0.05, 0)),
        (lap(), (-0.25, 0.03)),
        (lap(), (-1.0, 0.46)),
        (lap(), (0.1, 0)),
        (lap(turns=0.99), (-0.08, 0)),
        (lap(turns=1.1), (-0.05, 0)),
        (lap(0.15), (-0.05, 0)),
        (lanes(), (0, 0.07)),
        (lanes(0.05), (0, 0.15)),
        (OUT_AND_BACK, (-0.05, 0.02)),
    ],
)
def test_a_path_that_ends_or_passes_beside_the_robot_is_driven_whole(points, start):
    assert furthest_from(trail_along(points, start), points[1:]) < 0.12


def test_two_laps_are_two():
    trail = trail_along(lap(turns=2), (-0.05, 0))
    assert shapely.LineString(trail).length == pytest.approx(16.6, abs=0.2)


def test_a_robot_that_is_part_way_along_a_path_goes_on_from_there():
    assert trail_along(curve(), curve()[40])[:, 0].min() == curve()[40, 0]
