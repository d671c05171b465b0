"""Drive random trips with a noisy pose: once on one plan, and once with a replan each second.

    python -m benchmarks.replanning [--trips N] [--first SEED] [--noise METRES] [--jobs N] [KIND ...]

Times are simulated, so a busy machine changes nothing. Names each trip that replanning loses, and exits 1 if there is
one, if a robot that had room touches, or if a kind of robot drives over 1.1 times as far.

Each kind of robot drives in a yard of 10 m with five crates, and every other trip is short. A plan takes 0.1 s.
Distance and time are those with replans over those on one plan, summed over the trips that arrive on one plan. A trip
is lost if it arrives on one plan and not with replans. A car that cannot reverse cannot mend a miss, so under noise it
ends just outside its tolerance on a few trips, and replanning changes which.
"""

import argparse
import sys
from typing import NamedTuple

import numpy as np
from joblib import Parallel, delayed

# isort: split
from support.closed_loop import KINDS, SIZE, ClosedLoop, clearance_along, free_pose, yard

MOST_RATIO = 1.1
LEAST_ROOM = 0.02  # metres. Where the margin has given way to less than the noise, no follower can keep clear
SHORT_TRIP = 1.5  # metres each way. Every other trip is this short, and so is all manoeuvre


class Drive(NamedTuple):
    outcome: str
    metres: float
    seconds: float
    clearance: float
    planned_clearance: float


def both_drives(kind, timed, seed, noise):
    """Of the first trip that this seed draws and that has a plan."""
    chance, robot = np.random.default_rng(seed), KINDS[kind]
    while True:
        values = yard(chance)
        start = free_pose(chance, values, robot)
        goal = free_pose(chance, values, robot, near=start, within=SHORT_TRIP if seed % 2 else SIZE)
        loops = [ClosedLoop(values, robot, start, timed, noise, seed, dispatches) for dispatches in (False, True)]
        for loop in loops:
            loop.send_goal(goal)
        if loops[0].plans:
            planned = clearance_along(values, loops[0].plans[0].poses, robot)
            outcomes = loops[0].run(), loops[1].run(replan_every=1.0)
            return [
                Drive(outcome, loop.driven, loop.now, clearance_along(values, np.array(loop.trail), robot), planned)
                for outcome, loop in zip(outcomes, loops, strict=True)
            ]


def report(name, trips):
    """Print the row, and return whether it holds."""
    once, again = zip(*trips.values(), strict=True)
    lost = [seed for seed, (one, other) in trips.items() if one.outcome == "arrived" != other.outcome]
    arrived = [(one, other) for one, other in trips.values() if one.outcome == "arrived"]
    ratio = sum(other.metres for _, other in arrived) / sum(one.metres for one, _ in arrived)
    slower = sum(other.seconds for _, other in arrived) / sum(one.seconds for one, _ in arrived)
    most_added = max(other.metres - one.metres for one, other in arrived)
    arrivals = [sum(drive.outcome == "arrived" for drive in drives) for drives in (once, again)]
    least = min(drive.clearance for drive in again if drive.planned_clearance >= LEAST_ROOM)
    print(
        f"| {name} | {arrivals[0]} | {arrivals[1]} | {len(lost)} | {ratio:.3f} | {most_added:.2f} m | {slower:.3f} "
        f"| {least:.3f} m |",
        flush=True,
    )
    for seed in lost:
        print(f"{name}, seed {seed}: {trips[seed][1].outcome}", file=sys.stderr)
    for seed, (one, other) in trips.items():
        if min(one.clearance, other.clearance) <= 0:
            print(f"{name}, seed {seed}: touched, on a plan with {one.planned_clearance:.3f} m", file=sys.stderr)
    return not lost and ratio <= MOST_RATIO and least > 0


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("kinds", nargs="*", default=list(KINDS), metavar="KIND", help=", ".join(KINDS))
    parser.add_argument("--trips", type=int, default=200)
    parser.add_argument("--first", type=int, default=0)
    parser.add_argument("--noise", type=float, default=0.02)
    parser.add_argument("--jobs", type=int, default=-1)
    arguments = parser.parse_args()
    seeds, holds = range(arguments.first, arguments.first + arguments.trips), []
    print("| robot | arrive on one plan | with replans | lost | distance | most added | time | least clearance |")
    print("|---" * 8 + "|")
    for kind in arguments.kinds:
        for timed in (False, True):
            trips = Parallel(arguments.jobs)(delayed(both_drives)(kind, timed, seed, arguments.noise) for seed in seeds)
            holds.append(report(f"{kind}, timed" if timed else kind, dict(zip(seeds, trips, strict=True))))
    return 0 if all(holds) else 1


if __name__ == "__main__":
    sys.exit(main())
