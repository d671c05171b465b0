"""Zones and a speed mask in a world file, and in a saved request."""

import numpy as np
import pytest
from support.rules import box

from swarm_planner import InputError, World, Zone, load_world
from swarm_planner.cli import main
from swarm_planner.formats import load_rules
from swarm_planner.formats.map_server import write_map
from swarm_planner.formats.zones import zones_as_text, zones_in_text
from swarm_planner.planning.replay import SavedRequest, load_request
from swarm_planner.world.speed_mask import SpeedMask

SQUARE = "[[0, 0], [1, 0], [1, 1], [0, 1]]"


def world_with(tmp_path, text):
    write_map(World.from_grid(np.zeros((20, 40)), 0.1), file := tmp_path / "map.yaml")
    file.write_text(file.read_text() + text)
    return load_world(file)


@pytest.mark.parametrize("name", ["copy.yaml", "copy.sdf"])
def test_zones_survive_a_conversion_and_do_not_become_walls(tmp_path, name):
    assert main(["convert", "one_way_warehouse", str(tmp_path / name)]) == 0
    original, copy = load_world("one_way_warehouse"), load_world(tmp_path / name)
    assert copy.zones == original.zones and len(copy.zones) == 5
    np.testing.assert_array_equal(copy.values, original.values)


def test_a_name_stays_text_and_a_direction_of_zero_is_kept():
    zones = (Zone(box(0, 0, 1, 1), one_way=0.0, name="1e3: [$x$] #"), Zone(box(0, 0, 2, 1), keep_out=True))
    assert zones_in_text(zones_as_text(zones)) == zones


@pytest.mark.parametrize(
    ("entry", "cause"),
    [
        (f"{{polygon: {SQUARE}, oneway: 0}}", "zone 1: unknown key 'oneway'; did you mean 'one_way'"),
        (f"{{name: dock, polygon: {SQUARE}}}", "zone 'dock': a zone needs a rule"),
        ("{name: dock, polygon: [[0, 0], [1, 1]], cost: 2}", "zone 'dock': .*at least 3 corners"),
        ("{polygon: [[0, 0], [1, 1], [1, 0], [0, 1]], cost: 2}", "zone 1: .*crosses itself"),
        ("{keep_out: true}", "zone 1: polygon must be given"),
    ],
)
def test_a_bad_zone_is_named(tmp_path, entry, cause):
    with pytest.raises(InputError, match=f"map.yaml: {cause}"):
        world_with(tmp_path, f"zones: [{entry}]")


@pytest.mark.parametrize("foreign", ["zones: [kitchen, hall]", "zones: {a: 1}", "zones: [{name: hall, x: 1, y: 2}]"])
def test_another_tools_zones_are_passed_over(tmp_path, foreign):
    assert world_with(tmp_path, foreign).zones == ()


def test_a_file_may_hold_zones_alone(tmp_path):
    (file := tmp_path / "zones.yaml").write_text(f"zones:\n- {{polygon: {SQUARE}, max_speed: 0.3}}")
    assert load_rules(file) == ((Zone(box(0, 0, 1, 1), max_speed=0.3),), None)


@pytest.mark.parametrize(
    ("entry", "limit"), [("mask.yaml", 0.2), ("{map: mask.yaml, base: 1.0, multiplier: -0.01}", 0.4)]
)
def test_a_speed_mask_on_a_grid_of_its_own_reaches_every_cell_that_it_touches(tmp_path, entry, limit):
    write_map(World.from_grid([[0, 60]], 1.0, (0.05, 0.0, 0.0)), tmp_path / "mask.yaml")
    limits = world_with(tmp_path, f"speed_mask: {entry}").speed_limits
    assert limits[:10, 10:21] == pytest.approx(limit)
    assert np.count_nonzero(limits) == 110


def test_a_mask_reads_as_in_nav2_and_follows_a_rolling_grid():
    mask = SpeedMask.of(World.from_grid([[0, 10, 60, 100, -1]], 1.0), 130, -2, top_speed=2.0)
    assert mask.limits[0].tolist() == pytest.approx([0, 0, 0.2, 0, 0])
    assert mask.on(World.from_grid(np.zeros((2, 3)), 1.0, (1, -1, 0))) == pytest.approx(
        np.array([[0, 0, 0], [0, 0.2, 0]])
    )


def test_a_missing_mask_is_named(tmp_path):
    with pytest.raises(InputError, match=r"speed_mask: .*nowhere\.yaml"):
        world_with(tmp_path, "speed_mask: nowhere.yaml")


@pytest.mark.parametrize("key", ["speed_masks", "speed-mask", "SpeedMask"])
def test_a_misspelt_mask_is_not_passed_over(tmp_path, key):
    with pytest.raises(InputError, match="did you mean 'speed_mask'"):
        world_with(tmp_path, f"{key}: mask.yaml")


def test_a_saved_request_keeps_the_rules(tmp_path):
    world = load_world("one_way_warehouse")
    world = world.with_speed_limits(np.full(world.shape, 0.3))
    (tmp_path / "request.json").write_text(SavedRequest(world, {}, np.array([world.start, world.goal]), 0).text())
    loaded = load_request(tmp_path / "request.json").world
    assert loaded.zones == world.zones
    np.testing.assert_array_equal(loaded.speed_limits, world.speed_limits)
