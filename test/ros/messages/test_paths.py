import math

import numpy as np
import pytest
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped
from nav_msgs.msg import Path
from rclpy.serialization import deserialize_message, serialize_message
from std_msgs.msg import Header

from swarm_planner.errors import InputError
from swarm_planner.ros.messages.paths import path_bytes, path_message, read_path, read_times


def plain_path(header, poses):
    path = Path(header=header)
    for x, y, yaw in poses.tolist():
        stamped = PoseStamped(header=header)
        stamped.pose.position.x, stamped.pose.position.y = x, y
        stamped.pose.orientation.z, stamped.pose.orientation.w = float(np.sin(yaw / 2)), float(np.cos(yaw / 2))
        path.poses.append(stamped)
    return path


@pytest.mark.parametrize("count", [0, 1, 2, 7])
@pytest.mark.parametrize("frame", [*("abcdefghi"[:length] for length in range(10)), "étage/carte"])
def test_both_quick_forms_equal_a_path_filled_pose_by_pose(frame, count):
    header = Header(frame_id=frame, stamp=Time(sec=12, nanosec=345))
    poses = np.random.default_rng(count).uniform(-3, 3, (count, 3))
    expected = plain_path(header, poses)
    assert deserialize_message(path_bytes(header, poses), Path) == expected
    assert deserialize_message(serialize_message(path_message(header, poses)), Path) == expected
    np.testing.assert_allclose(read_path(expected), poses)


def test_a_path_with_a_nan_is_refused():
    with pytest.raises(InputError, match="pose 1"):
        read_path(plain_path(Header(), np.array([[0, 0, 0], [1, math.nan, 0]])))


@pytest.mark.parametrize("frame", ["", "map", "odom", "a_longer_one"])
def test_a_timed_paths_poses_carry_times_that_always_rise(frame):
    header, poses = Header(frame_id=frame, stamp=Time(sec=12)), np.random.default_rng(0).uniform(-3, 3, (4, 3))
    times = 1.8e9 + np.array([0.0, 0.75, 0.75 + 1e-9, 2.5])
    path = deserialize_message(path_bytes(header, poses, times), Path)
    assert path == deserialize_message(serialize_message(path_message(header, poses, times)), Path)
    assert path.header == header
    np.testing.assert_allclose(read_path(path), poses)
    np.testing.assert_allclose(read_times(path), times, rtol=0, atol=2e-6)
    assert (np.diff(read_times(path)) > 0).all()
