"""The tuned search against plain ones."""

import heapq

import numpy as np
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy import ndimage, sparse
from support.geometry import steps
from support.internals import NO_HYSTERESIS, CostWeights, PreparedWorld, Query, find_route, heap, links_of, shortcut
from support.worlds import scenes

from swarm_planner import World

GOING = np.zeros(1, np.uint8)
LENGTH_ALONE = CostWeights(0.0, 0.0, 0.0, 1.5, np.empty((0, 0), np.uint8))


def shortest_grid_path(fits, start, goal):
    numbers, padded, edges = np.arange(fits.size).reshape(fits.shape), np.pad(fits, 1), []
    for up, across in ((0, 1), (1, 0), (1, 1), (1, -1)):
        ends = [np.roll(padded, (-row, -column), (0, 1))[1:-1, 1:-1] for row in (0, up) for column in (0, across)]
        froms = numbers[np.all(ends, axis=0)]
        edges.append((np.full(len(froms), np.hypot(up, across)), froms, froms + up * fits.shape[1] + across))
    lengths, froms, tos = map(np.concatenate, zip(*edges, strict=True))
    graph = sparse.csr_matrix((lengths, (froms, tos)), (fits.size, fits.size))
    return sparse.csgraph.dijkstra(graph, directed=False, indices=numbers[start])[numbers[goal]]


@settings(max_examples=80)
@given(scenes())
def test_the_guide_is_clear_and_about_as_short_as_dijkstra_s_path_over_every_cell(scene):
    graph, fits = PreparedWorld(scene.world, scene.radius, False).graph, scene.promised_regions() > 0
    assume(fits.sum() > 1)
    first, last = map(tuple, scene.chance.choice(np.argwhere(fits), 2, replace=False))
    expected = shortest_grid_path(fits, first, last)
    assume(expected < np.inf)
    start, goal = np.add(first[::-1], 0.5), np.add(last[::-1], 0.5)
    query = Query(tuple(start), links_of(graph, *start), tuple(goal), links_of(graph, *goal), NO_HYSTERESIS, GOING)
    route, _ = find_route(graph, LENGTH_ALONE, query, 0.0)
    guide = shortcut(graph, LENGTH_ALONE, NO_HYSTERESIS, route, GOING)
    assert scene.checker.is_clear(scene.checker.to_metres(route), scene.radius)
    assert scene.checker.is_clear(scene.checker.to_metres(guide), scene.radius)
    assert steps(guide).sum() <= 1.03 * expected + 1


def test_a_search_that_outgrows_its_room_loses_no_node():
    blocked = np.random.default_rng(0).random((300, 300)) < 0.1
    blocked[:, 290], blocked[:3, :3], blocked[:3, -3:] = True, False, False
    graph = PreparedWorld(World.from_grid(blocked, 1.0), 0.0, False).graph
    query = Query(
        (1.5, 1.5), links_of(graph, 1.5, 1.5), (298.5, 1.5), links_of(graph, 298.5, 1.5), NO_HYSTERESIS, GOING
    )
    route, seen = find_route(graph, LENGTH_ALONE, query, 0.0)
    regions, _ = ndimage.label(~blocked)
    near_obstacles = (regions == regions[1, 1]) & (graph.levels.repeat(2, axis=0).repeat(2, axis=1) == 0)
    times_seen = np.zeros(blocked.shape, int)
    np.add.at(times_seen, (seen["y"], seen["x"]), 1)
    assert not len(route) and len(seen) > 70_000 and times_seen.max() == 1 and times_seen[near_obstacles].all()


@settings(max_examples=20)
@given(st.integers(0, 2**32), st.integers(1, 260), st.integers(1, 260))
def test_every_block_and_its_four_neighbours_are_free(seed, height, width):
    blocked = np.zeros((height, width), bool)
    blocked[tuple(np.random.default_rng(seed).integers(0, (height, width), (4, 2)).T)] = True
    levels = PreparedWorld(World.from_grid(blocked, 0.1), 0.0, False).graph.levels
    for level in range(1, 6):
        side = 1 << level
        for row, column in np.argwhere(levels[:: side // 2, :: side // 2] == level) * side:
            assert not blocked[max(row - side, 0) : row + 2 * side, column : column + side].any()
            assert not blocked[row : row + side, max(column - side, 0) : column + 2 * side].any()


@given(st.lists(st.integers(0, 10_000), max_size=60))
def test_the_heap_pops_as_heapq_does(costs):
    entries = np.empty(64, np.int64)
    for cell, cost in enumerate(costs):
        heap.push(entries, cell, cost / 8, cell)
    expected = heapq.nsmallest(len(costs), range(len(costs)), key=costs.__getitem__)
    assert [heap.pop(entries, size) for size in range(len(costs), 0, -1)] == expected
