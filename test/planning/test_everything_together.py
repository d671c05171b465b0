"""Every base, objective, price, zone, crowd and team together, with replans and noise: nothing touches, no rule breaks.

For a long run, set SWARM_PLANNER_MIXTURES to the number of mixtures.
"""

import os
from collections import Counter

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from support import motion
from support.closed_loop import CELL, FINER_KINDS, KINDS, RADIUS, SIZE, ClosedLoop, clearance_along, free_pose, yard
from support.rules import any_polygon, assert_lawful, room_from_keep_out, wrong_way_distance
from support.teams import least_gap_between

from swarm_planner import Planner, PlanningError, World, Zone, plan_team

MIXTURES = int(os.environ.get("SWARM_PLANNER_MIXTURES", 30))
ROBOTS = list((KINDS | FINER_KINDS).values())
NOISE = 0.005  # in metres and radians


def wind(x, y, heading):
    return 1.5 + np.cos(heading - x / 3) * np.sin(y / 2)


def any_zone(chance):
    rules = (
        {"keep_out": True},
        {"max_speed": chance.uniform(0.1, 0.4)},
        {"cost": 3.0},
        {"one_way": chance.uniform(-3, 3)},
    )
    return Zone(any_polygon(chance, SIZE, widest=1.5), **rules[chance.integers(4)])


class Mixture:
    def __init__(self, seed, counts):
        self.chance = chance = np.random.default_rng(seed)
        self.counts, self.values = counts, yard(chance, crates=4)
        self.zones = [any_zone(chance) for _ in range(chance.choice([0, 1, 3]))]
        self.world = World.from_grid(self.values, CELL).with_zones(self.zones)
        walks = chance.uniform(0, SIZE, (chance.choice([0, 0, 2, 5]), 2, 2))
        self.moving = [(0.2, [(0, *here), (chance.uniform(8, 25), *there)]) for here, there in walks] or None
        self.robots = [ROBOTS[index] for index in chance.integers(len(ROBOTS), size=chance.choice([1, 1, 3]))]
        self.trips = [[self.lawful_pose(robot) for _ in range(2)] for robot in self.robots]
        self.settings = {
            "objective": chance.choice(["length", "time"]).item(),
            "tracking_margin": chance.choice([0, 0.05]).item(),
            "keep_side": chance.choice([None, None, "right"]),
            "cost_per_metre": chance.choice([None, None, wind]),
        }
        self.planners = [Planner(self.world, robot_radius=RADIUS, **robot, **self.settings) for robot in self.robots]

    def lawful_pose(self, robot):
        while True:
            pose = free_pose(self.chance, self.values, robot, room=0.25)
            if room_from_keep_out(pose[None], self.zones, robot, RADIUS) > 0.25:
                return pose

    def attempt(self, kind, plan, *arguments, **keywords):
        """A refusal is no fault, unless the gate had to make it."""
        try:
            found = plan(*arguments, **keywords)
        except PlanningError as error:
            assert "fails the exact check" not in str(error)
            self.counts[f"{kind} refused"] += 1
            return None
        self.counts[kind] += 1
        return found

    def assert_sound(self, plan, index, moving):
        robot, poses = self.robots[index], plan.poses
        if len(poses) > 1:  # the first step along an earlier path is cut short
            motion.assert_steerable(poses[int(plan.continues) :], robot, CELL)
        if not plan.escape_length:
            assert clearance_along(self.values, poses, robot) > -1e-6
            assert_lawful(plan, self.zones, robot, RADIUS, start_may_be_too_fast=True)
        if plan.times is not None and len(poses) > 1:
            motion.assert_within_limits(plan, self.planners[index].settings, plan.speeds[0])
            body = robot if "footprint" in robot else {"robot_radius": RADIUS}
            assert motion.least_gap(plan, body, moving or ()) > 0

    def try_as_a_team(self):
        plans = self.attempt("teams", plan_team, self.planners, self.trips, 0, moving=self.moving)
        for index, plan in enumerate(plans or ()):
            motion.assert_joins(plan.poses, *self.trips[index])
            self.assert_sound(plan, index, self.moving)
        bodies = [robot if "footprint" in robot else {"robot_radius": RADIUS} for robot in self.robots]
        assert plans is None or least_gap_between(plans, bodies) > 0

    def try_with_replans(self):
        """From a noisy pose along each plan, at its speed there, and at last to another goal."""
        planner, (start, goal), moving = self.planners[0], self.trips[0], self.moving
        plan = self.attempt("plans", planner.plan, start, goal, 0, moving=moving)
        for target in (goal, goal, self.lawful_pose(self.robots[0]), None):
            if plan is None:
                return
            self.assert_sound(plan, 0, moving)
            if target is not None:
                at = int(self.chance.uniform(0.1, 0.6) * len(plan.poses))
                speed, now = (None, 0) if plan.times is None else (plan.speeds[at], plan.times[at])
                moving = moving and [(radius, np.subtract(track, (now, 0, 0))) for radius, track in moving]
                start = plan.poses[at] + self.chance.normal(0, NOISE, 3)
                plan = self.attempt(
                    "replans", planner.plan, start, target, 0, previous=plan, speed=speed, moving=moving
                )

    def try_in_a_closed_loop(self):
        """It is judged as long as its plans keep their margin."""
        robot, (start, goal) = self.robots[0], self.trips[0]
        loop = ClosedLoop(self.world, robot, start, self.settings["objective"] == "time", NOISE)
        loop.send_goal(goal)
        outcome = loop.run(replan_every=1.0, seconds=120)
        if loop.plans and all(clearance_along(self.values, plan.poses, robot) > 0.04 for plan in loop.plans):
            trail = np.array(loop.trail)
            assert clearance_along(self.values, trail, robot) > 0
            assert wrong_way_distance(trail[:, :2], self.zones, inside_by=0.05) < 0.1
            self.counts[f"drives {outcome}"] += 1


def test_nothing_touches_and_no_rule_is_broken():
    counts = Counter()

    @settings(max_examples=MIXTURES)
    @given(st.integers(0, 2**32))
    def trial(seed):
        mixture = Mixture(seed, counts)
        if len(mixture.robots) > 1:
            mixture.try_as_a_team()
            return
        mixture.try_with_replans()
        if mixture.moving is None and seed % 2:
            mixture.try_in_a_closed_loop()

    trial()
    print(dict(counts))
    assert counts["teams"] + counts["plans"] > MIXTURES / 2 and counts["replans"] > MIXTURES / 2
