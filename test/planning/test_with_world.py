"""A planner that is given one world after another plans as a new one would, and holds no more memory for it."""

import dataclasses
import gc
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.ndimage import distance_transform_edt
from support.motion import CAR, CART

from swarm_planner import InputError, Planner, PlanningError, World

CELL, GROUND = 0.05, (420, 460)
ROBOTS = {
    "disc": {"robot_radius": 0.22},
    "wide disc": {"robot_radius": 0.45, "allow_unknown": True},
    "point": {"robot_radius": 0.0},
    "timed disc": {"robot_radius": 0.22, "objective": "time"},
    "cart": CART,
    "car": CAR,
}
EDITS = ("crate", "clear", "wall", "corridor", "unknown", "circle", "no circles", "roll", "keepout", "lane", "nothing")


class Site:
    """Ground that changes, and a grid that looks at part of it."""

    def __init__(self, chance, is_costmap):
        self.chance, self.is_costmap, self.circles = chance, is_costmap, []
        self.walls, self.overlay = np.zeros(GROUND, bool), np.zeros(GROUND, np.int8)
        self.shape, self.corner = chance.integers(300, 380, 2), np.array([20, 20])
        for edit in ("wall", "corridor", *["crate"] * 12):
            self.edit(edit)

    def edit(self, kind):
        chance = self.chance
        row, column = self.corner + chance.integers(0, self.shape)
        patch = np.s_[row : row + chance.integers(1, 25), column : column + chance.integers(1, 25)]
        if kind == "crate":
            self.walls[patch] = True
        elif kind == "clear":
            around = np.s_[max(row - 30, 0) : row + 30, max(column - 30, 0) : column + 30]
            self.walls[around], self.overlay[around] = False, 0
        elif kind == "wall":
            self.walls[row : row + 120, column : column + 2] = True
        elif kind == "corridor":  # it widens so slowly that a way uphill runs its whole length
            self.walls[row, 60:300] = True
            self.walls[np.minimum(row + 22 + np.arange(240) // 40, GROUND[0] - 1), np.arange(60, 300)] = True
        elif kind in ("unknown", "keepout", "lane"):
            self.overlay[patch] = {"unknown": -1, "keepout": 100, "lane": 40}[kind]
        elif kind == "circle":
            self.circles.append((*chance.uniform(0, 21, 2), chance.uniform(0, 0.5)))
        elif kind == "no circles":
            self.circles = self.circles[1:]
        elif kind == "roll":
            self.corner = (self.corner + chance.integers(-6, 7, 2)).clip(0, 40)

    def world(self):
        values = self.walls * 100
        if self.is_costmap:
            away = distance_transform_edt(~self.walls) * CELL
            values = np.select([self.walls, away <= 0.22, away <= 0.6], [100, 99, 98 * np.exp(-6 * (away - 0.22))], 0)
        values = np.where(self.overlay < 0, -1, np.maximum(values, self.overlay)).astype(np.int8)
        (row, column), (rows, columns) = self.corner, self.shape
        make = World.from_costmap if self.is_costmap else World.from_grid
        grid = make(values[row : row + rows, column : column + columns], CELL, (column * CELL, row * CELL, 0))
        return grid.with_circles(self.circles)


def tables_of(planner):
    """Everything that a plan reads of its world."""
    prepared = planner._prepared
    weights = prepared.weights(planner.settings)
    tables = [prepared.checker.field.clearance, *prepared.checker.obstacles, weights.cell_costs, weights.drawn_costs]
    if planner.settings.footprint is None:
        return [*tables, prepared.graph.levels, prepared.graph.passages]
    body = prepared.body
    (coarse,) = body._coarse.values()
    return [*tables, body.checker.distances, *body.checker.solid, coarse.unit_costs]


def outcome_of(planner, start, goal):
    try:
        return planner.plan(start, goal, seed=1).points.tolist()
    except PlanningError as error:
        return str(error)


@settings(max_examples=40)
@given(st.integers(0, 2**32), st.booleans(), st.sampled_from(list(ROBOTS)), st.data())
def test_after_any_changes_it_holds_and_plans_what_a_new_planner_does(seed, is_costmap, robot, data):
    site = Site(np.random.default_rng(seed), is_costmap)
    planner, kept = Planner(site.world(), **ROBOTS[robot]), []
    for edits in data.draw(st.lists(st.lists(st.sampled_from(EDITS), max_size=3), min_size=4, max_size=8)):
        for edit in edits:
            site.edit(edit)
        if site.chance.random() < 0.2:
            kept.append((tables_of(planner), [table.copy() for table in tables_of(planner)]))
        planner = planner.with_world(world := site.world())
        fresh = Planner(world, **ROBOTS[robot])
        for ours, theirs in zip(tables_of(planner), tables_of(fresh), strict=True):
            np.testing.assert_array_equal(ours, theirs)
    start = site.chance.uniform(4, 14, 2)
    goal = start + site.chance.uniform(-2, 2, 2)
    assert outcome_of(planner, start, goal) == outcome_of(fresh, start, goal)
    for tables, copies in kept:  # as a plan under way would hold them
        assert all(map(np.array_equal, tables, copies))


@pytest.mark.parametrize("robot", ["disc", "cart"])
def test_its_memory_does_not_grow_with_the_number_of_changes(robot):
    site = Site(np.random.default_rng(0), is_costmap=True)
    worlds = [site.edit("crate") or site.world() for _ in range(4)]
    planner, held = Planner(worlds[0], **ROBOTS[robot]), []
    tracemalloc.start()
    for _ in range(4):
        for world in worlds * 10:
            planner = planner.with_world(world)
        gc.collect()
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[-1] < 1.02 * held[0]


def test_one_planner_can_have_several_successors():
    site = Site(np.random.default_rng(1), is_costmap=False)
    planner = Planner(site.world())
    for _ in range(3):
        planner = planner.with_world(site.edit("crate") or site.world())
    worlds = [site.edit("crate") or site.world() for _ in range(3)]
    for successor, world in [(planner.with_world(world), world) for world in worlds]:
        assert all(map(np.array_equal, tables_of(successor), tables_of(Planner(world))))


def test_the_robot_keeps_its_size_in_a_world_that_suggests_another():
    open_floor = World.from_grid(np.zeros((60, 60)), CELL)
    planner = Planner(dataclasses.replace(open_floor, robot_radius=0.5))
    assert planner.with_world(open_floor).robot_radius == 0.5
    assert planner.with_world(open_floor).replace(clearance_weight=1).robot_radius == 0.5


def test_a_threshold_is_the_new_worlds_unless_the_planner_has_its_own():
    grey = World.from_grid(np.pad([[50]], 30), CELL)
    strict = grey.with_threshold(40)
    assert Planner(grey).with_world(strict).settings.occupied_threshold == 40
    assert Planner(strict, occupied_threshold=40).with_world(grey).settings.occupied_threshold == 40


def test_a_world_of_another_size_or_kind_is_prepared_whole():
    planner = Planner(World.from_grid(np.zeros((60, 60)), CELL))
    for world in (World.from_costmap(np.zeros((80, 60)), CELL), World.from_circles([(1, 1, 0.3)], (0, 0, 3, 3))):
        assert outcome_of(planner.with_world(world), (0.3, 0.3), (2, 2)) == outcome_of(
            Planner(world), (0.3, 0.3), (2, 2)
        )
    with pytest.raises(InputError, match="must be a World"):
        planner.with_world(np.zeros((60, 60)))
