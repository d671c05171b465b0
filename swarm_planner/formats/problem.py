"""What either kind of world file may add to its obstacles: a name, a start, a goal, a robot, moving circles, zones."""

from __future__ import annotations

import dataclasses
import logging
from collections.abc import Mapping
from typing import Any

from swarm_planner import robot
from swarm_planner.errors import InputError
from swarm_planner.files import naming
from swarm_planner.footprint import footprint_corners
from swarm_planner.formats import fields
from swarm_planner.formats.moving import moving_entries, read_moving
from swarm_planner.formats.team import read_team, team_entries
from swarm_planner.formats.zones import read_zones, zone_entries
from swarm_planner.settings import SettingsGroup, setting
from swarm_planner.world.slips import check_angle
from swarm_planner.world.world import World

PROBLEM_KEYS = ("name", "start", "goal", "robot_radius", "robot", "moving", "zones", "team")
_warn = logging.getLogger("swarm_planner").warning


@dataclasses.dataclass(frozen=True)
class SuggestedRobot(SettingsGroup):
    """What a file may set under `robot`."""

    footprint: str | None = robot.footprint()
    min_turning_radius: float = robot.min_turning_radius()
    allow_reverse: bool = setting(False, "Whether the robot may drive backwards.")
    max_speed: float = robot.max_speed()
    max_acceleration: float = robot.max_acceleration()
    max_turn_rate: float = robot.max_turn_rate()
    max_lateral_acceleration: float | None = robot.max_lateral_acceleration()
    slow_clearance: float = robot.slow_clearance()
    drive: str = robot.drive()
    max_sideways_speed: float | None = robot.max_sideways_speed()
    sideways_weight: float | None = robot.sideways_weight()
    max_reverse_speed: float | None = robot.max_reverse_speed()
    reverse_weight: float | None = robot.reverse_weight()
    max_curvature_rate: float | None = robot.max_curvature_rate()


def with_problem(world: World, found: Mapping[str, Any]) -> World:
    """The world with whichever of these entries its file has."""
    world = with_ends(world, **{end: fields.pose(end, found[end]) for end in ("start", "goal") if end in found})
    problem: dict[str, Any] = {}
    if "name" in found:
        problem["name"] = fields.text("name", found["name"])
    problem |= _body(found)
    if "team" in found:
        problem["team"] = read_team(found["team"], _body)
    if "moving" in found:
        problem["moving"] = read_moving(found["moving"])
    world = dataclasses.replace(world, **problem)
    return world.with_zones(read_zones(found["zones"])) if "zones" in found else world


def _body(found: Mapping[str, Any]) -> dict[str, Any]:
    """Whichever of `robot_radius` and `robot` there are."""
    body: dict[str, Any] = {}
    if "robot_radius" in found:
        body["robot_radius"] = radius = float(fields.number("robot_radius", found["robot_radius"]))
        if radius < 0:
            raise InputError(f"robot_radius must be at least 0, not {radius}")
    if "robot" in found:
        with naming("robot"):
            checked = vars(fields.settings(SuggestedRobot(), found["robot"]))
            body["robot"] = {name: checked[name] for name in fields.entries(found["robot"], optional=checked)}
    return body


def with_ends(world: World, **poses: tuple[float, ...]) -> World:
    """The world with another `start` or `goal`, each of x, y and perhaps a yaw."""
    changes: dict[str, Any] = {}
    for end, (x, y, *yaw) in poses.items():
        changes |= {end: (x, y), f"{end}_yaw": yaw[0] if yaw else None}
        check_angle(f"The {end}'s yaw", sum(yaw))
    return dataclasses.replace(world, **changes)


def problem_entries(world: World) -> dict[str, Any]:
    """The entries that `with_problem` reads back."""
    suggested = dict(world.robot)
    if "footprint" in suggested:
        suggested["footprint"] = footprint_corners(suggested["footprint"]).tolist()
    problem = {
        "name": world.name or None,
        "start": world.start_pose and [float(each) for each in world.start_pose],
        "goal": world.goal_pose and [float(each) for each in world.goal_pose],
        "robot_radius": None if world.robot_radius is None else float(world.robot_radius),
        "robot": suggested or None,
        "zones": zone_entries(world.zones) or None,
        "team": team_entries(world.team) or None,
    }
    if world.speed_limits is not None:
        _warn("The speed limits are not written. To keep them, name their mask in the new file under speed_mask.")
    return {key: value for key, value in problem.items() if value is not None} | moving_entries(world)
