"""A world file's team: for each robot a start, a goal, and perhaps a name and a body of its own."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable
from typing import Any

from swarm_planner.errors import InputError
from swarm_planner.files import naming
from swarm_planner.footprint import footprint_corners
from swarm_planner.formats import fields
from swarm_planner.world.slips import check_angle
from swarm_planner.world.team import MAX_ROBOTS, TeamMember, checked_namespaces, overriding, refuse_namesakes
from swarm_planner.world.world import World

ReadBody = Callable[[dict[str, Any]], dict[str, Any]]


def read_team(listed: Any, read_body: ReadBody) -> tuple[TeamMember, ...]:
    """`read_body` checks an entry's `robot_radius` and `robot`, as it does the file's own."""
    if not isinstance(listed, list):
        raise InputError(f"team must be a list of {{start, goal}}, not {reprlib.repr(listed)}")
    if len(listed) > MAX_ROBOTS:
        raise InputError(f"team has {len(listed):,} robots, past the limit of {MAX_ROBOTS:,}")
    team = tuple(_member(index, entry, read_body) for index, entry in enumerate(listed))
    with naming("team"):
        refuse_namesakes([member.name for member in team])
    return team


def _member(index: int, entry: Any, read_body: ReadBody) -> TeamMember:
    with naming(f"team: robot {index}"):
        found = fields.entries(entry, ["start", "goal"], ["name", "robot_radius", "robot"])
        start, goal, body = fields.pose("start", found["start"]), fields.pose("goal", found["goal"]), read_body(found)
        for end, pose in (("start", start), ("goal", goal)):
            check_angle(f"The yaw at the {end} of robot {index}", sum(pose[2:]))
        settings = body.pop("robot", {}) | body
        return TeamMember(fields.text("name", found.get("name", f"robot{index}")), start, goal, settings)


def whole_team(world: World) -> list[TeamMember]:
    """For ROS: each robot with all that the file says of it, and with a yaw at its start for a simulator."""
    if not world.team:
        raise InputError(f"{world.name or 'the world'} lists no team")
    checked_namespaces([member.name for member in world.team])
    shared = {**({} if world.robot_radius is None else {"robot_radius": world.robot_radius}), **world.robot}
    return [each._replace(start=(*each.start, 0.0)[:3], robot=overriding(shared, each.robot)) for each in world.team]


def team_entries(team: Iterable[TeamMember]) -> list[dict[str, Any]]:
    """What `read_team` reads back."""
    entries = []
    for member in team:
        robot = dict(member.robot)
        if "footprint" in robot:
            robot["footprint"] = footprint_corners(robot["footprint"]).tolist()
        body = {"robot_radius": robot.pop("robot_radius", None), "robot": robot or None}
        entry = {"name": member.name, "start": list(map(float, member.start)), "goal": list(map(float, member.goal))}
        entries.append(entry | {key: value for key, value in body.items() if value is not None})
    return entries
