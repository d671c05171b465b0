"""What a world file may say of yaws, its robot and moving circles."""

import math

import pytest
from support.files import CIRCLES_YAML, MAP_YAML, save, save_map

from swarm_planner import InputError, load_world
from swarm_planner.cli import main

BOUNDS = "bounds: [0, 0, 9, 9]\ncircles: []\n"
CAR = """start: [1, 2, 0.5]
goal: {x: 7, Y: 3, yaw: -1}
robot:
  footprint: [[0.7, 0.25], [0.7, -0.25], [-0.2, 0]]
  min_turning_radius: 0.8
  Allow_Reverse: yes
"""
MOVING = """moving:
  - radius: 0.3
    track: [[-1, 0, 5], {t: 4, x: 6, y: "5"}, [.inf, 6, 5]]
  - {radius: 0, track: [[2, 3, 4]]}
"""


def assert_is_the_car(world):
    assert (world.start, world.start_yaw, world.goal, world.goal_yaw) == ((1, 2), 0.5, (7, 3), -1)
    footprint = "[[0.7, 0.25], [0.7, -0.25], [-0.2, 0.0]]"
    assert world.robot == {"footprint": footprint, "min_turning_radius": 0.8, "allow_reverse": True}


def assert_has_the_tracks(world):
    tracks = [(0.3, [[-1, 0, 5], [4, 6, 5], [math.inf, 6, 5]]), (0, [[2, 3, 4]])]
    assert [(circle.radius, circle.track.tolist()) for circle in world.moving] == tracks


@pytest.mark.parametrize("obstacles", [BOUNDS, MAP_YAML])
def test_both_kinds_of_file_hold_them(tmp_path, obstacles):
    world = load_world(save_map(tmp_path, obstacles + CAR + MOVING))
    assert_is_the_car(world)
    assert_has_the_tracks(world)


@pytest.mark.parametrize(
    "text",
    [CIRCLES_YAML, MAP_YAML + "robot: burger\nmoving: false\n", MAP_YAML + "robot: {name: r2}\nmoving: [door]\n"],
)
def test_other_files_have_none_even_where_another_tool_left_such_keys(tmp_path, text):
    world = load_world(save_map(tmp_path, text))
    assert (world.start_yaw, world.goal_yaw, world.robot, world.moving) == (None, None, {}, ())


@pytest.mark.parametrize("obstacles", [BOUNDS, MAP_YAML])
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("start: [1, 2, 3, 4]", r"start must be \[x, y\] or \[x, y, yaw\]"),
        ("goal: {x: 1, y: 2, yaw: .nan}", "goal: yaw must be a finite number"),
        ("goal: {x: 1, yaw: 2}", "goal: y is missing"),
        ("robot: {footprint: [[0, 0], [1, 1], [1, 0], [0, 1]]}", "robot: footprint crosses itself"),
        ("robot: {max_speed: 0}", "robot: max_speed must be at least"),
        ("robot: {min_turning_radus: 1}", "did you mean 'min_turning_radius'"),
        (MOVING.replace("moving", "moving_circles"), "unknown key 'moving_circles'"),
        (MOVING.replace("moving", "movng"), "unknown key 'movng'"),
        (MOVING.replace("t: 4", "t: -1"), "moving circle 1 must have times that rise"),
        (MOVING.replace("[2, 3, 4]", "[2, .nan, 4]"), "moving circle 2: row 1: x must be a finite number"),
        (MOVING.replace("[2, 3, 4]", "[.inf, 3, 4]"), "moving circle 2 must have finite numbers"),
        (MOVING.replace("[2, 3, 4]", "[2, 3]"), r"moving circle 2: row 1 must be \[t, x, y\]"),
        (MOVING.replace("radius: 0,", ""), "moving circle 2: radius is missing"),
        ("moving: [{track: [[0, 1, 1]]}]", "moving circle 1: radius is missing"),
        ("moving: {radius: 1, track: [[0, 1, 1]]}", "moving must be a list"),
    ],
)
def test_a_mistake_is_named(tmp_path, obstacles, text, cause):
    with pytest.raises(InputError, match=f"map.yaml: .*{cause}"):
        load_world(save_map(tmp_path, obstacles + text))


@pytest.mark.parametrize("output", ["out.yaml", "out.yaml --to map", "out.sdf"])
def test_convert_keeps_the_yaws_and_the_robot(tmp_path, monkeypatch, output):
    monkeypatch.chdir(save(tmp_path / "in.yaml", BOUNDS + CAR + "resolution: 0.5").parent)
    assert main(["convert", "in.yaml", *output.split()]) == 0
    assert_is_the_car(load_world(output.split()[0]))


def test_convert_takes_other_ends_and_a_disc(tmp_path, monkeypatch):
    monkeypatch.chdir(save(tmp_path / "in.yaml", BOUNDS + CAR + MOVING).parent)
    assert (
        main(["convert", "--goal", "5", "5", "2", "--start", "3", "3", "in.yaml", "out.yaml", "--robot-radius=1"]) == 0
    )
    world = load_world("out.yaml")
    assert (world.start_pose, world.goal_pose, world.robot_radius) == ((3, 3), (5, 5, 2), 1)
    assert "footprint" not in world.robot
    assert_has_the_tracks(world)


@pytest.mark.parametrize("output", ["out.yaml --to map", "out.sdf"])
def test_what_cannot_play_moving_circles_refuses_them(tmp_path, monkeypatch, capsys, output):
    monkeypatch.chdir(tmp_path)
    assert main(["convert", "crossing", *output.split()]) == 2
    assert "crossing has moving circles" in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []
