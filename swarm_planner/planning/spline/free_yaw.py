"""Easing a holonomic robot's poses in place: corners become curves, and the yaw a second spline along the path.

A stretch gives way to its trial wherever that is cheaper and clear, and keeps its number of poses.
"""

from __future__ import annotations

from swarm_planner.arrays import Bytes, Flags, Floats
from swarm_planner.collision.geometry import norm
from swarm_planner.collision.sweep import LEAST_CLEARANCE, steps_are_clear
from swarm_planner.compiled import hot_kernel, kernel, lean_kernel
from swarm_planner.planning.costs.road_calls import CURVES_LEEWAY, breaks_a_rule
from swarm_planner.planning.costs.sliding import cost_in_the_open, cost_of_the_place
from swarm_planner.planning.costs.vehicle import Vehicle
from swarm_planner.planning.motion.corners import turn_of_travel
from swarm_planner.planning.motion.limits import SHARP_CORNER
from swarm_planner.stopping import RUNNING

_CUTS = (4.0, 2.0, 1.0, 0.5)  # in half widths, on each side of a corner, tried in turn
_KINK = 0.08  # in radians between two steps: more than any arc has, so there is a corner to round
_TANGENTS = 1.1  # of a rounding, in chords. This makes it nearly an arc at a right angle
_SPANS = (8.0, 32.0, 16.0, 8.0, 4.0)  # in half widths, over which the yaw is made even, in turn
_OVERLAPS = 3  # spans that cover each pose. More smooth the yaw further, in that much more time
_MOST_TURN_A_STEP = 0.1  # in radians
_LEAST_GAIN = 0.01  # in cells of cost


@kernel
def round_corners(vehicle: Vehicle, poses: Floats, is_fixed: Flags, stop: Bytes) -> None:
    """Any turn on the spot at a corner is spread over its curve."""
    trial, before = poses.copy(), -1  # the last step that had a length
    for after in range(len(poses) - 1):
        if not _length_of(poses, after):
            continue
        if before >= 0 and turn_of_travel(poses, before, after) > _KINK and stop[0] == RUNNING:
            _round_corner(vehicle, poses, is_fixed, before, after, trial)
        before = after


@lean_kernel
def _round_corner(vehicle: Vehicle, poses: Floats, is_fixed: Flags, before: int, after: int, trial: Floats) -> None:
    for index in range(before + 1, after + 1):
        if is_fixed[index]:
            return
    for cut in _CUTS:
        steps = int(cut * vehicle.steering.half_width)
        first = before - _steps_that_run_on(poses, is_fixed, before, -1, steps)
        end = after + _steps_that_run_on(poses, is_fixed, after, 1, steps) + 2
        stretch, curve = poses[first:end], trial[first:end]
        _lay_curve(stretch, curve)
        if _is_smooth(vehicle, curve) and _replace(vehicle, stretch, curve, vehicle.steering.cusp):
            return


@hot_kernel
def _steps_that_run_on(poses: Floats, is_fixed: Flags, step: int, way: int, most: int) -> int:
    """From this step, forwards or backwards. It leaves two steps before the next corner, to stop in."""
    count = 0
    while count < most + 2 and 0 <= step + way < len(poses) - 1 and not is_fixed[max(step, step + way)]:
        if not _length_of(poses, step + way) or turn_of_travel(poses, step, step + way) > _KINK:
            break
        count, step = count + 1, step + way
    return max(count - 2, 0)


@hot_kernel
def _lay_curve(stretch: Floats, curve: Floats) -> None:
    """The cubic Hermite curve that begins and ends as the stretch does, with an even turn."""
    last = len(stretch) - 1
    tangent = _TANGENTS * norm(stretch[last, 0] - stretch[0, 0], stretch[last, 1] - stretch[0, 1])
    for index in range(1, last):
        along = index / last
        for axis in range(2):
            leaves = (stretch[1, axis] - stretch[0, axis]) / _length_of(stretch, 0)
            arrives = (stretch[last, axis] - stretch[last - 1, axis]) / _length_of(stretch, last - 1)
            bulge = tangent * along * (1 - along) * ((1 - along) * leaves - along * arrives)
            curve[index, axis] = stretch[0, axis] + along**2 * (3 - 2 * along) * (
                stretch[last, axis] - stretch[0, axis]
            )
            curve[index, axis] += bulge
        curve[index, 2] = stretch[0, 2] + along * (stretch[last, 2] - stretch[0, 2])
    for column in range(3):
        curve[0, column], curve[last, column] = stretch[0, column], stretch[last, column]


@hot_kernel
def _is_smooth(vehicle: Vehicle, curve: Floats) -> bool:
    """And lawful, with steps of a cell at most."""
    for step in range(len(curve) - 1):
        if not 0 < _length_of(curve, step) <= 1 or (step and turn_of_travel(curve, step - 1, step) > SHARP_CORNER / 2):
            return False
        move = curve[step, 0], curve[step, 1], curve[step + 1, 0], curve[step + 1, 1]
        if vehicle.weights.road and breaks_a_rule(vehicle.weights, move, CURVES_LEEWAY):
            return False
    return True


@kernel
def relax_yaws(vehicle: Vehicle, poses: Floats, is_fixed: Flags, stop: Bytes) -> None:
    """The places stay. Where a turn on the spot is spread along the path, its poses become the same."""
    trial = poses.copy()
    for span in _SPANS:
        steps, first = int(span * vehicle.steering.half_width), 0
        while first < len(poses) - 2 and stop[0] == RUNNING:
            last, length = first + 1, _length_of(poses, first)
            while last < len(poses) - 1 and not is_fixed[last] and (length < steps or not _length_of(poses, last)):
                last, length = last + 1, length + _length_of(poses, last)
            if _turn_evenly(poses[first : last + 1], length, trial[first : last + 1]):
                _replace(vehicle, poses[first : last + 1], trial[first : last + 1], -_LEAST_GAIN)
            first = min(first + max(steps // _OVERLAPS, 1), last)


@hot_kernel
def _turn_evenly(stretch: Floats, length: float, trial: Floats) -> bool:
    """Lay the stretch with a yaw that changes evenly along it. False if it is too short for its turn."""
    last = len(stretch) - 1
    turn, along = stretch[last, 2] - stretch[0, 2], 0.0
    if abs(turn) >= _MOST_TURN_A_STEP * length:
        return False
    for index in range(last + 1):
        along += _length_of(stretch, index - 1) if index else 0.0
        trial[index, 0], trial[index, 1] = stretch[index, 0], stretch[index, 1]
        trial[index, 2] = stretch[0, 2] + turn * along / length if along < length else stretch[last, 2]
    return True


@lean_kernel
def _replace(vehicle: Vehicle, stretch: Floats, trial: Floats, worth: float) -> bool:
    """If the trial is clear, and dearer by no more than it is `worth`."""
    gain = worth + cost_in_the_open(vehicle, stretch) - cost_in_the_open(vehicle, trial)
    if gain <= 0 or gain + cost_of_the_place(vehicle, stretch) <= cost_of_the_place(vehicle, trial):
        return False
    if not steps_are_clear(vehicle.checker, trial, LEAST_CLEARANCE):
        return False
    for index in range(len(trial)):
        for column in range(3):
            stretch[index, column] = trial[index, column]
    return True


@hot_kernel
def _length_of(poses: Floats, step: int) -> float:
    return norm(poses[step + 1, 0] - poses[step, 0], poses[step + 1, 1] - poses[step, 1])
