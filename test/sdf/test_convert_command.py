from xml.etree import ElementTree

import numpy as np
import pytest
from support.sdf import box, include, link, model, save, sdf, world

from swarm_planner import load_world
from swarm_planner.cli import main


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("name", ["office", "classic"])
def test_there_and_back(name):
    assert main(["convert", name, "there.sdf"]) == main(["convert", "there.sdf", "back.yaml"]) == 0
    first, back = load_world(name), load_world("back.yaml")
    assert np.array_equal(back.values, first.values)
    assert np.array_equal(back.circles, first.circles)
    assert (back.bounds, back.start, back.goal) == (first.bounds, first.start, first.goal)


def test_boxes_and_circles_become_one_map(tmp_path):
    save(tmp_path / "in.world", world(model("post", "3 0 0 0 0 0"), model("crate", body=link(box())), model("robot")))
    assert (
        main(["convert", "in.world", "out.yaml", "--resolution", "0.1", "--border", "1", "--leave-out", "robot"]) == 0
    )
    grid = load_world("out.yaml")
    assert grid.bounds == pytest.approx((-1.5, -1.5, 4.5, 1.5))
    assert grid.clearance([(1, 0)]) == pytest.approx(0.5)
    assert 0.5 - 0.15 < grid.clearance([(3 + 0.6, 0.8)]) <= 0.5


@pytest.mark.parametrize(("flags", "side"), [([], 1000), (["--resolution", "2"], 512)])
def test_circles_are_drawn_at_their_own_resolution_unless_one_is_given(flags, side):
    assert main(["convert", "classic", "out.yaml", "--to", "map", *flags]) == 0
    assert load_world("out.yaml").shape == (side, side)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("in.sdf in.sdf", "is an input"),
        ("in.sdf part.sdf", "is an input"),
        ("map.yaml map.yml", "map.pgm: is an input"),
        ("in.sdf out.txt", "must end in"),
        ("in.sdf out.yaml --leave-out prat", "nothing named 'prat'"),
        ("office out.yaml --to circles", "cannot hold"),
        ("office out.yaml --resolution 0.1", "--resolution cannot change"),
        ("office out.sdf --border 1", "--border is for SDF"),
        ("office out.sdf --start nan 0", "--start"),
    ],
)
def test_refusals_change_no_file(tmp_path, capsys, words, cause):
    save(tmp_path / "part.sdf", sdf(model("part")))
    save(tmp_path / "in.sdf", world(include("part.sdf")))
    assert main(["convert", "office", "map.yaml"]) == 0
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    assert main(["convert", *words.split()]) == 2
    assert cause in capsys.readouterr().err
    assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


def test_the_robot_has_the_shape_and_steering_of_the_file_or_the_flags(tmp_path, capsys):
    def built(*words):
        assert main(["convert", *words, "out.sdf"]) == 0
        robot = ElementTree.parse("out.sdf").find("world/model[@name='robot']")
        outline = [list(map(float, each.text.split())) for each in robot.iterfind("link/collision//point")]
        return sorted(outline), robot.find("plugin").get("name").split("::")[-1], load_world("out.sdf").robot

    car = [[-0.2, -0.25], [-0.2, 0.25], [0.7, -0.25], [0.7, 0.25]]
    assert built("car_park") == (car, "AckermannSteering", load_world("car_park").robot)
    assert built("office", "--footprint", str([car[index] for index in (0, 1, 3, 2)]))[:2] == (car, "DiffDrive")
    assert built("car_park", "--robot-radius", "0.3", "--min-turning-radius", "0")[:2] == ([], "DiffDrive")
    assert main(["convert", "office", "no.sdf", "--footprint", "[[0, 1], [0, -1], [1, 0]]"]) == 2
    assert "for the wheels" in capsys.readouterr().err
    assert not (tmp_path / "no.sdf").exists()


def test_a_robot_that_gazebo_cannot_be_given_is_warned_of(tmp_path, capsys):
    team = "team: [{start: [1, 1], goal: [3, 3]}]"
    (tmp_path / "in.yaml").write_text(f"bounds: [0, 0, 4, 4]\nrobot: {{drive: holonomic}}\n{team}")
    assert main(["convert", "in.yaml", "out.sdf"]) == 0
    warnings = capsys.readouterr().err
    assert "cannot slide" in warnings and "not the team" in warnings
