"""planner_node beside a stand-in for Nav2: a costmap's publisher, and a client of the actions."""

from importlib.util import find_spec

import numpy as np
import pytest
from action_msgs.msg import GoalStatus

from support import nav2_client, ros_interfaces
from support.geometry import Checker, steps
from support.nav2_client import COSTMAP
from support.ros_planner import CELL, LATCHED, PlannerClient, grid, points_of, pose
from swarm_planner.shipped import shipped

SUCCEEDED, CANCELED, ABORTED = GoalStatus.STATUS_SUCCEEDED, GoalStatus.STATUS_CANCELED, GoalStatus.STATUS_ABORTED
INSCRIBED, LETHAL = 99, 100


def nav2_environment(layout=None):
    """For nav2_msgs in that layout. With none named: the installed one, or else Jazzy's."""
    if layout is None and find_spec("nav2_msgs") and find_spec("map_msgs"):
        return {}
    if reason := ros_interfaces.why_unbuildable():
        pytest.skip(reason)
    return ros_interfaces.nav2_environment(layout or "jazzy")


def is_valid_to_nav2(points, values, resolution=CELL, origin=(0.0, 0.0)):
    """planner_server's is_path_valid for a round robot. It knows the resolution as a double."""
    cells = np.floor((points - origin) / resolution).astype(int)
    on_map = len(cells) and (cells >= 0).all() and (cells < values.shape[::-1]).all()
    return bool(on_map and (values[cells[:, 1], cells[:, 0]] < INSCRIBED).all())


class Stack(PlannerClient):
    """The node as config/nav2.yaml sets it up. Every path that it returns is checked against the last costmap."""

    def __init__(self, ros, layout=None, **parameters):
        environment = nav2_environment(layout)
        super().__init__(ros, "--params-file", shipped("config/nav2.yaml"), environment=environment, **parameters)
        self.client = nav2_client.remote(ros, environment)
        self.values, self._resolution, self._received = None, CELL, 0

    def send_costmap(self, values, resolution=CELL, second=0):
        message = grid(values, resolution)
        message.header.stamp.sec = second
        self.ros.publish(COSTMAP, message, LATCHED)
        self.values, self._resolution = values.copy(), resolution
        self._wait_until_received()

    def send_patch(self, column, row, values, second=0):
        self.client.patch(column, row, values, second)
        self.values[row : row + values.shape[0], column : column + values.shape[1]] = values
        self._wait_until_received()

    def send(self, start, goal, **fields):
        """Poses are messages or tuples; a list of goals goes to the other action."""
        goal = [_as_pose(each) for each in goal] if isinstance(goal, list) else _as_pose(goal)
        return self.client.send(_as_pose(start), goal, **fields)

    def ask(self, start, goal, **fields):
        return self.answer(self.send(start, goal, **fields))

    def answer(self, ticket):
        answer = self.client.answer(ticket)
        if answer.status == SUCCEEDED:
            self._check(points_of(answer.path))
        else:
            assert not answer.path.poses
        return answer

    def points(self, start, goal, **fields):
        answer = self.ask(start, goal, **fields)
        assert (answer.status, answer.code or 0) == (SUCCEEDED, 0), answer.message
        return points_of(answer.path)

    def failure(self, start, goal, **fields):
        """The error code and its message."""
        answer = self.ask(start, goal, **fields)
        assert answer.status == ABORTED
        return answer.code, answer.message

    def _wait_until_received(self):
        self._received += 1
        self.wait_for_value("map", "received", self._received)

    def _check(self, points):
        assert ((steps(points) > 0) & (steps(points) <= self._resolution / 2 * (1 + 1e-5))).all()
        assert Checker(self.values == LETHAL, self._resolution).is_clear(points)
        valid = [is_valid_to_nav2(point[None], self.values, self._resolution) for point in points]
        past_the_way_out = points[valid.index(True) :]
        assert is_valid_to_nav2(past_the_way_out, self.values, self._resolution)
        assert Checker(self.values >= INSCRIBED, self._resolution).is_clear(past_the_way_out[valid.index(True) > 0 :])


def _as_pose(where):
    return pose(*where) if isinstance(where, tuple) else where
