"""A saved request plans the same again, a damaged one gets a clear error, and the command shows a refusal."""

import base64
import json
import zlib

import numpy as np
import pytest
from PIL import Image

from swarm_planner import Planner, World
from swarm_planner.cli import main
from swarm_planner.documents import MAX_BYTES
from swarm_planner.planning.replay import SavedRequest

VALUES = np.zeros((40, 80), int)
VALUES[:15, 40] = VALUES[22:, 40] = 100
WORLD = World.from_grid(VALUES, 0.1, (3, -2, 0.4)).with_circles([(4, 0, 0.2)])
POSES = WORLD.frame.to_metres([(10, 10), (70, 30)])


def saved(tmp_path, radius, **more):
    request = SavedRequest(WORLD, {"robot_radius": radius, "algorithm_settings": None}, POSES, 5, **more)
    (tmp_path / "request.json").write_text(request.text())
    return request, str(tmp_path / "request.json")


def test_a_replan_among_moving_circles_replays_to_the_same_path(tmp_path, capsys):
    previous, moving = Planner(WORLD).plan(*POSES), [(0.2, [(0, 7, 4), (9, 7, 1), (np.inf, 7, 1)])]
    request, path = saved(tmp_path, 0.2, previous=previous, moving=moving, speed=0.0, outcome="path")
    assert main(["replay", path, "--json"]) == 0
    output, errors = capsys.readouterr()
    assert json.loads(output)["points"] == request.plan_with(request.planner()).points.tolist() and not errors


def test_a_refusal_reaches_the_json_the_message_and_the_picture(tmp_path, capsys):
    path = saved(tmp_path, 0.4, outcome="timeout: time is up")[1]
    assert main(["replay", path, "--json", "--plot", str(tmp_path / "why.png")]) == 1
    output, errors = capsys.readouterr()
    assert json.loads(output)["width"] == pytest.approx(0.7) and len(json.loads(output)["where"]) == 2
    assert "the widest way is 0.70 m wide" in errors and "the outcome was another: timeout" in errors
    assert len(Image.open(tmp_path / "why.png").getcolors(1 << 24)) > 10


def test_any_field_that_is_missing_or_wrong_gets_an_error_and_no_traceback(tmp_path, capsys):
    path = saved(tmp_path, 0.4, previous=Planner(WORLD).plan(*POSES))[1]
    text = (tmp_path / "request.json").read_text()
    for section in (None, "world", "previous", "settings"):
        for name in json.loads(text)[section] if section else json.loads(text):
            for wrong in ([[1], "a"], {"a": 1}, 10**400, "missing"):
                fields = json.loads(text)
                (within := fields[section] if section else fields)[name] = wrong
                if wrong == "missing":
                    del within[name]
                (tmp_path / "request.json").write_text(json.dumps(fields))
                status, errors = main(["replay", path]), capsys.readouterr().err
                assert status < 2 or "request.json: " in errors, (name, wrong)


@pytest.mark.parametrize("damage", ["cut", "bomb", "huge", "newer"])
def test_a_damaged_or_oversized_file_is_refused(tmp_path, capsys, damage):
    path, file = saved(tmp_path, 0.4)[1], tmp_path / "request.json"
    fields = json.loads(file.read_text())
    fields["version"] += damage == "newer"
    if damage == "bomb":
        fields["world"]["cells"] = base64.b64encode(zlib.compress(bytes(10**7))).decode()
    file.write_text(json.dumps(fields))
    if damage in ("cut", "huge"):
        with file.open("r+") as opened:
            opened.truncate(100 if damage == "cut" else MAX_BYTES + 1)
    assert main(["replay", path]) == 2
    expected = {"cut": "not valid JSON", "bomb": "cells are damaged", "huge": "past the limit", "newer": "version 2"}
    assert expected[damage] in capsys.readouterr().err
