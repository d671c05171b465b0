"""Which cells a mesh blocks, and where its file's own units and transforms put it."""

import json
import math
import tracemalloc

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation
from support.geometry import Checker
from support.meshes import WRITERS, block, collada, glb, gltf, hut, obj
from support.sdf import blocked_bounds, link, mesh, model, save, sdf, world

from swarm_planner import InputError
from swarm_planner.files import files_read
from swarm_planner.formats.sdf import read_sdf
from swarm_planner.formats.sdf.meshes.parts import Indexed
from swarm_planner.formats.sdf.options import SdfSettings

BRICK = block((0, 0, 0), (1, 2, 0.5))
USE = '<instance_geometry url="#shape"/>'
QUARTER_ABOUT_Z = [0, 0, math.sqrt(0.5), math.sqrt(0.5)]
FUEL = "https://fuel.gazebosim.org/1.0/Owner/models"


@pytest.fixture
def place(tmp_path):
    """Loads a model of one mesh."""

    def load(name, content, more="", pose="0 0 0 0 0 0", optimization="", **sdf_settings):
        save(tmp_path / name, content)
        file = save(tmp_path / "test.sdf", sdf(model(pose=pose, body=link(mesh(name, more, optimization)))))
        return read_sdf(file, SdfSettings(**sdf_settings))

    return load


@pytest.mark.parametrize("name", WRITERS)
def test_a_building_is_its_walls_and_its_doorway_is_open_under_the_lintel(place, name):
    loaded = place(name, WRITERS[name](hut()))
    assert loaded.clearance([(0, 0), (4, 0)]) == pytest.approx(0.5)
    assert loaded.blocked().sum() == 80 * 80 - 72 * 72 - 4 * 20
    assert place(name, WRITERS[name](hut()), robot_height=2.2).clearance([(0, 0), (4, 0)]) <= 0


@pytest.mark.parametrize("name", ["a.dae", "text.stl", "a.obj", "a.gltf"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_a_byte_order_mark_and_any_line_ends(place, name, line_end):
    assert place(name, WRITERS[name](BRICK).replace("\n", line_end).encode("utf-8-sig")).blocked().sum() == 20 * 40


def test_a_pillar_that_is_taller_than_the_robot_is_solid(place):
    assert place("a.obj", obj(block((0, 0, -1), (2, 2, 5)))).blocked().sum() == 40 * 40


def test_a_sheet_on_the_line_between_cells_still_blocks(place):
    sheet = np.array([[(0, -1, 0), (0, 1, 0), (0, 0, 1)]])
    assert place("a.obj", obj(sheet)).clearance([(-1, 0), (1, 0)]) <= 0


@settings(max_examples=60)
@given(st.tuples(*[st.floats(-4, 4)] * 3), st.integers(0, 1000))
def test_a_triangle_blocks_just_the_cells_under_what_is_lower_than_the_robot(place, angles, seed):
    corners = np.random.default_rng(seed).uniform(-1, 1, (3, 3)).round(3)
    pose = " ".join(map(str, (0.3, 0.1, 0.4, *angles)))
    loaded = place("a.obj", obj(corners[None]), pose=pose, robot_height=0.7, border=0.2)
    placed = Rotation.from_euler("xyz", angles).apply(corners) + (0.3, 0.1, 0.4)  # noqa: RUF005
    inside = [corner for corner in placed if 0.01 < corner[2] < 0.7]
    for first, second in zip(placed, np.roll(placed, 1, axis=0), strict=True):
        shares = [(height - first[2]) / (second[2] - first[2]) for height in (0.01, 0.7)]
        inside += [first + share * (second - first) for share in shares if 0 <= share <= 1]
    rows, columns = np.nonzero(loaded.blocked())
    assert bool(inside) == bool(len(rows))
    if inside:
        in_cells = Checker(None, loaded.resolution, loaded.origin).to_cells(np.array(inside)[:, :2])
        shadow, cells = shapely.MultiPoint(in_cells).convex_hull, shapely.box(columns, rows, columns + 1, rows + 1)
        assert shapely.union_all(cells).buffer(1e-3).contains(shadow)
        assert shapely.distance(cells, shadow).max() < 1e-3


PLACED = {
    "unit": ("a.dae", collada(BRICK * 100, asset='<unit meter="0.01"/>'), (0, 0, 1, 2)),
    "up_axis is ignored": ("a.dae", collada(BRICK, asset="<up_axis>Y_UP</up_axis>"), (0, 0, 1, 2)),
    "a translation is in the file's unit": (
        "a.dae",
        collada(BRICK * 10, f"<node><translate>30 0 0</translate>{USE}</node>", '<unit meter="0.1"/>'),
        (3, 0, 4, 2),
    ),
    "transforms have a fixed order": (
        "a.dae",
        collada(BRICK, f"<node><scale>2 1 1</scale><rotate>0 0 1 90</rotate><translate>5 0 0</translate>{USE}</node>"),
        (3, 0, 5, 2),
    ),
    "nested nodes": (
        "a.dae",
        collada(
            BRICK,
            "<node><matrix>0 -1 0 0 1 0 0 0 0 0 1 0 0 0 0 1</matrix>"
            f"<node><translate>3 0 0</translate>{USE}</node></node>",
        ),
        (-2, 3, 0, 4),
    ),
    "glTF's y is not turned up": (
        "a.glb",
        glb(BRICK, [{"children": [1], "translation": [1, 0, 0]}, {"mesh": 0, "scale": [2, 1, 1]}]),
        (1, 0, 3, 2),
    ),
    "a root's rotation in .glb": ("a.glb", glb(BRICK, [{"mesh": 0, "rotation": QUARTER_ABOUT_Z}]), (-2, 0, 0, 1)),
    "and not in .gltf": ("a.gltf", gltf(BRICK, [{"mesh": 0, "rotation": QUARTER_ABOUT_Z}]), (0, 0, 1, 2)),
}


@pytest.mark.parametrize(("name", "content", "bounds"), PLACED.values(), ids=PLACED)
def test_units_and_transforms_are_gazebos(place, name, content, bounds):
    assert blocked_bounds(place(name, content)) == pytest.approx(bounds)


def test_a_newer_gazebo_keeps_the_roots_rotation_in_gltf_too(place):
    turned = gltf(BRICK, [{"mesh": 0, "rotation": QUARTER_ABOUT_Z}])
    assert blocked_bounds(place("a.gltf", turned, keep_root_rotation=True)) == pytest.approx((-2, 0, 0, 1))


@pytest.mark.parametrize(("kind", "component_type"), [("u1", 5121), ("<u2", 5123), ("<u4", 5125)])
def test_gltf_vertices_may_be_indexed_and_lie_between_their_normals(place, tmp_path, kind, component_type):
    vertices, indices = np.unique(BRICK.reshape(-1, 3), axis=0, return_inverse=True)
    interleaved = np.column_stack([np.full((8, 3), 9), vertices]).astype("<f4").tobytes()
    save(tmp_path / "a.bin", bytes(4) + interleaved + indices.astype(kind).tobytes())
    header = json.loads(gltf(BRICK, uri="a.bin")) | {
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        "bufferViews": [
            {"buffer": 0, "byteOffset": 4, "byteLength": 192, "byteStride": 24},
            {"buffer": 0, "byteOffset": 196, "byteLength": 36 * np.dtype(kind).itemsize},
        ],
        "accessors": [
            {"bufferView": 0, "byteOffset": 12, "componentType": 5126, "count": 8, "type": "VEC3"},
            {"bufferView": 1, "componentType": component_type, "count": 36, "type": "SCALAR"},
        ],
    }
    assert place("a.gltf", json.dumps(header)).blocked().sum() == 20 * 40


def test_a_text_stl_may_have_several_solids_with_any_names(place):
    first, second = (WRITERS["text.stl"](each) for each in (BRICK, np.add(BRICK, (3, 0, 0))))
    text = first.replace("part", "vertex 1 of Größe") + second.upper()
    assert place("a.stl", text).blocked().sum() == 2 * 20 * 40


def test_a_part_costs_no_more_than_its_own_faces_however_many_vertices_the_file_has():
    part = Indexed(np.zeros((1_000_000, 3)), np.array([[0, 1, 2]]))
    tracemalloc.start()
    shapes = part.triangles().shape, part.triangles(np.eye(4)).shape
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert shapes == ((1, 3, 3), (1, 3, 3)) and peak < 100_000


GATEWAY = obj(block((0, -1, 0), (0.2, -0.3, 3)), "left") + obj(block((0, 0.3, 0), (0.2, 1, 3)), "right")
ONE_HULL = "<convex_decomposition><max_convex_hulls>1</max_convex_hulls></convex_decomposition>"


@pytest.mark.parametrize(
    ("optimization", "more", "cells"),
    [
        ("", "", 4 * 28),
        ("convex_hull", "", 4 * 40),
        ("convex_hull", "<scale>-2 1 1</scale>", 8 * 40),
        ("convex_hull", "<submesh><name>left</name></submesh>", 4 * 14),
        ("convex_decomposition", ONE_HULL, 4 * 40),
    ],
)
def test_a_mesh_that_gazebo_wraps_in_a_hull_is_that_hull(place, optimization, more, cells):
    assert place("a.obj", GATEWAY, more, optimization=optimization, whole_meshes=True).blocked().sum() == cells


def test_the_hull_of_a_flat_mesh_is_flat(place):
    sheets = np.array([[(0.02, -1, 0), (0.02, -0.5, 0), (0.02, -1, 1)], [(0.02, 1, 0), (0.02, 0.5, 0), (0.02, 1, 1)]])
    assert place("a.obj", obj(sheets), optimization="convex_hull").blocked().sum() == 40


@pytest.mark.parametrize("optimization", ["convex_decomposition", "convex"])
def test_any_other_optimization_is_refused_by_name(place, optimization):
    with pytest.raises(InputError, match=f"thing::link::shape is a mesh with optimization='{optimization}'"):
        place("a.obj", GATEWAY, optimization=optimization)


def test_scale_comes_before_the_pose_and_may_mirror(place):
    loaded = place("a.obj", obj(BRICK), "<scale>-3 1 1</scale>", f"1 0 0 0 0 {math.pi / 2}")
    assert blocked_bounds(loaded) == pytest.approx((-1, -3, 1, 0))


@pytest.mark.parametrize(
    ("submesh", "whole_meshes", "bounds"),
    [
        ("<name>far</name>", False, (5, 5, 6, 7)),
        ("<name>far</name><center>true</center>", False, (-0.5, -1, 0.5, 1)),
        ("<name>absent</name>", False, (0, 0, 6, 7)),
        ("<name>far</name><center>true</center>", True, (0, 0, 6, 7)),
    ],
)
def test_submeshes(place, submesh, whole_meshes, bounds):
    two = obj(BRICK, "near") + obj(np.add(BRICK, (5, 5, 0)), "far")
    loaded = place("a.obj", two, f"<submesh>{submesh}</submesh>", whole_meshes=whole_meshes)
    assert blocked_bounds(loaded) == pytest.approx(bounds)


def test_a_wall_of_one_polygon_keeps_its_doorway(place):
    outline = [(-2, 0), (-0.5, 0), (-0.5, 2.1), (0.5, 2.1), (0.5, 0), (2, 0), (2, 3), (-2, 3)]
    wall = "".join(f"v 0.02 {y} {z}\n" for y, z in outline) + "f 1 2 3 4 5 6 7 8\n"
    assert place("a.obj", wall).clearance([(-1, 0), (1, 0)]) == pytest.approx(0.5)


def test_a_part_that_is_absurdly_far_away_is_left_out_with_a_warning(place, caplog):
    loaded = place("a.obj", obj(BRICK) + obj(np.add(BRICK, (8e17, 0, 0)), "stray"))
    assert blocked_bounds(loaded) == pytest.approx((0, 0, 1, 2))
    assert "a.obj: left out, being past 1e+12 m away: stray" in caplog.text


@pytest.mark.parametrize(
    ("uri", "file"),
    [
        ("model://brick/meshes/a.obj", "on path/brick/meshes/a.obj"),
        ("model://brick/meshes/A.OBJ", "models/brick/meshes/a.obj"),
        ("package://shop/meshes/a.obj", "install/share/shop/meshes/a.obj"),
        ("file://{}/anywhere/a b.obj", "anywhere/a b.obj"),
        ("file://a.obj", "Media/models/a.obj"),
        ("../meshes/a.obj", "meshes/a.obj"),
        (f"{FUEL}/Red Brick/2/files/a.obj", "home/.gz/fuel/fuel.gazebosim.org/owner/models/red brick/2/a.obj"),
    ],
)
def test_where_meshes_are_found(load, tmp_path, monkeypatch, uri, file):
    monkeypatch.setenv("GZ_SIM_RESOURCE_PATH", str(tmp_path / "on path"))
    monkeypatch.setenv("AMENT_PREFIX_PATH", str(tmp_path / "install"))
    save(tmp_path / file, obj(BRICK))
    assert load(world(model(body=link(mesh(uri.format(tmp_path)))))).blocked().sum() == 20 * 40


def test_a_mesh_that_is_used_a_hundred_times_is_read_once(load, tmp_path):
    file = save(tmp_path / "worlds/a.obj", obj(BRICK))
    with files_read() as inputs:
        loaded = load(world(*(model(f"brick{x}", f"{2 * x} 0 0 0 0 0", link(mesh("a.obj"))) for x in range(100))))
    assert loaded.blocked().sum() == 100 * 20 * 40
    assert inputs.count(file) == 1
