"""Worlds of meshes, as their authors made them: Harmonic reports contact where we have an obstacle, and no sooner."""

import math

import numpy as np
import pytest
from support.geometry import Checker
from support.harmonic import Harmonic
from support.meshes import block, collada, hut, obj
from support.sdf import box, include, link, mesh, model, save, sdf, world

from swarm_planner.formats.sdf.read import SdfFile
from swarm_planner.formats.sdf.with_robot import write_with_robot

RADIUS = 0.22


def first_contact(ros, monkeypatch, file, start):
    """Drive along x. Gives the name of what is hit, the distance driven, and the gap that our world has there."""
    source, written = SdfFile(file), ros.folder / "with_robot.sdf"
    write_with_robot(source, written, start, RADIUS)
    monkeypatch.setenv("GZ_SIM_RESOURCE_PATH", ":".join(map(str, source.model_path.roots_used)))
    with Harmonic(ros, written) as gazebo:
        gazebo.drive(0.5, 0)
        name, position = gazebo.first_contact()
    ours = source.world
    gap = Checker(ours.blocked(), ours.resolution, ours.origin, ours.circles).clearance([position]) - RADIUS
    assert name.partition("::")[2] in source.what_blocks(position, RADIUS + 0.03)
    return name, math.dist(start, position), gap


def test_through_a_doorway_and_into_the_far_wall(ros, tmp_path, monkeypatch):
    turned = '<node name="hut"><rotate>0 0 1 180</rotate><instance_geometry url="#shape"/></node>'
    asset = '<unit meter="0.01"/><up_axis>Y_UP</up_axis>'
    save(tmp_path / "models/hut/hut.dae", collada(100 * hut()[12:], turned, asset))
    body = "<static>true</static>" + link(mesh("model://hut/hut.dae", "<scale>0.5 1 1</scale>"))
    save(tmp_path / "models/hut/model.sdf", sdf(model("hut", "0 0 0 0 0 0", body)))
    physics = '<physics type="ode"><max_step_size>0.01</max_step_size></physics>'
    members = map(include, ["model://sun", "model://ground_plane", "model://hut"])
    file = save(tmp_path / "worlds/own.sdf", world(physics, *members))
    name, driven, gap = first_contact(ros, monkeypatch, file, (-1.5, 0))
    assert name == "hut::link::shape"
    assert driven == pytest.approx(1.5 + 0.9 - RADIUS, abs=0.02)
    assert gap == pytest.approx(0, abs=0.02)


def test_through_a_ghost_and_into_the_hull_of_a_merged_gateway(ros, tmp_path, monkeypatch):
    posts = [block((0, side - 0.35, 0), (0.2, side + 0.35, 1)) for side in (-0.65, 0.65)]
    save(tmp_path / "worlds/gate.obj", obj(np.vstack(posts)))
    gate = link(mesh("gate.obj", optimization="convex_hull"), "gate") + '<frame name="mark"/>'
    save(tmp_path / "worlds/gate.sdf", sdf(model("gate", "0 0 0 0 0 0", gate)))
    mask = "<surface><contact><collide_bitmask>0x00</collide_bitmask></contact></surface>"
    ghost = link(box("0.1 1 1"), "ghost", '<pose relative_to="mark">-1 0 0.5 0 0 0</pose>', mask)
    body = '<static>true</static><include merge="true"><uri>gate.sdf</uri><pose>2 0 0 0 0 0</pose></include>' + ghost
    physics = '<physics type="ode"><max_step_size>0.01</max_step_size></physics>'
    text = world(physics, include("model://ground_plane"), model("yard", "0 0 0 0 0 0", body))
    file = save(tmp_path / "worlds/own.sdf", text.replace('"1.9"', '"1.11"'))
    save(tmp_path / "worlds/gate.sdf", (tmp_path / "worlds/gate.sdf").read_text().replace('"1.9"', '"1.11"'))
    name, driven, gap = first_contact(ros, monkeypatch, file, (0, 0))
    assert name == "yard::gate::shape"
    assert driven == pytest.approx(2 - RADIUS, abs=0.03)
    assert gap == pytest.approx(0, abs=0.03)


def test_across_turtlebot3_world_and_into_its_wall(ros, public_data, monkeypatch):
    name, driven, gap = first_contact(ros, monkeypatch, public_data / "gazebo/turtlebot3_world/model.sdf", (-2, 0.55))
    assert name == "ros_symbol::symbol::body"
    assert driven > 4
    assert -0.08 < gap < 0.01  # cells reach past a slanting wall
