"""One code for every distro's nav2_msgs. Kilted's layout has Jazzy's first action and Lyrical's list of goals."""

import math

import numpy as np
import pytest
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from support.nav2_stack import ABORTED, Stack
from support.ros import Ros
from support.ros_planner import CELL, ENDLESS, pose, with_block

START, GOAL, BURIED, BEYOND_THE_WALL = (0.3, 2.0), (3.0, 2.0), (2.0, 2.0), (3.85, 2.0)


@pytest.fixture(scope="module", params=["humble", "jazzy", "lyrical"])
def layout(request):
    return request.param


@pytest.fixture(scope="module")
def stack(loopback, layout):
    with Ros() as ros:
        stack = Stack(ros, layout, goal_tolerance=0.0, costmap_timeout=0.0, map_wait=0.0, time_limit=0.0)
        stack.codes_with_no_costmap = [stack.failure(START, goal)[0] for goal in (GOAL, [GOAL])]
        values = with_block()
        values[:, 35] = 100
        stack.send_costmap(values)
        yield stack


def test_both_actions_give_a_path(stack):
    assert stack.points(START, GOAL)[-1].tolist() == list(GOAL)
    points = stack.points(START, [(2.0, 3.5), GOAL])
    assert np.hypot(*(points - (2.0, 3.5)).T).min() <= CELL / 2
    assert points[-1].tolist() == list(GOAL)


@pytest.mark.parametrize(
    ("code", "start", "goal", "fields"),
    [
        (200, START, (math.nan, 2), {}),
        (201, START, GOAL, {"planner_id": "Smac"}),
        (202, START, pose(*GOAL, frame="moon"), {}),
        (202, None, GOAL, {}),
        (203, (-1, 2), (9, 9), {}),
        (204, START, (9, 9), {}),
        (208, BURIED, GOAL, {}),
        (206, START, BURIED, {}),
        (208, START, BEYOND_THE_WALL, {}),
    ],
)
def test_each_failure_has_nav2s_code_in_both_actions(stack, layout, code, start, goal, fields):
    failures = [stack.failure(start, goal, **fields), stack.failure(start, [goal], **fields)]
    if layout == "humble":
        assert failures == [(None, None)] * 2
    else:
        assert [failure[0] for failure in failures] == [code, code + 100]
        assert all(message for _, message in failures)


def test_no_costmap_and_no_goals_have_their_codes(stack, layout):
    codes = [*stack.codes_with_no_costmap, stack.failure(START, [])[0]]
    assert codes == ([None] * 3 if layout == "humble" else [207, 307, 309])


def test_viapoints_are_visited_where_the_layout_has_them(stack, layout):
    fields = {"viapoints": [pose(0.5, 3.5)]} if layout == "lyrical" else {}
    visited = np.hypot(*(stack.points(START, GOAL, **fields) - (0.5, 3.5)).T).min() <= CELL / 2
    assert visited == bool(fields)


def test_deactivating_aborts_the_running_goal_and_rejects_new_ones(stack):
    def change(label):
        assert stack.ros.call("swarm_planner/change_state", ChangeState, transition=Transition(label=label)).success

    stack.set(**ENDLESS)
    ticket = stack.send(START, GOAL)
    change("deactivate")
    assert stack.answer(ticket).status == ABORTED
    assert stack.send(START, GOAL) is None
    stack.set(iterations=-1)
    change("activate")
    stack.points(START, GOAL)
