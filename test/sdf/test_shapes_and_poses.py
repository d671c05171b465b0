import json
import math

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation
from support.geometry import Checker
from support.sdf import blocked_bounds, box, cylinder, link, model, polyline, save, sdf, world

from swarm_planner import InputError, load_world
from swarm_planner.formats.sdf import read_sdf
from swarm_planner.formats.sdf.options import SdfSettings

QUARTER = math.pi / 2
MESH = "<mesh><uri>model://chair/seat.dae</uri></mesh>"


@pytest.mark.parametrize(
    "shape",
    [
        cylinder(0.3),
        "<sphere><radius>0.3</radius></sphere>",
        "<capsule><radius>0.3</radius><length>1</length></capsule>",
        "<cone><radius>0.3</radius><length>1</length></cone>",
        "<ellipsoid><radii>0.3 0.3 1</radii></ellipsoid>",
    ],
)
def test_what_is_round_and_upright_is_an_exact_circle(load, shape):
    loaded = load(world(model(pose="1.25 -2 0.5 0 0 0.7", body=link(shape))))
    assert loaded.values is None
    assert loaded.circles.tolist() == [[1.25, -2, 0.3]]


def test_a_cylinder_on_its_side_is_a_rectangle(load):
    loaded = load(world(model(pose=f"0 0 0.5 0 {QUARTER} 0", body=link(cylinder(0.25, 2)))))
    assert not len(loaded.circles)
    assert loaded.blocked().sum() == 40 * 10
    assert loaded.clearance([(1.5, 0)]) == pytest.approx(0.5)


@settings(max_examples=60)
@given(st.tuples(*[st.floats(-1, 1)] * 2), st.tuples(*[st.floats(-4, 4)] * 3), st.tuples(*[st.floats(0.02, 1.5)] * 3))
def test_a_box_in_any_attitude_blocks_just_the_cells_under_it(load, place, angles, size):
    pose = " ".join(map(str, (*place, 0.5, *angles)))
    loaded = load(world(model(pose=pose, body=link(box(" ".join(map(str, size)))))))
    corners = (np.indices((2, 2, 2)).reshape(3, -1).T - 0.5) * size
    outline = Rotation.from_euler("xyz", angles).apply(corners)[:, :2] + place
    shadow = shapely.MultiPoint(Checker(None, loaded.resolution, loaded.origin).to_cells(outline)).convex_hull

    def cells(chosen, inset):
        rows, columns = np.nonzero(chosen)
        return shapely.box(columns + inset, rows + inset, columns + 1 - inset, rows + 1 - inset)

    blocked = shapely.union_all(cells(loaded.blocked(), 0))
    assert blocked.buffer(1e-3).contains(shadow)
    assert shapely.intersects(cells(loaded.blocked(), -1e-3), shadow).all()


def test_a_sheet_on_the_line_between_cells_still_blocks(load):
    assert load(world(model(body=link(box("0 2 1"))))).clearance([(-1, 0), (1, 0)]) == 0


POSES = {
    "nested": model(
        "outer",
        f"1 0 0 0 0 {QUARTER}",
        model(
            "inner", "1 0 0 0 0 0", link(pose="<pose>1 0 0 0 0 0</pose>", collision_pose="<pose>0 -2 0 0 0 0</pose>")
        ),
    ),
    "degrees": model("a", "3 0 0 0 0 90", link(pose="<pose>2 0 0 0 0 0</pose>"), 'degrees="true"'),
    "quaternion": model("a", "3 0 0 0 0 1 1", link(pose="<pose>2 0 0 0 0 0</pose>"), 'rotation_format="quat_xyzw"'),
    "frame": '<frame name="dock"><pose>3 1 0 0 0 0</pose></frame><frame name="bay" attached_to="dock"/>'
    + model("a", "0 1 0 0 0 0", attributes='relative_to="bay"'),
    "frame in a model": model("a", "1 1 0 0 0 0", '<link name="base"><pose>2 0 0 0 0 0</pose></link>')
    + model("b", "0 1 0 0 0 0", attributes='relative_to="a::base"'),
    "joint": model(
        body='<link name="arm"><pose>3 0 0 0 0 0</pose></link>'
        '<joint name="wrist"><child>arm</child><pose>0 2 0 0 0 0</pose></joint>' + link(pose='<pose frame="wrist"/>')
    ),
    "collision in the model's frame": model(
        body=link(pose="<pose>7 7 0 0 0 1</pose>", collision_pose='<pose relative_to="__model__">3 2 0 0 0 0</pose>')
    ),
    "placement frame": model("a", "3 2 0 0 0 1", link(pose="<pose>5 5 0 0 0 0</pose>")).replace(
        'name="a"', 'name="a" placement_frame="link"'
    ),
    "moved, then saved by Gazebo Classic": model("a", "9 9 0 0 0 0")
    + '<state><model name="a"><pose>3 2 0 0 0 0</pose>'
    + '<link name="link"><pose>3 2 0 0 0 0</pose></link></model></state>',
}


@pytest.mark.parametrize("members", POSES.values(), ids=POSES)
def test_poses(load, members):
    assert load(world(members)).circles == pytest.approx(np.array([[3, 2, 0.5]]))


def test_a_box_that_was_resized_in_classic_is_a_wall(load):
    loaded = load(world(model(body=link(box())), '<state><model name="thing"><scale>1 4 1</scale></model></state>'))
    assert blocked_bounds(loaded) == pytest.approx((-0.5, -2, 0.5, 2))
    assert loaded.blocked().sum() == 20 * 80


def test_a_resized_cylinder_stays_round(load):
    resized = '<state><model name="thing"><scale>2 3 1</scale></model></state>'
    assert load(world(model(), resized)).circles.tolist() == [[0, 0, 1.5]]


def test_a_size_that_is_not_given_is_that_of_the_specification(load):
    loaded = load(world(model("ball", "3 2 0 0 0 0", link("<sphere/>")), model(body=link("<box/>"))))
    assert loaded.circles.tolist() == [[3, 2, 1]]
    assert blocked_bounds(loaded) == pytest.approx((-0.5, -0.5, 0.5, 0.5))


def test_polylines_are_prisms_and_a_ring_in_a_ring_is_a_hole(load):
    outer, inner = [(0, 0), (4, 0), (4, 2), (2, 2), (2, 4), (0, 4)], [(0.5, 0.5), (1.5, 0.5), (1.5, 1.5), (0.5, 1.5)]
    loaded = load(world(model(pose="0 0 0 0 0 0", body=link(polyline(outer) + polyline(inner)))))
    assert loaded.blocked().sum() == (12 - 1) * 400
    assert loaded.clearance([(3, 3)]) == pytest.approx(1)
    assert loaded.clearance([(1, 1)]) == pytest.approx(0.5)


def test_an_upright_plane_has_no_end_and_all_behind_it_is_solid(load, caplog):
    wall = model("wall", "2 0 0 0 0 0", link("<plane><normal>-1 0 0</normal><size>1 1</size></plane>"))
    loaded = load(world(wall, model()))
    assert loaded.clearance([(1, 4)]) == pytest.approx(1)
    assert loaded.clearance([(5, -4)]) <= 0
    assert "all behind them is solid: wall::link::shape" in caplog.text


def test_actors_are_left_out_with_a_warning(load, caplog):
    assert len(load(world(model(), f'<actor name="walker">{link()}</actor>')).circles) == 1
    assert "actors are left out, since they move: walker" in caplog.text


def test_a_model_file_is_a_world_too(load):
    assert load(sdf(model(pose="3 2 0 0 0 0"))).circles.tolist() == [[3, 2, 0.5]]


UNSUPPORTED = {
    r"thing::link::shape is a mesh \(model://chair/seat.dae\)": model(body=link(MESH)),
    "thing::link::shape is a heightmap": model(body=link("<heightmap/>")),
    "thing::link::shape is a cylnder": model(body=link("<cylnder/>")),
    "thing::link::shape is a plane that slopes": model(body=link("<plane><normal>1 0 4</normal></plane>")),
    "thing::link::shape has no <geometry>": model(body=link(" ")),
    "thing::link::shape has a shape in <colision>": model().replace("collision", "colision"),
    "thing has a shape in <modle>": model().replace("model", "modle"),
    "thing has no fixed place": '<population name="thing"/>',
    "thing is an include of model://thing, which is not on": "<include><uri>model://thing</uri></include>",
    "thing::link::shape is a plane above the floor; .* --floor-height 0.5": model(body=link("<plane/>")),
}


@pytest.mark.parametrize(("cause", "members"), UNSUPPORTED.items(), ids=UNSUPPORTED)
def test_what_cannot_be_represented_is_named_unless_left_out(load, tmp_path, caplog, cause, members):
    with pytest.raises(InputError, match=f"test.sdf: {cause}"):
        load(world(members, model("kept", "3 2 0 0 0 0")))
    path = tmp_path / "worlds" / "test.sdf"
    assert read_sdf(path, leave_out=["th*"]).circles.tolist() == [[3, 2, 0.5]]
    assert not caplog.text
    assert read_sdf(path, SdfSettings(skip_unsupported=True)).circles.tolist() == [[3, 2, 0.5]]
    assert "left out: thing" in caplog.text


def test_floors_and_ceilings_are_passed_with_a_warning(load, caplog):
    slab = link(box("9 9 0.1"))
    loaded = load(world(model("tiles", "0 0 -0.05 0 0 0", slab), model("roof", "0 0 3 0 0 0", slab), model()))
    assert loaded.values is None
    assert "tiles::link::shape, roof::link::shape" in caplog.text


@pytest.mark.parametrize("number", [60, 180])
def test_barn_worlds_load_to_their_cylinders(public_data, number):
    listed = json.loads((public_data / "barn/barn_300.json").read_text())
    loaded = load_world(public_data / f"barn/world_{number}.world")
    assert sorted(loaded.circles.tolist()) == sorted(listed["worlds"][number]["circles"])
    assert loaded.holds_cell(*loaded.frame.to_cells(listed["start"]))
    assert loaded.holds_cell(*loaded.frame.to_cells(listed["goal"]))


def test_public_gazebo_files(public_data):
    stage = load_world(public_data / "gazebo/turtlebot3_dqn_stage2.world")
    assert sorted(stage.circles.tolist()) == [[x, y, 0.15] for x in (-1, 1) for y in (-1, 1)]
    assert 0.3 - 1e-9 <= stage.clearance([(2, 0)]) <= 0.35 + 1e-9
    shapes = load_world(public_data / "gazebo/shapes.sdf")
    assert all(shapes.clearance([(0, y)]) <= 0 for y in (0, -1.5, 1.5, -3, 3, 4.5))


def test_turtlebot3_world_agrees_with_the_map_that_a_laser_made_of_it(public_data):
    ours = load_world(public_data / "gazebo/turtlebot3_world/model.sdf")
    laser = load_world(public_data / "maps/tb3_sandbox.yaml")
    checker = Checker(ours.blocked(), ours.resolution, ours.origin, ours.circles)

    def gaps(cells):
        centres = laser.frame.to_metres(np.argwhere(cells)[:, ::-1] + 0.5)
        return np.array([checker.clearance([centre]) for centre in centres])

    walls, floor = gaps(laser.values == 100), gaps(laser.values == 0)
    print(f"{np.mean(walls <= 0.15):.1%} of {len(walls)} wall cells, {np.mean(floor > 0):.1%} of {len(floor)} open")
    assert np.mean(walls <= 0.15) >= 0.9
    assert np.mean(floor > 0) >= 0.9


def with_surface(contact):
    return model("mat", "3 0 0.5 0 0 0", link(collision_pose=f"<surface><contact>{contact}</contact></surface>"))


@pytest.mark.parametrize(
    ("contact", "collides"),
    [
        ("<collide_bitmask>0x00</collide_bitmask>", False),
        ("<collide_bitmask>0x10</collide_bitmask>", True),
        ("<collide_bitmask>0</collide_bitmask><category_bitmask>1</category_bitmask>", True),
        ("<collide_without_contact>true</collide_without_contact>", True),
    ],
)
def test_a_shape_is_no_obstacle_only_if_its_mask_lets_nothing_hit_it(load, caplog, contact, collides):
    assert len(load(world(model(), with_surface(contact))).circles) == 1 + collides
    assert ("mat::link::shape" in caplog.text) != collides


HINGE = '<joint name="hinge" type="revolute"><parent>world</parent><child>link</child>{}</joint>'
JOINT_STATE = '<model_state><joint_state name="hinge"><axis_state><position>1</position></axis_state></joint_state>'
NOT_PLACED = {
    "moves a joint by <initial_position>": model(
        body=link() + HINGE.format("<axis><initial_position>0.5</initial_position></axis>")
    ),
    "moves a joint by <position>": model(body=link() + HINGE.format("") + JOINT_STATE + "</model_state>"),
    "deletes models": model() + "<state><deletions><name>thing</name></deletions></state>",
    "relative to 'world'": model(body=link(pose='<pose relative_to="world">1 0 0 0 0 0</pose>')),
}


@pytest.mark.parametrize("cause", NOT_PLACED)
def test_what_would_put_a_shape_elsewhere_is_refused_by_name(load, cause):
    with pytest.raises(InputError, match=cause):
        load(world(NOT_PLACED[cause]))


def test_a_joint_at_zero_and_its_sensors_change_nothing(load):
    more = (
        "<axis><initial_position>0.0</initial_position></axis><sensor><sonar><geometry>cone</geometry></sonar></sensor>"
    )
    assert len(load(world(model(body=link() + HINGE.format(more)))).circles) == 1


def test_a_template_says_what_to_run_on_it(tmp_path):
    with pytest.raises(InputError, match=r"is a template; run xacro .*room.sdf.xacro first"):
        load_world(save(tmp_path / "room.sdf.xacro", world(model())))
