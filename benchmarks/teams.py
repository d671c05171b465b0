"""Teams of 10 to 300 robots: time and memory, and what the search over orders adds to random orders.

python -m benchmarks.teams [--sizes N ...] [--seeds N]
"""

import argparse
import contextlib
import multiprocessing
import resource
import time

import numpy as np
from support.teams import places_apart

from benchmarks.measure import print_table, timed
from swarm_planner import Planner, PlanningError, World, plan_team
from swarm_planner.planning.team.bookings import Bookings
from swarm_planner.planning.team.groups import improve_in_groups
from swarm_planner.planning.team.plan_team import members_of
from swarm_planner.planning.team.priorities import book_everyone
from swarm_planner.planning.team.roster import roster_of
from swarm_planner.stopping import Stop

CELL, RADIUS = 0.1, 0.3


def hall(width, height):
    """Racks of 4 x 1 m, with 2.5 m between them."""
    values = np.zeros((round(height / CELL), round(width / CELL)), np.int8)
    for row in range(25, len(values) - 30, 35):
        for column in range(25, values.shape[1] - 60, 65):
            values[row : row + 10, column : column + 40] = 100
    return Planner(World.from_grid(values, CELL), robot_radius=RADIUS, objective="time", max_speed=1.0)


def random_trips(planner, count, seed):
    chance = np.random.default_rng(seed)
    starts, goals = (places_apart(chance, planner.world, count, RADIUS + 0.2, 3 * RADIUS) for _ in range(2))
    return list(zip(starts, goals, strict=True))


def peak_megabytes():
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000


def growth(count):
    """Run in a process of its own, whose peak of memory is then this team's."""
    planner = hall(60, 40)
    trips = random_trips(planner, count, 0)
    plan_team(planner, trips[:2], 0, time_limit=100)
    alone, seconds_alone = timed(lambda: sum(planner.plan(*trip, seed=0).times[-1] for trip in trips))
    before = peak_megabytes()
    plans, seconds = timed(plan_team, planner, trips, 0)
    return (
        count,
        seconds,
        seconds / seconds_alone,
        peak_megabytes() - before,
        sum(plan.times[-1] for plan in plans) / alone,
    )


def orders(count, seed):
    """The sum of arrivals over that of each robot alone, by each way of choosing who goes first."""
    planner, chance, stop = hall(22, 13), np.random.default_rng(seed), Stop()
    members = members_of(roster_of(planner, random_trips(planner, count, seed), None, None, None), chance, stop)

    def booked(order=()):
        bookings = Bookings(members, None, (), 1.0)
        book_everyone(bookings, chance, stop, order)
        return bookings

    booked()  # so that neither pays for the distances to the goals
    began, bookings = time.perf_counter(), booked()
    first = bookings.total_cost
    improve_in_groups(bookings, chance, stop)
    deadline, at_random = 2 * time.perf_counter() - began, []
    while not at_random or time.perf_counter() < deadline:
        with contextlib.suppress(PlanningError):
            at_random.append(booked(chance.permutation(count).tolist()).total_cost)
    alone = sum(passage.cost for passage in bookings.alone)
    return (
        np.mean(at_random) / alone,
        min(at_random) / alone,
        len(at_random),
        first / alone,
        bookings.total_cost / alone,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--sizes", type=int, nargs="+", default=[10, 30, 100, 300])
    parser.add_argument("--seeds", type=int, default=4)
    arguments = parser.parse_args()
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        rows = pool.map(growth, arguments.sizes, chunksize=1)
    headers = ("robots", "seconds", "over planning each alone", "MB more", "arrivals over each alone")
    print_table("Discs among racks, on 60 x 40 m", headers, rows)
    rows = [(count, *np.mean([orders(count, seed) for seed in range(arguments.seeds)], axis=0)) for count in (15, 30)]
    headers = ("robots", "a random order", "the best in our time", "of so many", "short trips first", "then groups")
    print_table("Arrivals over each robot alone, on 22 x 13 m", headers, rows)


if __name__ == "__main__":
    main()
