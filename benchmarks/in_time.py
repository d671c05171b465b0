"""Least-time plans and crowds: what they gain, what the metaheuristic adds, and their time beside pyastar2d's.

A fastest trip is set against the same disc's default path, driven as fast as the same limits allow. In a crowd, a robot
at 1 m/s crosses 16 m of a square while 150 people cross it in 75 s.
"""

import numpy as np
from scipy import stats
from support import motion

from benchmarks.measure import best_seconds, print_table, timed
from benchmarks.paths import grid_search
from benchmarks.shapes import public_trips
from benchmarks.trips import RADIUS, courses
from swarm_planner import Planner, PlanningError, World
from swarm_planner.planning.settings import PlannerSettings

_LIMITS = ("max_speed", "max_acceleration", "max_turn_rate", "max_lateral_acceleration", "slow_clearance")
PACES = {
    name: dict(zip(_LIMITS, values, strict=True))
    for name, values in {
        "slow": (0.5, 1, 1.5, 1, 0.15),
        "fast": (1.5, 1, 1, 0.5, 0.3),
        "walker": (1, 1, 1.5, 1, 0),
    }.items()
}
_ALGORITHMS = (PlannerSettings().algorithm, "random_search", "none")
_SQUARE = World.from_grid(np.zeros((320, 360), np.int8), 0.05)
_START, _GOAL, _CROWDS, _CROWD_BUDGET = (1.0, 8.0, 0.0), (17.0, 8.0, 0.0), 100, 4000


def least_time(peer_seconds):
    maps, rows = list(public_trips()), []
    for pace in ("slow", "fast") if maps else ():
        planners = [Planner(world, robot_radius=RADIUS, objective="time", **PACES[pace]) for _, world, _ in maps]
        for algorithm in _ALGORITHMS:
            runs = []
            for planner, (_, _, trips) in zip(planners, maps, strict=True):
                rival = planner.replace(algorithm=algorithm)
                rival.warm_up()
                for seed, trip in enumerate(trips):
                    plan, seconds = timed(rival.plan, trip["start"], trip["goal"], seed)
                    runs.append((plan.times[-1] / trip["first release"][pace], seconds))
            seconds = np.median(runs, axis=0)[1]
            rows.append((pace, algorithm, np.mean(runs, axis=0)[0], 1000 * seconds, seconds / peer_seconds))
    if rows:
        print_table(
            "Least time", ["robot", "optimiser", "travel / a disc's default path", "ms", "time / pyastar2d"], rows
        )


def crowd(chance, people):
    """Each walks across the square in a line, at 0.7 to 1.5 m/s, some time in the first minute."""
    for _ in range(people):
        ends = np.column_stack([chance.uniform(2.5, 15.5, 2), chance.permutation([0, 16])])
        begins, seconds = chance.uniform(-15, 60), np.hypot(*np.diff(ends, axis=0)[0]) / chance.uniform(0.7, 1.5)
        yield 0.3, np.column_stack([(begins, begins + seconds), ends])


def crowds(peer_seconds):
    planner = Planner(_SQUARE, robot_radius=RADIUS, objective="time", **PACES["walker"])
    empty, chance = planner.plan(_START, _GOAL, 0).times[-1], np.random.default_rng(0)
    scenes, rows, delays = [list(crowd(chance, 150)) for _ in range(_CROWDS)], [], {}
    for algorithm, budget in ((_ALGORITHMS[0], None), *((name, _CROWD_BUDGET) for name in _ALGORITHMS)):
        rival, runs = planner.replace(algorithm=algorithm, max_evaluations=budget), []
        rival.warm_up(moving=True)
        for seed, moving in enumerate(scenes):
            try:
                plan, seconds = timed(rival.plan, _START, _GOAL, seed, moving=moving)
            except PlanningError:
                runs.append((np.nan, np.nan, 0))
            else:
                runs.append(
                    (plan.times[-1] / empty, seconds, motion.least_gap(plan, {"robot_radius": RADIUS}, moving) <= 0)
                )
        travel, seconds, touching = np.transpose(runs)
        delays[algorithm], median = travel - 1, np.nanmedian(seconds)
        figures = np.isfinite(travel).sum(), touching.sum(), np.nanmean(travel), 1000 * median, median / peer_seconds
        rows.append((algorithm, str(budget or "default"), *figures))
    print_table(
        "Crowds", ["optimiser", "budget", "crossed", "touching", "travel / empty", "ms", "time / pyastar2d"], rows
    )
    ours, control = delays[_ALGORITHMS[0]], delays["random_search"]
    paired = stats.wilcoxon(ours - 0.6 * control, alternative="less", nan_policy="omit").pvalue
    row = np.nanmean(ours) / np.nanmean(control), np.sum(ours < control), np.sum(ours > control), f"{paired:.0e}"
    print_table(
        "Delay, against random search", ["ratio", "better", "worse", "Wilcoxon's p that it is under 0.6"], [row]
    )


def growth():
    planner = Planner(_SQUARE, robot_radius=RADIUS, objective="time", max_evaluations=_CROWD_BUDGET, **PACES["walker"])
    oncoming = (0.3, [(0, 15, 8), (12, 3, 8)])

    def plan_among(people):
        """Far enough to the side to leave a way, and near enough to be indexed."""
        tracks = [track * (1, 1, 0.2) + (0, 0, 10) for _, track in crowd(np.random.default_rng(0), people)]
        return lambda: planner.plan(_START, _GOAL, 0, moving=[oncoming, *((0.3, track) for track in tracks)])

    few, many = best_seconds(plan_among(500), plan_among(5000), rounds=3)
    print_table("From 500 to 5,000 circles", ["times the time"], [(many / few,)])


def main():
    warehouse = [course for course in courses() if "warehouse" in course.name][-1]
    search = grid_search(warehouse.world)
    peer_seconds = np.median([search(trip)[1] for trip in warehouse.trips])
    print(f"pyastar2d's median search on {warehouse.name}: {1000 * peer_seconds:.1f} ms\n")
    least_time(peer_seconds)
    crowds(peer_seconds)
    growth()


if __name__ == "__main__":
    main()
