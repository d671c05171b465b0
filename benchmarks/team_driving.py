"""Six discs and two carts, driven with noise, random hold-ups, and one robot that stops for good or also falls silent.

python -m benchmarks.team_driving [--runs N] [--first SEED]
"""

import argparse

import numpy as np
from support.teams import bad_day, is_shut_out, least_gap_of

from benchmarks.measure import print_table

NEAR_MISS = 0.04  # in metres


def run(seed):
    coordinator, robots, goals, mishaps, trip = bad_day(seed)
    others = [robot for robot in range(len(robots)) if robot != mishaps.broken]
    away = [robot for robot in others if np.hypot(*(trip.poses[-1, robot] - goals[robot])[:2]) > 0.06]
    stranded = [robot for robot in away if not is_shut_out(coordinator, robots, goals, mishaps.broken, robot)]
    gap = least_gap_of(trip.poses.swapaxes(0, 1), robots)
    has_touched = gap <= 0 or "contact" in trip.outcomes
    if has_touched or stranded or gap < NEAR_MISS:
        print(f"seed {seed}: least gap {gap:.3f} m, stranded {stranded}, {trip.outcomes}", flush=True)
    return has_touched, len(others) - len(away), len(away) - len(stranded), len(stranded), trip.replans, gap


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--runs", type=int, default=100)
    parser.add_argument("--first", type=int, default=0)
    arguments = parser.parse_args()
    runs = np.array([run(seed) for seed in range(arguments.first, arguments.first + arguments.runs)])
    headers = ("runs", "with contact", "robots arrived", "goal taken", "stranded", "replans", "least gap, m")
    print_table("A team on a bad day", headers, [(len(runs), *map(int, runs[:, :-1].sum(axis=0)), runs[:, -1].min())])


if __name__ == "__main__":
    main()
