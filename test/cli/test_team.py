"""A world file's team: how it is read and written, and what `plan` and `drive` make of it."""

import json

import pytest
import yaml
from PIL import Image
from support.motion import CART
from support.teams import SWAP

from swarm_planner import InputError, load_world
from swarm_planner.cli import main
from swarm_planner.formats.team import whole_team
from swarm_planner.shipped import shipped


def team_file(folder, **changes):
    team = [{"start": list(start), "goal": list(goal)} for start, goal in SWAP[:2]]
    team[1] |= {"name": "cart", "robot": {"footprint": [list(corner) for corner in CART["footprint"]]}} | changes
    (folder / "team.yaml").write_text(yaml.safe_dump({"bounds": [0, 0, 4, 4], "resolution": 0.05, "team": team}))
    return str(folder / "team.yaml")


def test_a_team_survives_being_written(tmp_path):
    team = load_world(team_file(tmp_path)).team
    assert [member.name for member in team] == ["robot0", "cart"] and team[1].start == SWAP[1][0]
    assert main(["convert", team_file(tmp_path), str(tmp_path / "team.sdf")]) == 0
    assert load_world(tmp_path / "team.sdf").team == team


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"name": "robot0"}, "robots 0 and 1 are both called"),
        ({"goal": [1]}, "robot 1: goal"),
        ({"robot": {"max_sped": 1}}, "max_speed"),
        ({"robot_radius": -1}, "at least 0"),
    ],
)
def test_a_fault_in_a_team_is_named(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        load_world(team_file(tmp_path, **changes))


@pytest.mark.parametrize("foreign", ["mapping crew", ["ann", "bo"], {"name": "navigation"}, [{"name": "ann"}]])
def test_another_tools_team_in_a_map_is_passed_over(tmp_path, foreign):
    document = yaml.safe_load(shipped("maps/office.yaml").read_text())
    document |= {"image": str(shipped("maps") / document["image"]), "team": foreign}
    (tmp_path / "map.yaml").write_text(yaml.safe_dump(document))
    assert load_world(tmp_path / "map.yaml").team == ()


def test_any_name_will_do_except_as_a_namespace(tmp_path):
    world = load_world(team_file(tmp_path, name="<Müller & Söhne>"))
    assert world.team[1].name == "<Müller & Söhne>"
    with pytest.raises(InputError, match="name of robot 1 is its namespace"):
        whole_team(world)


def test_plan_takes_the_team_unless_it_is_given_ends(tmp_path, capsys):
    assert main(["plan", team_file(tmp_path), "--json", "--seed", "0", "--plot", str(tmp_path / "team.png")]) == 0
    assert [each["points"][-1] for each in json.loads(capsys.readouterr().out)["team"]] == [[3, 2], [1, 2]]
    assert Image.open(tmp_path / "team.png").width > 500
    assert main(["plan", team_file(tmp_path), "--json", "--start", "1", "1", "--goal", "3", "3"]) == 0
    assert json.loads(capsys.readouterr().out)["points"][-1] == [3, 3]


def test_drive_takes_the_team_and_animates_it(tmp_path, capsys):
    assert main(["drive", team_file(tmp_path), "--seed", "0", "--animate", str(tmp_path / "team.gif")]) == 0
    assert capsys.readouterr().out.count("arrived after") == 2
    assert Image.open(tmp_path / "team.gif").n_frames > 20


def test_a_refusal_names_the_robots(tmp_path, capsys):
    assert main(["plan", team_file(tmp_path, goal=[3, 2.2])]) == 1
    assert "goals of robots robot0 and cart overlap" in capsys.readouterr().err


def test_settings_that_contradict_each_other_name_their_robot(tmp_path, capsys):
    assert main(["plan", team_file(tmp_path, robot={"max_sideways_speed": 0.2})]) == 2
    assert "robot cart: max_sideways_speed needs" in capsys.readouterr().err
