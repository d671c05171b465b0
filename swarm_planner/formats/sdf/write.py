"""A world as SDF: every obstacle in one static link, since Gazebo slows with each model, and a robot."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from swarm_planner.files import PathLike, write_whole
from swarm_planner.formats.moving import refuse_moving
from swarm_planner.formats.sdf.cells import rectangles
from swarm_planner.formats.sdf.document import refuse_too_large
from swarm_planner.formats.sdf.layout import layout_element
from swarm_planner.formats.sdf.robot import SMALLEST_ROBOT, filled, robot_model
from swarm_planner.world.open_space import roomiest_place
from swarm_planner.world.team import TeamMember
from swarm_planner.world.world import World

__all__ = ["SMALLEST_ROBOT", "world_text", "write_sdf"]
_OBSTACLE_HEIGHT = 1.0
_OTHER_SHAPES = 6  # the floor's and the robot's
_MANY_SHAPES = 1000
_SINGLE_PRECISION_REACH = 1000.0  # metres from the origin, within which a float32 resolves a tenth of a millimetre
_MATERIAL = "<material><ambient>0.3 0.36 0.5 1</ambient><diffuse>0.3 0.36 0.5 1</diffuse></material>"


def write_sdf(world: World, path: PathLike, robot_radius: float, team: Sequence[TeamMember] = ()) -> None:
    """Unknown cells become obstacles too, as the planner takes them. The world's robot stands at its start.

    A `team` takes its place, and the radius is then for those robots that have none.
    """
    refuse_moving(world, "an SDF world")
    obstacles = list(_obstacles(world))
    models = [
        robot_model(each.start, each.robot.get("robot_radius", robot_radius), each.robot, each.name) for each in team
    ]
    text = world_text(
        world.name,
        world.start_pose or roomiest_place(world),
        robot_radius,
        world.robot,
        "\n".join(models),
        layout=layout_element(world),
        obstacles="\n".join(obstacles),
        collision_detector=_collision_detector(world, len(obstacles)),
    )
    with write_whole(path) as draft:
        draft.write_text(text, encoding="utf-8")


def world_text(
    name: str,
    start: Sequence[float],
    robot_radius: float,
    robot: Mapping[str, Any] | None = None,
    models: str = "",
    **parts: str,
) -> str:
    """A floor, a sun and our robot or other `models`, with any other parts of the template."""
    x, y = map(float, start[:2])
    return filled(
        "world.sdf.in",
        name=_plain_name(name),
        floor_pose=f"{x} {y} 0 0 0 0",  # Harmonic's planes end 1,050 m from their centres
        robot=models or robot_model(start, robot_radius, robot or {}),
        **{"layout": "", "obstacles": "", "collision_detector": "ode"} | parts,
    )


def _plain_name(name: str) -> str:
    """Gazebo builds topics from a world's name, and reserves some. The layout keeps the name as it was."""
    plain = "_".join(re.findall(r"[A-Za-z0-9]+", name))
    return "map" if plain in ("", "world") else plain


def _collision_detector(world: World, shapes: int) -> str:
    """For Harmonic. ODE's is the more exact, but crawls among thousands of shapes. Bullet's is in single precision."""
    near_origin = max(map(abs, world.bounds)) < _SINGLE_PRECISION_REACH
    return "bullet" if shapes > _MANY_SHAPES and near_origin else "ode"


def _obstacles(world: World) -> Iterator[str]:
    boxes = rectangles(world.with_zones(()).blocked())
    refuse_too_large(0, len(boxes) + len(world.circles) + _OTHER_SHAPES)
    for number, (x, y, radius) in enumerate(world.circles.tolist(), 1):
        cylinder = f"<cylinder><radius>{radius}</radius><length>{_OBSTACLE_HEIGHT}</length></cylinder>"
        yield _shape(f"circle_{number}", x, y, 0, cylinder)
    centres = world.frame.to_metres((boxes[:, :2] + boxes[:, 2:]) / 2).tolist()
    sizes = ((boxes[:, 2:] - boxes[:, :2]) * world.resolution).tolist()
    for number, ((x, y), (width, depth)) in enumerate(zip(centres, sizes, strict=True), 1):
        box = f"<box><size>{width:.12g} {depth:.12g} {_OBSTACLE_HEIGHT}</size></box>"
        yield _shape(f"cells_{number}", x, y, world.origin[2], box)


def _shape(name: str, x: float, y: float, yaw: float, geometry: str) -> str:
    body = f"<pose>{x} {y} {_OBSTACLE_HEIGHT / 2} 0 0 {yaw}</pose><geometry>{geometry}</geometry>"
    return (
        f'        <collision name="{name}">{body}</collision>\n'
        f'        <visual name="{name}_visual">{body}{_MATERIAL}</visual>'
    )
