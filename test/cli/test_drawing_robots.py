import math

import numpy as np
import pytest
from PIL import Image, ImageSequence
from support.files import pixels_of, save

from swarm_planner import load_world
from swarm_planner.plots import style
from swarm_planner.plots.robot import only_steps, placed
from swarm_planner.plots.trip import animate_trip


def test_the_body_turns_about_the_robots_origin():
    np.testing.assert_allclose(placed(np.array([(2, 1)]), np.array([(10, 20, math.pi / 2)])), [[(9, 22)]])


@pytest.mark.parametrize(("kept", "line"), [("1011", "01-234"), ("0100", "-12--"), ("0000", "-----")])
def test_a_line_of_some_steps_joins_no_others(kept, line):
    points = np.arange(5.0)[:, None].repeat(2, axis=1)
    drawn = only_steps(points, np.array([each == "1" for each in kept]))
    assert "".join("-" if math.isnan(x) else str(int(x)) for x in drawn[:, 0]) == line


def test_a_trip_shows_reversing_and_each_circle_while_it_exists(tmp_path):
    text = "bounds: [0, 0, 8, 4]\nmoving: [{radius: 0.5, track: [[1.5, 1, 3], [2, 2, 3], [.inf, 2, 3]]}]"
    world, poses = load_world(save(tmp_path / "lane.yaml", text)), np.array([(x, 1, 0) for x in (1, 7, 5, 2)], float)
    footprint = "[[0.5, 0.3], [0.5, -0.3], [-0.1, 0]]"
    animate_trip(world, poses[:, :2], 100.0 + np.arange(4), poses, 0.6, tmp_path / "trip.gif", footprint)
    with Image.open(tmp_path / "trip.gif") as animation:
        frames = [frame.copy() for frame in ImageSequence.Iterator(animation)]
    for colour in (style.CROWD, style.REVERSE):
        assert [pixels_of(frame, colour) > 100 for frame in frames] == [False, False, True, True]
