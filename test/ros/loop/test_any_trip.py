"""Any robot, on any trip, whatever befalls it on the way: through the real planner and follower."""

import os
import time

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from support.closed_loop import CELL, KINDS, RADIUS, clearance_along, free_pose, yard
from support.errands import Errands

from swarm_planner.ros.sources.arrival import POLL_SECONDS

TRIPS = int(os.environ.get("SWARM_PLANNER_TRIPS", 3))  # for each kind of robot
REASONS = ("missed_goal", "strayed", "empty_path")
ROOM_AFTER_A_JUMP, ROOM_TO_BRAKE = 0.3, 0.5
PARAMETERS = {
    "max_speed": st.floats(0.3, 0.7),
    "max_turn_rate": st.floats(1.0, 1.5),
    "clearance_weight": st.floats(0.5, 3.0),
    "smoothness_weight": st.floats(0.5, 3.0),
}
FOLLOWERS_TOO = ("max_speed", "max_turn_rate")

shifts = st.tuples(*[st.floats(-0.35, 0.35)] * 3)
mishaps = st.one_of(
    st.tuples(st.just("map"), st.none()),
    st.tuples(st.just("jump"), shifts),
    st.tuples(st.just("crate"), st.tuples(st.floats(0.8, 2.0), st.floats(-0.5, 0.5))),
    st.tuples(st.just("parameters"), st.fixed_dictionaries({}, optional=PARAMETERS)),
)
stories = st.lists(st.tuples(st.integers(1, 15), mishaps), min_size=2, max_size=6)


def befall(errands, mishap, detail):
    """A jump into a wall, or a crate that drops onto the robot, would be no fault of ours, and is left out."""
    if mishap == "map":
        errands.send_map()
    elif mishap == "jump":
        landing = errands.pose + detail
        if clearance_along(errands.values, landing[None], errands.robot) > ROOM_AFTER_A_JUMP:
            errands.put(landing)
            errands.run(0.1)
            time.sleep(3 * POLL_SECONDS)  # the planner looks at the pose by the wall's clock, which lockstep outruns
    elif mishap == "crate":
        place = errands.nodes.pose.position + complex(*detail) * np.exp(1j * errands.pose[2])
        column, row = np.clip(np.array([place.real, place.imag]) // CELL, 3, len(errands.values) - 3).astype(int)
        crate = np.zeros_like(errands.values)
        crate[row - 3 : row + 3, column - 3 : column + 3] = 100
        if clearance_along(crate, errands.pose[None], errands.robot) > ROOM_TO_BRAKE:
            errands.send_map(np.maximum(errands.values, crate))
    else:
        errands.nodes.set_parameters("swarm_planner", **detail)
        errands.nodes.set_parameters("follower", **{name: detail[name] for name in FOLLOWERS_TOO if name in detail})


@pytest.mark.parametrize("objective", ["length", "time"])
@pytest.mark.parametrize("kind", KINDS)
def test_it_never_touches_never_moves_without_a_goal_and_ends_arrived_or_with_a_reason(ros, kind, objective):
    robot = KINDS[kind]
    errands = Errands(ros, yard(np.random.default_rng(0)), robot, objective=objective, tracking_margin=0.1)

    # The nodes outlive an example, so one that fails cannot be run again to shrink it.
    @settings(max_examples=TRIPS, phases=[Phase.generate])
    @given(st.integers(0, 2**32), st.floats(0, 0.02), stories, st.booleans())
    def drive(seed, noise, story, with_maps):
        chance = np.random.default_rng([seed, list(KINDS).index(kind)])
        values = yard(chance, crates=4)
        start = free_pose(chance, values, robot, room=RADIUS)
        goal = free_pose(chance, values, robot, room=RADIUS, near=start, within=2.0)
        errands.nodes.noise, errands.nodes.chance = noise, chance
        errands.send_map(values)
        errands.begin(start, goal)
        for ticks, (mishap, detail) in story:
            errands.run(ticks / 10)
            if errands.goal_status == "accepted":
                befall(errands, mishap, detail)
        state = errands.finish(with_maps)
        assert errands.clearance > 0
        if state == "arrived":
            errands.assert_at(goal, within=0.02 + 4 * noise)
        else:
            assert state in REASONS
            assert errands.goal_status != "reached"
        if errands.goal_status != "accepted":
            errands.put(free_pose(chance, values, robot))
            errands.send_map(values)
            errands.assert_stands(0.5)

    drive()
