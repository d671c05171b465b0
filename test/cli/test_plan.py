import json
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image, ImageSequence
from support.files import MAP_YAML, pixels_of, save, save_map
from support.geometry import Checker, steps
from support.motion import REVERSING_CAR, assert_steerable, cusps, least_gap, swept_clearance

from swarm_planner import Planner, load_world
from swarm_planner.cli import main
from swarm_planner.plots import style

EMPTY_YARD = "bounds: [-9, -9, 9, 9]\ncircles: []\n"


@pytest.fixture
def plan(capsys, tmp_path, monkeypatch):
    """Runs `swarm-planner plan` in an empty folder, and gives its status, output and errors."""
    monkeypatch.chdir(tmp_path)

    def run(line):
        return main(["plan", *line.split()]), *capsys.readouterr()

    return run


@pytest.mark.parametrize("name", ["office", "maps/warehouse.yaml", "pillars.yaml", "classic"])
def test_each_shipped_map_is_found_from_anywhere_and_its_trip_is_clear(plan, name):
    status, out, _ = plan(f"{name} --json --seed 1")
    result, world = json.loads(out), load_world(name)
    points = np.array(result["points"])
    checker = Checker(
        None if world.values is None else world.values != 0, world.resolution, world.origin, world.circles
    )
    assert status == 0
    assert points[[0, -1]].tolist() == [list(world.start), list(world.goal)]
    assert checker.is_clear(points, 0.22 if world.robot_radius is None else world.robot_radius)
    assert not checker.is_clear(points[[0, -1]])
    assert result["length"] == pytest.approx(steps(points).sum())


def test_a_file_of_ones_own_comes_before_a_shipped_map(tmp_path, monkeypatch):
    monkeypatch.chdir(save(tmp_path / "office.yaml", EMPTY_YARD).parent)
    assert load_world("office.yaml").values is None


def test_flags_reach_the_planner(plan):
    flags = "--algorithm Particle_Swarm --robot-radius 0.3 --max-evaluations 5e2 --set inertia=0.9 --seed 7"
    settings = {"algorithm": "particle_swarm", "robot_radius": 0.3, "max_evaluations": 500}
    planner = Planner(load_world("office"), **settings, algorithm_settings={"inertia": 0.9})
    result = json.loads(plan(f"office --start 1 2 --goal 8 6.5 {flags} --json")[1])
    assert result["points"] == planner.plan((1, 2), (8, 6.5), seed=7).points.tolist()


def test_negative_numbers_are_not_flags_and_json_has_no_infinity(plan, tmp_path):
    save(tmp_path / "yard.yaml", EMPTY_YARD)
    result = json.loads(plan("yard.yaml --start -1e-3 -5. --goal -.5 -2 --json")[1])
    assert (result["points"][0], result["points"][-1], result["clearance"]) == ([-0.001, -5], [-0.5, -2], None)


def test_a_pose_may_come_before_the_world_and_only_a_yaw_brings_yaws(plan):
    plain = json.loads(plan("--goal 2 2 --start 1 2 office --json")[1])
    turned = json.loads(plan("--goal 2 2 -1e0 --start 1 2 0.5 office --json")[1])
    assert plain["points"][0] == turned["points"][0] == [1, 2]
    assert turned.keys() - plain.keys() == {"yaws"}
    assert (turned["yaws"][0], turned["yaws"][-1]) == pytest.approx((0.5, -1))


def test_a_yaw_in_degrees_gets_a_warning(plan):
    assert "Was it meant in degrees?" in plan("office --goal 2 2 90")[2]


def test_the_car_backs_into_its_bay(plan):
    result, world = json.loads(plan("car_park --seed 1 --json --plot car.png")[1]), load_world("car_park")
    poses = np.column_stack([result["points"], result["yaws"]])
    np.testing.assert_allclose(poses[[0, -1]], [world.start_pose, world.goal_pose], atol=1e-9)
    assert_steerable(poses, REVERSING_CAR, world.resolution)
    assert swept_clearance(Checker(world.values != 0, world.resolution), poses, REVERSING_CAR["footprint"]) > 0
    assert cusps(poses) == 1
    assert "m in reverse, with 1 cusp\n" in plan("car_park --seed 1")[1]
    with Image.open("car.png") as image:
        assert pixels_of(image, style.REVERSE) > 500


def test_flags_come_before_the_robot_of_the_file(plan):
    assert plan("car_park --no-allow-reverse")[0] == 1
    disc = "car_park --robot-radius 0.1 --min-turning-radius 0 --no-allow-reverse --start 1 2 --goal 3 2 --json"
    assert "yaws" not in json.loads(plan(disc)[1])


def test_the_crossing_is_threaded_and_played(plan, monkeypatch):
    monkeypatch.setattr("swarm_planner.plots.animation.MOST_FRAMES", 4)
    result = json.loads(plan("crossing --seed 1 --json --plot way.png --animate way.gif")[1])
    way = SimpleNamespace(**{name: np.array(result[name]) for name in ("points", "times", "speeds")})
    way.poses = np.column_stack([way.points, result["yaws"]])
    assert 0 < least_gap(way, {"robot_radius": 0.25}, load_world("crossing").moving) < 0.5
    assert way.speeds.max() == pytest.approx(1)
    with Image.open("way.png") as image, Image.open("way.gif") as animation:
        assert pixels_of(image, style.CROWD) > 5000
        assert len({pixels_of(frame, style.CROWD) for frame in ImageSequence.Iterator(animation)}) == 4


def test_the_summary_says_when_the_goal_was_not_reached(plan):
    status, out, _ = plan("office --goal 5.3 1.6 --goal-tolerance 1")
    assert status == 0
    assert [line.split()[0] for line in out.splitlines()] == ["length", "clearance", "cost", "time", "shortfall"]


@pytest.mark.parametrize(
    ("flags", "code"),
    [("--goal 99 0", "goal_outside_map"), ("--goal 7 4", "goal_blocked"), ("--robot-radius 0.55", "no_path")],
)
def test_no_path_is_status_1_with_its_code(plan, tmp_path, flags, code):
    status, out, err = plan(f"office {flags} --json --plot path.png")
    assert (status, json.loads(out)["error"], list(tmp_path.iterdir())) == (1, code, [tmp_path / "path.png"])
    assert err.splitlines()[-1].startswith(f"swarm-planner: {code}: ")


@pytest.mark.parametrize(("free_thresh", "status"), [("0.196", 1), ("0.25", 0)])
def test_unknown_space_stops_a_path_unless_the_file_reads_it_as_free(plan, tmp_path, free_thresh, status):
    save_map(tmp_path, MAP_YAML.replace("-1.5, 2.0, 0.25", "0, 0, 0").replace("0.196", free_thresh), [[254, 205, 254]])
    found, _, err = plan("map.yaml --start 0.025 0.025 --goal 0.125 0.025 --robot-radius 0")
    assert found == status
    assert ("warning: map.yaml: free_thresh 0.25" in err) == (status == 0)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("ofice", "nor is it a shipped map (bay, car_park, classic, crossing, office"),
        ("map.yaml --goal 1 1", "give --start X Y"),
        ("office --start 1", "--start: expected 2"),
        ("office --start 1 --goal 2 2", "--start: expected 2"),
        ("--start 1 office", "--start: expected 2"),
        ("office --start 1 2 3 4", "unrecognized arguments: 4"),
        ("office --goal 1 2 nan", "goal"),
        ("office --footprint [[0,0],[1,1]]", "footprint must have from 3"),
        ("crossing --initialization random", "need initialization 'guided'"),
        ("office --start nan 1", "start"),
        ("office --goal 1 -inf", "goal"),
        ("office --seed -1", "seed"),
        ("office --robot-radius wide", "--robot-radius"),
        ("office --robot-radius -1", "robot_radius must be at least 0"),
        ("office --robot 1", "unrecognized arguments: --robot"),
        ("office --robot-raduis 1", "did you mean --robot-radius? (see swarm-planner plan --help)"),
        ("office --robot_radius=1", "did you mean --robot-radius?"),
        ("office --algorithm particle-swarm", "did you mean 'particle_swarm'"),
        ("office --algorithm particle_swarm --set inertial=1", "did you mean 'inertia'"),
        ("office --algorithm particle_swarm --set inertia=high", "inertia must be a finite number"),
        ("office --set inertia", "NAME=VALUE"),
        ("office --preset secret", "unknown preset"),
        ("office --plot path.txt", "must end in .png"),
        ("office --animate path.png", "must end in .gif"),
        ("map.yaml --start 0 0 --goal 1 1 --plot map.pgm", "map.pgm: is an input"),
    ],
)
def test_bad_input_is_status_2_and_one_line(plan, tmp_path, line, cause):
    save_map(tmp_path)
    status, out, err = plan(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


def test_the_plot_shows_the_world_the_path_and_the_cost(plan):
    assert plan("office --seed 1 --plot out/path.PNG")[0] == 0
    with Image.open("out/path.PNG") as image:
        assert min(pixels_of(image, colour) for colour in (style.INK, style.PATH, style.SWARM)) > 500


def test_a_path_of_one_point_in_a_world_with_an_odd_name_is_drawn(plan, tmp_path):
    save(tmp_path / "yard.yaml", EMPTY_YARD + r"name: $\oops$ <script>")
    assert plan("yard.yaml --start 1 1 --goal 1 1 --plot path.svg --animate path.gif")[0] == 0
    assert "<script>" not in (tmp_path / "path.svg").read_text()


@pytest.mark.parametrize("line", ["classic --initialization random --iterations 12", "office --max-evaluations 600"])
def test_the_animation_ends_on_the_path(plan, line):
    assert plan(f"{line} --seed 1 --animate swarm.gif")[0] == 0
    with Image.open("swarm.gif") as animation:
        path_pixels = [pixels_of(frame, style.PATH) for frame in ImageSequence.Iterator(animation)]
    assert len(path_pixels) > 5
    assert path_pixels[-1] > max(path_pixels[:-1]) + 300
