"""The real nodes among recorded pedestrians, whom they know only from past positions with 5 cm of noise.

The people are UCY's zara01 (Lerner, Chrysanthou and Lischinski, "Crowds by example", 2007), and never give way. Time is
simulated, in lockstep with the nodes. Contact is judged here, every hundredth of a second, on the true tracks.

The robot has run into someone if it was moving toward them when they first touched. Most other contacts are people who
walk into a robot that has stopped. Runs do not repeat exactly.
"""

import argparse
import contextlib
import io
import os
import sys
from pathlib import Path
from typing import NamedTuple

import numpy as np
from support.lockstep import TICK, Lockstep
from support.ros import Ros
from support.ros_planner import grid

from benchmarks.measure import print_table
from swarm_planner.ros.loopback import stay_on_loopback

ROBOT = {"robot_radius": 0.22, "max_speed": 1.0, "max_lateral_acceleration": 1.0, "tracking_margin": 0.05}
BUDGET = 3000  # evaluations; a plan is given one tick here, and the default search takes far longer where it is hard
PERSON_RADIUS, NOISE, FRAMES_A_SECOND = 0.3, 0.05, 25
WATCHED, PATIENCE, ARRIVAL = 1.0, 60.0, 0.1  # seconds before the goal is sent, seconds after it, and metres
PAVEMENT = np.zeros((200, 190), np.int8), 0.1, (-10.0, 3.0, 0.0)


class SpaceTimeProblem(NamedTuple):
    arrived: bool
    ran_into: bool  # it was driving toward someone when they first touched
    touched: bool
    delay: float  # over an empty pavement's time
    plans_a_second: float


def stretches(table, count, seed):
    """Start, goal and tracks: across the pavement and along it in turn, each way, from a random moment."""
    people = [table[table[:, 1] == person][:, [0, 2, 4]] / (FRAMES_A_SECOND, 1, 1) for person in np.unique(table[:, 1])]
    random = np.random.default_rng(seed)
    for index in range(count):
        offset = random.uniform(0, 300)
        across, along = np.c_[(-8.5, 7.5), random.uniform(7, 19, 2)], np.c_[random.uniform(-4, 0, 2), (4.0, 21.8)]
        start, goal = (across if index % 2 else along)[:: 1 if index % 4 < 2 else -1]
        yaw = np.arctan2(*(goal - start)[::-1])
        yield (*start, yaw), (*goal, yaw), [person - (offset, 0, 0) for person in people]


def places(track, times):
    return np.interp(times, track[:, 0], track[:, 1] + 1j * track[:, 2], left=np.nan, right=np.nan)


def cross(nodes, start, goal, tracks, random):
    ticks, trail = np.arange(-WATCHED, PATIENCE, TICK), []
    seen = np.array([places(track, ticks) for track in tracks]).T
    seen += random.normal(0, NOISE, (*seen.shape, 2)) @ (1, 1j)
    nodes.place(*start)
    for tick, row in zip(ticks, seen, strict=True):
        if abs(tick) < TICK / 2:
            plans = nodes.plans
            nodes.send_goal(*goal)
        trail.append(nodes.pose.position)
        if arrived := abs(trail[-1] - complex(*goal[:2])) < ARRIVAL:
            break
        circles = {key: (at.real, at.imag, PERSON_RADIUS) for key, at in enumerate(row.tolist()) if at == at}
        nodes.tick(circles, is_held=tick < TICK / 2)
    empty = np.hypot(*np.subtract(goal, start)[:2]) + 1  # a second is lost to starting and stopping
    return SpaceTimeProblem(
        arrived, *contacts(ticks[: len(trail)], trail, tracks), tick / empty, (nodes.plans - plans) / tick
    )


def contacts(ticks, trail, tracks):
    """Whether the robot ran into anyone, and whether anyone touched it at all."""
    times = np.arange(0, ticks[-1], 0.01)
    robot = np.interp(times, ticks, trail)
    offsets = np.array([places(track, times) for track in tracks]) - robot
    touches = np.abs(offsets) < ROBOT["robot_radius"] + PERSON_RADIUS
    begins = touches & ~np.pad(touches, ((0, 0), (1, 0)))[:, :-1]
    return bool((begins & ((np.gradient(robot) * offsets.conj()).real > 0)).any()), bool(touches.any())


def measure(table, count, seed, **parameters):
    with contextlib.redirect_stdout(io.StringIO()), Ros() as ros:  # which would print the nodes' logs
        nodes = Lockstep(ros, grid(*PAVEMENT), seed=0, **ROBOT, **parameters)
        for index, stretch in enumerate(stretches(table, count, seed)):
            crossing = cross(nodes, *stretch, np.random.default_rng(index))
            print(index, *np.round(crossing, 2), file=sys.stderr, flush=True)
            yield crossing


def row(name, crossings):
    arrived, ran_into, touched, delays, plans = map(np.array, zip(*crossings, strict=True))
    counts = (f"{each.sum()} of {len(each)}" for each in (arrived & ~ran_into, arrived & ~touched))
    return name, *counts, delays[arrived].mean(), plans.mean()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stretches", type=int, default=100)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--horizons", type=float, nargs="+", default=[5.0, 0.0], help="of prediction, in seconds")
    arguments = parser.parse_args()
    if not (folder := os.environ.get("SWARM_PLANNER_DATA")):
        print("The pavement is left out: set SWARM_PLANNER_DATA to the folder of public data.\n")
        return
    stay_on_loopback()
    table, rows = np.loadtxt(Path(folder, "ucy/zara01.txt")), []
    for horizon in arguments.horizons:
        options = {
            "prediction_horizon": horizon,
            "max_evaluations": BUDGET,
            "objective": "time" if horizon else "length",
        }
        crossings = list(measure(table, arguments.stretches, arguments.seed, **options))
        rows.append(row(f"{horizon:g} s" if horizon else "off", crossings))
    headers = "prediction", "crossed, running into nobody", "crossed untouched", "time / empty", "plans a second"
    print_table("SpaceTimeProblem a pavement", headers, rows)


if __name__ == "__main__":
    main()
