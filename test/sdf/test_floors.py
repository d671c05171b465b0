"""Which surfaces are floor, and which are obstacles."""

import pytest
from support.meshes import hut, obj
from support.sdf import blocked_bounds, box, cylinder, include, link, mesh, model, save, world

from swarm_planner.formats.sdf import read_sdf
from swarm_planner.formats.sdf.options import SdfSettings

GROUND = include("model://ground_plane")
POST = model("post", "2 1 0.5 0 0 0", link(cylinder(0.2)))


def slab(size, pose="0 0 0 0 0 0", name="slab"):
    return model(name, pose, link(box(size)))


@pytest.mark.parametrize("ground", ["", GROUND], ids=["alone", "on a plane"])
def test_a_slab_is_floor_a_post_on_it_an_obstacle_and_its_edge_a_drop(load, caplog, ground):
    loaded = load(world(ground, slab("12 12 0.1"), POST))
    assert loaded.circles.tolist() == [[2, 1, 0.2]]
    assert loaded.clearance([(-4, -4), (4, -4)]) == pytest.approx(1.95)
    assert loaded.clearance([(0, 0), (7, 0)]) <= 0
    assert "being in the floor or more than 2 m above it: slab::link::shape" in caplog.text


def test_tiles_make_one_floor(load):
    tiles = [slab("1 1 0.1", f"{x} {y} 0 0 0 0", f"tile{x}{y}") for x in range(6) for y in range(6)]
    assert load(world(*tiles)).clearance([(1, 1), (4, 4)]) > 1


@pytest.mark.parametrize("size", ["1.2 0.8 0.15", "40 1 0.15", "3 3 0.15", "12 12 1"])
def test_a_pallet_a_kerb_a_platform_and_a_block_are_obstacles(load, size):
    assert load(world(GROUND, slab(size))).clearance([(0, 0)]) <= 0


def test_a_kerb_on_a_slab_is_an_obstacle(load):
    loaded = load(world(slab("12 12 0.1"), slab("0.2 4 0.04", "0 0 0.07 0 0 0", "kerb")))
    assert loaded.clearance([(1, 0)]) == pytest.approx(0.9)


def test_a_meshs_own_floor_is_floor_and_its_threshold_a_step(load, tmp_path):
    save(tmp_path / "worlds/hut.obj", obj(hut()))
    loaded = load(world(GROUND, model("hut", "0 0 0.1 0 0 0", link(mesh("hut.obj")))))
    assert loaded.clearance([(0, 0)]) == pytest.approx(1.8)
    assert loaded.clearance([(0, 0), (4, 0)]) <= 0


def test_another_storey(tmp_path):
    upstairs = slab("12 12 0.2", "0 0 2.9 0 0 0"), model("desk", "-3 0 3.5 0 0 0", link(cylinder(0.4)))
    file = save(tmp_path / "test.sdf", world(GROUND, POST, *upstairs))
    assert read_sdf(file).circles.tolist() == [[2, 1, 0.2]]
    assert read_sdf(file, SdfSettings(floor_height=3)).circles.tolist() == [[-3, 0, 0.4]]


def test_step_height_says_what_is_driven_over(tmp_path):
    file = save(tmp_path / "test.sdf", world(GROUND, slab("1 1 0.04")))
    assert blocked_bounds(read_sdf(file)) == pytest.approx((-0.5, -0.5, 0.5, 0.5))
    assert not read_sdf(file, SdfSettings(step_height=0.03)).blocked().any()
