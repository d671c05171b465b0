"""The tests' own view of a team, on shapely, and the trips and mishaps that they put it through."""

import itertools

import numpy as np
import shapely

from support import motion
from support.geometry import Checker
from swarm_planner import Planner, World
from swarm_planner.driving.motion import STILL, Velocity
from swarm_planner.driving.settings import FollowerSettings
from swarm_planner.driving.team.coordinator import Coordinator
from swarm_planner.driving.team.settings import TEAM_MARGIN, TeamSettings
from swarm_planner.driving.team.simulation import Mishaps, drive_team

CELL = 0.05
DISC = {"robot_radius": 0.25}
SWAP = [
    ((1, 2, 0), (3, 2, 0)),
    ((3, 2, 3.14), (1, 2, 3.14)),
    ((2, 1, 1.57), (2, 3, 1.57)),
    ((2, 3, -1.57), (2, 1, -1.57)),
]


def rooms(width, height, *open_boxes):
    """Solid but for these boxes of left, bottom, right, top."""
    values = np.full((round(height / CELL), round(width / CELL)), 100, np.int8)
    for left, bottom, right, top in np.round(np.divide(open_boxes, CELL)).astype(int):
        values[bottom:top, left:right] = 0
    return World.from_grid(values, CELL)


def shapes_of(poses, robot):
    """A disc is its centre."""
    if "footprint" in robot:
        return shapely.polygons(motion.bodies(poses, robot["footprint"]))
    return shapely.points(poses[:, :2])


def least_gap_of(poses, robots):
    """`poses` has the rows of x, y, yaw of each robot, all at the same moments."""
    bodies = [(shapes_of(own, robot), robot.get("robot_radius", 0.0)) for own, robot in zip(poses, robots, strict=True)]
    pairs = itertools.combinations(bodies, 2)
    return min(
        shapely.distance(one, other).min() - radius - other_radius for (one, radius), (other, other_radius) in pairs
    )


def least_gap_between(plans, robots):
    times = np.arange(0, max(plan.times[-1] for plan in plans) + 0.1, 0.01)
    return least_gap_of([staying(plan, times) for plan in plans], robots)


def staying(plan, times):
    if len(plan.times) == 1:
        return plan.poses.repeat(len(times), axis=0)
    return motion.poses_at(plan, times.clip(max=plan.times[-1] - 1e-9))


def assert_sound(plan, planner, robot, trip):
    """One robot's own plan: its ends, its steering, its limits and the walls."""
    world = planner.world
    checker = Checker(world.blocked(), world.resolution, world.origin, world.circles)
    motion.assert_joins(plan.poses, *trip)
    if len(plan.poses) > 1:
        motion.assert_steerable(plan.poses, robot, world.resolution)
        motion.assert_within_limits(plan, planner.settings)
    if "footprint" in robot:
        assert motion.swept_clearance(checker, plan.poses, robot["footprint"]) > 0
    else:
        assert checker.is_clear(plan.points, robot["robot_radius"])


def places_apart(chance, world, count, room, apart):
    """Random poses with this much room from the walls."""
    checker, places = Checker(world.blocked(), world.resolution, world.origin, world.circles), []
    while len(places) < count:
        place = np.append(
            chance.uniform(np.add(world.bounds[:2], room), np.subtract(world.bounds[2:], room)), chance.uniform(-3, 3)
        )
        if all(np.hypot(*(place - other)[:2]) > apart for other in places) and checker.is_clear([place[:2]], room):
            places.append(place)
    return places


def coordinator_for(world, robots, goals, seed=0, **settings):
    kinds = {str(robot): Planner(world, **{"tracking_margin": TEAM_MARGIN, **robot, **settings}) for robot in robots}
    names = [f"robot{index}" for index in range(len(robots))]
    coordinator = Coordinator([kinds[str(robot)] for robot in robots], names, TeamSettings(), seed)
    for robot, goal in enumerate(goals):
        coordinator.set_goal(robot, tuple(goal))
    return coordinator


class BadDay(Mishaps):
    """Noise in poses and wheels, hold-ups of up to 6 s for every robot, and one robot that stops for good."""

    def __init__(self, chance, count, falls_silent):
        self._chance, self._falls_silent = chance, falls_silent
        self.broken, self.breaks_at = int(chance.integers(count)), chance.uniform(1, 6)
        self._hold_ups = [
            [(begins, begins + chance.uniform(0, 6) * chance.random()) for begins in chance.uniform(0, 20, 2)]
            for _ in range(count)
        ]
        self._gains = chance.uniform(0.93, 1.03, (count, 2))

    def sensed(self, robot, pose, now):
        return pose + self._chance.normal(0, (0.005, 0.005, 0.01))

    def driven(self, robot, velocity, now):
        if (robot == self.broken and now > self.breaks_at) or any(
            begins < now < ends for begins, ends in self._hold_ups[robot]
        ):
            return STILL
        return Velocity(velocity.linear * self._gains[robot, 0], velocity.turn * self._gains[robot, 1])

    def is_cut_off(self, robot, now):
        return self._falls_silent and robot == self.broken and now > self.breaks_at


def bad_day(seed):
    """Six discs and two carts among crates. Returns the world, the robots, their goals, the mishaps and the trip."""
    chance, values = np.random.default_rng(seed), np.pad(np.zeros((140, 200), np.int8), 2, constant_values=100)
    for column, row in ((50, 40), (130, 40), (50, 90), (130, 90)):
        values[row : row + 16, column : column + 24] = 100
    world, robots = World.from_grid(values, CELL), [DISC] * 6 + [motion.CART] * 2
    starts, goals = (places_apart(chance, world, len(robots), 0.7, 1.4) for _ in range(2))
    mishaps = BadDay(chance, len(robots), falls_silent=seed % 2 == 1)
    coordinator = coordinator_for(world, robots, goals, seed, max_speed=1.0)
    return coordinator, robots, goals, mishaps, drive_team(coordinator, starts, FollowerSettings(), mishaps)


def is_shut_out(coordinator, robots, goals, broken, robot):
    """Whether the broken robot may be on this one's goal. Nothing else can close a way in that yard."""
    places = coordinator.robots[broken].itinerary.outstanding
    return least_gap_of([places, np.tile(goals[robot], (len(places), 1))], [robots[broken], robots[robot]]) < 0.08
