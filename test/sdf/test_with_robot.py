"""A user's own world with our robot added: what Gazebo is given is what the planner has read."""

from pathlib import Path

import numpy as np
import pytest
from support.meshes import block, obj
from support.sdf import box, include, link, mesh, model, save, sdf, world

from swarm_planner import World, load_world
from swarm_planner.formats.sdf import document
from swarm_planner.formats.sdf.read import SdfFile
from swarm_planner.formats.sdf.with_robot import write_with_robot
from swarm_planner.world.open_space import roomiest_place

SYSTEMS = ["Contact", "Physics", "SceneBroadcaster", "UserCommands"]
VISUAL = "<visual name='paint'><geometry><mesh><uri>a.obj</uri></mesh></geometry></visual></link>"


@pytest.fixture
def with_robot(tmp_path):
    """The <world> that is written, in another folder, after checking that its obstacles are the same."""
    save(tmp_path / "worlds/a.obj", obj(block((0, 0, 0), (1, 2, 0.5))))
    save(tmp_path / "models/post/model.sdf", sdf(model("post")))

    def write(text, *leave_out):
        source, written = SdfFile(save(tmp_path / "worlds/own.sdf", text), None, leave_out), tmp_path / "a/b/out.sdf"
        write_with_robot(source, written, (-3, -2), 0.2)
        again = load_world(written)
        assert np.array_equal(again.blocked(), source.world.blocked())
        assert again.circles == pytest.approx(source.world.circles)
        return document.parse(written).find("world")

    return write


def names(written):
    return [each.get("name") for each in written.findall("model")]


def test_visuals_and_plugins_are_kept_and_each_system_is_named_once(with_robot, tmp_path):
    shelf = model("Bob's &amp; mine", body=link(mesh("a.obj")).replace("</link>", VISUAL))
    plugins = '<plugin filename="ignition-gazebo-physics-system" name="ignition::gazebo::systems::Physics"/>'
    written = with_robot(world(plugins, *map(include, ["model://sun", "model://ground_plane", "model://post"]), shelf))
    assert written.findtext(".//visual[@name='paint']//uri") == str(tmp_path / "worlds/a.obj")
    assert sorted(each.get("name").rpartition("::")[2] for each in written.findall("plugin")) == SYSTEMS
    assert names(written) == ["ground_plane", "Bob's & mine", "robot"]
    assert len(written.findall("light")) == len(written.findall("include")) == 1


def test_a_visual_whose_mesh_is_missing_is_dropped_with_a_warning(with_robot, caplog):
    written = with_robot(world(model(body=link().replace("</link>", VISUAL.replace("a.obj", "absent.obj")))))
    assert written.find(".//visual[@name='paint']") is None
    assert "thing::link::paint is not shown" in caplog.text


def test_a_name_that_is_repeated_is_numbered(with_robot):
    written = with_robot(world(model("post", "3 0 0 0 0 0"), model("post", "6 0 0 0 0 0"), include("model://post")))
    assert names(written) == ["post", "post_2", "floor", "robot"]
    assert written.findtext("include/name") == "post_3"


def test_a_lone_model_is_given_a_world_and_a_floor(with_robot):
    assert names(with_robot(sdf(model("robot")))) == ["robot", "floor", "robot_2"]


def test_the_robot_stands_on_a_slab(with_robot):
    written = with_robot(world(model("slab", "0 0 0 0 0 0", link(box("12 12 0.1"))), model()))
    assert document.numbers(written.find("model[@name='robot']"), "pose", 6)[:3] == pytest.approx([-3, -2, 0.052])


def test_what_classic_saved_in_its_state_is_written_where_harmonic_reads_it(with_robot):
    shapes = link(box()) + link(name="round") + link(mesh("a.obj"), "mesh")
    moved = '<link name="link"><pose>4 4 0.5 0 0 1</pose></link>'
    state = f'<model name="thing"><pose>3 2 0.5 0 0 0.3</pose><scale>1 4 1</scale>{moved}</model>'
    state += '<model name="post"><pose>-5 0 0.5 0 0 0</pose></model>'
    assert (
        with_robot(world(model(body=shapes), include("model://post"), f"<state>{state}</state>")).find("state") is None
    )


def test_what_is_left_out_is_gone_from_gazebo_too(with_robot):
    written = with_robot(
        world(model("kept"), model("turtlebot", "3 0 0 0 0 0"), include("model://post")), "turtle*", "post"
    )
    assert names(written) == ["kept", "floor", "robot"]


def test_part_of_an_included_model_is_left_out_of_a_copy(with_robot, tmp_path):
    original = save(tmp_path / "models/pair/model.sdf", sdf(model("pair", body=link() + link(box(), "crate"))))
    copy = with_robot(world(include("model://pair")), "pair::crate").findtext("include/uri")
    assert "crate" not in Path(copy).read_text()
    assert "crate" in original.read_text()


@pytest.mark.parametrize(("izz", "is_kept"), [(0.04, True), (1, False)])
def test_an_inertia_that_harmonic_would_refuse_is_mended_with_a_warning(with_robot, caplog, izz, is_kept):
    inertial = f"<inertial><inertia><ixx>0.02</ixx><iyy>0.02</iyy><izz>{izz}</izz></inertia></inertial>"
    written = with_robot(world(model(body=link(pose=inertial))))
    assert (written.find("model[@name='thing']//inertia") is not None) == is_kept
    assert ("thing::link::<inertial> is not physical" in caplog.text) != is_kept


def test_the_robot_starts_indoors_though_there_is_more_room_outside():
    values = np.zeros((100, 100), int)
    values[10:31, 10:31], values[11:30, 11:30], values[18:23, 30] = 100, 0, 0
    yard = World.from_grid(values, 0.1)
    assert roomiest_place(yard, indoors=True) == pytest.approx((2.05, 2.05), abs=0.35)
    assert max(roomiest_place(yard)) > 4
