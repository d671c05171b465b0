"""What Classic cannot show of a converted world: Harmonic's plugins, topics, floor and collision detectors."""

import dataclasses
import math

import numpy as np
import pytest
import yaml
from support.geometry import Checker
from support.harmonic import Harmonic
from support.motion import CAR
from support.ros import wait_for

from swarm_planner import World
from swarm_planner.formats.sdf.write import write_sdf
from swarm_planner.shipped import shipped

RADIUS = 0.22


def converted(world, folder):
    write_sdf(world, folder / "world.sdf", RADIUS)
    return folder / "world.sdf"


def yard(x, y, rubble=False):
    """A block 1.5 m ahead of the robot, whose corner it will strike. Rubble, well to the side, adds 1,250 boxes."""
    values = np.zeros((100, 50), int)
    values[16:36, 25:45] = 100
    if rubble:
        values[50:, :] = 100 * (np.indices((50, 50)).sum(axis=0) % 2)
    return dataclasses.replace(World.from_grid(values, 0.1, (x - 1, y - 1.5, 0)), start=(x, y))


def test_the_robot_drives_the_arc_that_it_is_told_on_the_topics_of_the_bridge(ros, tmp_path):
    world = dataclasses.replace(World.from_circles([(5, 5, 1)], (-6, -6, 6, 6)), start=(1, -2))
    with Harmonic(ros, converted(world, tmp_path)) as gazebo:
        frames = {each["key"]: each["value"] for each in gazebo.odometry()[0]["header"]["data"]}
        assert frames == {"frame_id": ["map"], "child_frame_id": ["base_link"]}
        assert gazebo.poses()[0][1:] == pytest.approx((1, -2, 0), abs=0.001)

        gazebo.drive(0.4, 0.5)
        moving = gazebo.poses()[-1][0]
        wait_for(lambda: gazebo.poses()[-1][0] > moving + 2, "two simulated seconds", 120)
        times, x, y, yaw = np.array([pose for pose in gazebo.poses() if pose[0] >= moving]).T
        assert np.hypot(np.diff(x), np.diff(y)).sum() / np.ptp(times) == pytest.approx(0.4, rel=0.05)
        assert np.diff(np.unwrap(yaw)).sum() / np.ptp(times) == pytest.approx(0.5, rel=0.05)
        assert not gazebo.contacts()

        for bridged in yaml.safe_load(shipped("config/gazebo_bridge.yaml").read_text()):
            assert bridged["gz_type_name"] in gazebo.ask("topic", "--info", "--topic", bridged["topic_name"])
        assert "[Err]" not in gazebo.server.log


@pytest.mark.parametrize(
    ("world", "tolerance"),
    [
        (yard(0, 0), 0.01),
        (yard(0, 0, rubble=True), 0.03),  # Bullet rounds the corners of boxes
        (yard(500_000, 5_400_000, rubble=True), 0.01),
    ],
    ids=["few shapes", "many shapes", "many shapes in UTM coordinates"],
)
def test_driven_straight_it_reports_contact_where_the_geometry_says(ros, tmp_path, world, tolerance):
    checker = Checker(world.blocked(), world.resolution, world.origin, world.circles)
    with Harmonic(ros, converted(world, tmp_path)) as gazebo:
        gazebo.drive(0.3, 0)
        name, position = gazebo.first_contact()
        assert name.startswith("obstacles::")
        assert checker.clearance([position]) == pytest.approx(RADIUS, abs=tolerance)
        assert math.dist(position, world.start) > 1


FORKED = {
    "footprint": [(-0.3, -0.3), (0.6, -0.3), (0.6, -0.2), (0.2, -0.2), (0.2, 0.2), (0.6, 0.2), (0.6, 0.3), (-0.3, 0.3)]
}


def test_a_car_stands_as_it_is_put_and_reverses_on_its_tightest_arc_if_asked_for_a_tighter(ros, tmp_path):
    world = dataclasses.replace(World.from_circles([], (-6, -6, 6, 6)), start=(1, -2), start_yaw=2.0, robot=CAR)
    with Harmonic(ros, converted(world, tmp_path)) as gazebo:
        assert gazebo.poses()[0][1:] == pytest.approx((1, -2, 2), abs=0.001)
        gazebo.drive(-0.4, 2.0)
        moving = gazebo.poses()[-1][0]
        wait_for(lambda: gazebo.poses()[-1][0] > moving + 1, "a simulated second", 120)
        times, x, y, yaw = np.array([pose for pose in gazebo.poses() if pose[0] >= moving]).T
        assert (np.diff(x) * np.cos(yaw[1:]) + np.diff(y) * np.sin(yaw[1:])).sum() / np.ptp(times) == pytest.approx(
            -0.4, rel=0.05
        )
        assert np.diff(np.unwrap(yaw)).sum() / np.ptp(times) == pytest.approx(0.4 / 0.8, rel=0.05)
        assert not gazebo.contacts()
        assert "[Err]" not in gazebo.server.log


def test_a_post_passes_between_a_concave_robots_forks_and_touches_it_behind_them(ros, tmp_path):
    world = dataclasses.replace(World.from_circles([(1.0, 0, 0.1)], (-2, -2, 2, 2)), start=(0, 0), robot=FORKED)
    with Harmonic(ros, converted(world, tmp_path)) as gazebo:
        gazebo.drive(0.3, 0)
        assert gazebo.first_contact()[1] == pytest.approx((0.7, 0), abs=0.01)
