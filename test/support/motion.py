"""The tests' own view of a robot in motion, on shapely. It shares no code with the planner."""

import numpy as np
import shapely

CART = {"footprint": [(0.45, 0.3), (0.45, -0.3), (-0.45, -0.3), (-0.45, 0.3)]}
CAR = {"footprint": [(0.7, 0.25), (0.7, -0.25), (-0.2, -0.25), (-0.2, 0.25)], "min_turning_radius": 0.8}
REVERSING_CAR = {**CAR, "allow_reverse": True}
MECANUM_CART = {**CART, "drive": "holonomic"}
FORKLIFT = {**REVERSING_CAR, "max_curvature_rate": 2.5}  # half a metre from straight ahead to full lock


def wrapped(angles):
    return (np.asarray(angles) + np.pi) % (2 * np.pi) - np.pi


def steps_of(poses):
    """Each step's signed length, its turn, and the sine of its angle to the body's axis."""
    moves, turns = np.diff(poses[:, :2], axis=0) @ (1, 1j), wrapped(np.diff(poses[:, 2]))
    seen = moves * np.exp(-1j * (poses[:-1, 2] + turns / 2))
    return np.copysign(abs(seen), seen.real), turns, seen.imag / np.maximum(abs(seen), 1e-9)


def cusps(poses):
    lengths = steps_of(poses)[0]
    return int(np.count_nonzero(np.diff(np.sign(lengths[lengths != 0]))))


def bodies(poses, footprint):
    placed = (poses[:, :2] @ (1, 1j))[:, None] + np.exp(1j * poses[:, 2:]) * (np.array(footprint) @ (1, 1j))
    return np.stack([placed.real, placed.imag], axis=-1)


def swept_clearance(checker, poses, footprint):
    """Of the filled polygon, at every tenth of a cell that a corner moves; negative if it leaves the map."""
    poses, reach = np.column_stack([poses[:, :2], np.unwrap(poses[:, 2])]), np.hypot(*np.transpose(footprint)).max()
    moved = np.append(0, (np.hypot(*np.diff(poses[:, :2], axis=0).T) + reach * abs(np.diff(poses[:, 2]))).cumsum())
    at = np.union1d(moved, np.arange(0, moved[-1], checker.resolution / 10))
    rings = bodies(np.column_stack([np.interp(at, moved, column) for column in poses.T]), footprint)
    if not checker.on_map(rings.reshape(-1, 2)):
        return -1.0
    return checker.distance_to_shapes(rings)


def curvature_rates(poses):
    """Between each step and the next in the same gear, leaving out waits."""
    lengths, turns, _ = steps_of(poses)
    lengths, turns = lengths[abs(lengths) > 1e-4], turns[abs(lengths) > 1e-4]
    rates = abs(np.diff(turns / lengths)) / np.maximum(abs(lengths[:-1] + lengths[1:]) / 2, 1e-12)
    return rates[lengths[:-1] * lengths[1:] > 0]


def moves_in_the_body(poses):
    """Each step as forward + leftward j."""
    yaws = np.unwrap(poses[:, 2])
    return np.diff(poses[:, :2], axis=0) @ (1, 1j) * np.exp(-0.5j * (yaws[:-1] + yaws[1:]))


def assert_steerable(poses, robot, cell):
    lengths, turns, drift = steps_of(poses)
    assert abs(lengths).max(initial=0) <= cell * 1.001
    assert abs(turns).max(initial=0) <= 0.2
    if robot.get("drive") == "holonomic":
        return
    if rate := robot.get("max_curvature_rate"):
        assert curvature_rates(poses).max(initial=0) <= 1.01 * rate
    assert abs(drift).max(initial=0) <= 0.03
    assert (abs(turns) * robot.get("min_turning_radius", 0) <= 1.01 * abs(lengths) + 1e-9).all()
    assert robot.get("allow_reverse") or (lengths >= 0).all()


def assert_joins(poses, start, goal):
    for pose, wanted in ((poses[0], start), (poses[-1], goal)):
        assert pose[:2].tolist() == list(wanted[:2])
        assert len(wanted) == 2 or abs(wrapped(pose[2] - wanted[2])) < 1e-9


def assert_within_limits(plan, settings, start_speed=0.0):
    (lengths, turns, _), seconds, speeds = steps_of(plan.poses), np.diff(plan.times), plan.speeds
    lengths = abs(lengths) if settings.drive == "holonomic" else lengths
    assert plan.times[0] == 0 < seconds.min(initial=1)
    assert abs(speeds[0] - start_speed) < 1e-9
    assert speeds[-1] == 0
    np.testing.assert_allclose((speeds[:-1] + speeds[1:]) / 2 * seconds, lengths, rtol=2e-4, atol=1e-7)  # or arcs
    assert abs(speeds).max() <= max(settings.max_speed, abs(start_speed)) * 1.001
    assert (abs(np.diff(speeds)) <= 1.011 * settings.max_acceleration * seconds + 1e-9).all()
    assert (abs(turns) <= 1.02 * settings.max_turn_rate * seconds + 1e-9).all()
    assert (abs(turns * lengths) <= 1.02 * (settings.max_lateral_acceleration or 1e9) * seconds**2 + 1e-12).all()
    velocities = moves_in_the_body(plan.poses) / seconds
    along = np.where(velocities.real < 0, settings.max_reverse_speed or settings.max_speed, settings.max_speed)
    shares = np.hypot(velocities.real / along, velocities.imag / (settings.max_sideways_speed or settings.max_speed))
    has_braked = plan.times[:-1] >= abs(start_speed) / settings.max_acceleration
    assert shares[has_braked].max(initial=0) <= 1.02


def poses_at(plan, times):
    step = np.searchsorted(plan.times, times, side="right").clip(1, len(plan.times) - 1) - 1
    since, seconds = times - plan.times[step], np.diff(plan.times)[step]
    driven = abs(plan.speeds[step]) * since + np.diff(abs(plan.speeds))[step] * since**2 / (2 * seconds)
    lengths = abs(steps_of(plan.poses)[0])[step]
    share = np.where(lengths > 0, driven / np.maximum(lengths, 1e-300), since / seconds)
    poses = np.column_stack([plan.points, np.unwrap(plan.poses[:, 2])])
    return poses[step] + share[:, None] * np.diff(poses, axis=0)[step]


def least_gap(plan, robot, moving):
    """Between the robot and any circle's rim, at every centimetre that the circle or the robot moves."""
    least = np.inf
    for radius, rows in moving:
        track = np.array(rows, float)
        track[:, 0] = track[:, 0].clip(max=1e6)
        fastest = (np.hypot(*np.diff(track[:, 1:], axis=0).T) / np.diff(track[:, 0])).max(initial=0) + 2
        times = np.arange(max(track[0, 0], 0), min(track[-1, 0], plan.times[-1]), 0.01 / fastest)
        poses, centres = (
            poses_at(plan, times),
            np.column_stack([np.interp(times, track[:, 0], track[:, k]) for k in (1, 2)]),
        )
        gaps = np.hypot(*(poses[:, :2] - centres).T)
        if "footprint" in robot:
            near = gaps < radius + np.hypot(*np.transpose(robot["footprint"])).max() + 0.1
            gaps = shapely.distance(
                shapely.polygons(bodies(poses[near], robot["footprint"])), shapely.points(centres[near])
            )
        least = min(least, gaps.min(initial=np.inf) - radius - robot.get("robot_radius", 0))
    return least
